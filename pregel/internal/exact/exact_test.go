package exact

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func TestSumEqualsWideArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var halves [2]Sum
		wide := new(big.Float).SetPrec(2200)
		for i, x := range rapid.SliceOf(rapid.Float64()).Draw(t, "terms") {
			halves[i%2].Add(x)
			wide.Add(wide, big.NewFloat(x))
		}
		halves[0].Merge(&halves[1])
		if want, _ := wide.Float64(); halves[0].Float64() != want {
			t.Fatalf("got %v, want %v", halves[0].Float64(), want)
		}
	})
}

func TestInfinities(t *testing.T) {
	var s Sum
	if s.Add(math.Inf(1)); !math.IsInf(s.Float64(), 1) {
		t.Errorf("got %v, want +Inf", s.Float64())
	}
	if s.Add(math.Inf(-1)); !math.IsNaN(s.Float64()) {
		t.Errorf("got %v, want NaN", s.Float64())
	}
}
