//go:build linux

package heap

import (
	"bytes"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"unsafe"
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
	syscall.Madvise(untouched(int(min(size, int64(system.Totalram)*int64(system.Unit)/2, math.MaxInt/4))), syscall.MADV_HUGEPAGE)
	runtime.GC()
	debug.SetGCPercent(percent)
}

// untouched allocates whole pages as a strings.Builder does. make would clear all of a
// block that starts at addresses which have been used before.
func untouched(size int) []byte {
	var b strings.Builder
	b.Grow(size)
	b.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(b.String()), size)
}

func says(path, text string) bool {
	data, _ := os.ReadFile(path)
	return bytes.Contains(data, []byte(text))
}

func limited(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64
}
