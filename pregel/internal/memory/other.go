//go:build !linux

package memory

import "math"

// Available returns no limit, where none is known.
func Available() int64 { return math.MaxInt64 / 4 }

// Resident returns the memory that the Go runtime holds.
func Resident() int64 {
	return read("/memory/classes/total:bytes") - read("/memory/classes/heap/released:bytes")
}

func addressRoom() int64 { return math.MaxInt64 }
