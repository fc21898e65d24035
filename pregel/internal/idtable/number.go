package idtable

import (
	"bytes"
	"encoding/binary"
	"math"
)

// Uint returns the value of an id that strconv.AppendUint could have written.
func Uint(id []byte) (x uint64, ok bool) {
	if len(id) == 0 || len(id) > 20 || id[0] == '0' && len(id) > 1 {
		return 0, false
	}
	for _, c := range id {
		d := uint64(c - '0')
		if d > 9 || x >= math.MaxUint64/10 && (x > math.MaxUint64/10 || d > math.MaxUint64%10) {
			return 0, false
		}
		x = x*10 + d
	}
	return x, true
}

// IsNumber reports whether id is digits, with or without a minus sign.
func IsNumber(id []byte) bool {
	if len(id) > 0 && id[0] == '-' {
		id = id[1:]
	}
	for _, c := range id {
		if c-'0' > 9 {
			return false
		}
	}
	return len(id) > 0
}

// AppendSortKey appends bytes that order numbers by value, and 7 before 007.
// The id must be a number of at most MaxLength bytes.
func AppendSortKey(dst, id []byte) []byte {
	digits := bytes.TrimLeft(id, "-0")
	start := len(dst)
	dst = binary.BigEndian.AppendUint16(dst, 1<<15|uint16(len(digits)))
	dst = append(dst, digits...)
	if id[0] == '-' {
		for i := start; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
	}
	return binary.BigEndian.AppendUint16(dst, uint16(len(id)))
}
