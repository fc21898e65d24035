package tune

import (
	"os"
	"strconv"
)

func F(name string, d float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv("T_"+name), 64); err == nil {
		return x
	}
	return d
}
func Int(name string, d int) int { return int(F(name, float64(d))) }
