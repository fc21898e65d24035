package memory

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Size is a number of bytes, as people write it.
type Size int64

func (s Size) String() string {
	if s < 10e9 {
		return fmt.Sprintf("%.0fMB", math.Ceil(float64(s)/1e6))
	}
	return fmt.Sprintf("%.0fGB", math.Ceil(float64(s)/1e9))
}

// ParseSize reads a size such as 600MB, 1.5G or 512MiB.
func ParseSize(text string) (Size, error) {
	number, base, unit := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B"), 1000.0, 1.0
	if rest, binary := strings.CutSuffix(number, "I"); binary {
		number, base = rest, 1024
	}
	if n := len(number); n > 0 {
		if power := 1 + strings.IndexByte("KMGT", number[n-1]); power > 0 {
			number, unit = strings.TrimSpace(number[:n-1]), math.Pow(base, float64(power))
		}
	}
	x, err := strconv.ParseFloat(number, 64)
	if err != nil || !(x >= 0 && x*unit < 1<<60) {
		return 0, fmt.Errorf("%q is not a size such as 600MB or 8GB", text)
	}
	return Size(x * unit), nil
}
