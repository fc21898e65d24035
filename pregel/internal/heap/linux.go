//go:build linux

package heap

import (
	"bytes"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
)

// advise allocates a block without touching it, marks its addresses, and drops
// it. The mark stays, and the runtime uses those addresses before any others.
func advise(size int64) {
	var system syscall.Sysinfo_t
	if !says("/sys/kernel/mm/transparent_hugepage/enabled", "[madvise]") || says("/proc/sys/vm/overcommit_memory", "2") ||
		limited(syscall.RLIMIT_AS) || limited(syscall.RLIMIT_DATA) || syscall.Sysinfo(&system) != nil {
		return
	}
	percent := debug.SetGCPercent(-1)
	syscall.Madvise(make([]byte, min(size, int64(system.Totalram)*int64(system.Unit)/2, math.MaxInt/4)), syscall.MADV_HUGEPAGE)
	runtime.GC()
	debug.SetGCPercent(percent)
}

func says(path, text string) bool {
	data, _ := os.ReadFile(path)
	return bytes.Contains(data, []byte(text))
}

func limited(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64
}
