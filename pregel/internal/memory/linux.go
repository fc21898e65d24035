//go:build linux

package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// Available returns the memory that the machine with its swap space, the process's
// control groups and its resource limits allow.
func Available() int64 {
	least := int64(math.MaxInt64 / 4)
	if ram := kilobytes("/proc/meminfo", "MemTotal:"); ram > 0 {
		least = ram + kilobytes("/proc/meminfo", "SwapTotal:")
	}
	least = min(least, addressRoom(), room(syscall.RLIMIT_DATA, "VmData:"))
	groups, _ := os.ReadFile("/proc/self/cgroup")
	return max(Least, min(least, groupLimit("/sys/fs/cgroup", string(groups))))
}

// addressRoom is what the limit on addresses left when it was first looked at.
var addressRoom = sync.OnceValue(func() int64 { return room(syscall.RLIMIT_AS, "VmSize:") })

// room returns a resource's limit, less what a line of the process's status says is used.
func room(resource int, used string) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= 1<<60 {
		return math.MaxInt64
	}
	return int64(limit.Cur) - kilobytes("/proc/self/status", used)
}

// groupLimit returns the least limit of some control groups, of either version, and those above them.
func groupLimit(root, groups string) int64 {
	least := int64(math.MaxInt64)
	for line := range strings.Lines(groups) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		file, ok := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[fields[1]]
		for group := path.Join("/", fields[2]); ok; group, ok = path.Dir(group), group != "/" {
			text, _ := os.ReadFile(path.Join(root, fields[1], group, file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				least = min(least, limit)
			}
		}
	}
	return least
}

// Resident returns the memory that the process holds and no file backs.
func Resident() int64 {
	return kilobytes("/proc/self/status", "RssAnon:") + kilobytes("/proc/self/status", "VmSwap:")
}

// kilobytes returns, in bytes, a line of a file under /proc, or 0.
func kilobytes(file, label string) int64 {
	text, _ := os.ReadFile(file)
	_, rest, _ := strings.Cut(string(text), label)
	number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
	n, _ := strconv.ParseInt(number, 10, 64)
	return n << 10
}
