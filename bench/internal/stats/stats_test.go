package stats

import (
	"math"
	"testing"
)

func TestMarginsMatchStudentsTable(t *testing.T) {
	a, b := Sample([]float64{1, 2, 3}), Sample([]float64{5, 6, 7})
	for name, c := range map[string]struct {
		got          Estimate
		mean, margin float64
	}{
		"a sample, on 2 degrees":     {a, 2, 4.3027 * math.Sqrt(1.0/3)},
		"a difference, on 4 degrees": {b.Minus(a), 4, 2.7764 * math.Sqrt(2.0/3)},
		"an average":                 {Average([]Estimate{a, b}), 4, 2.7764 * math.Sqrt(2.0/3) / 2},
		"a gain on an exact base":    {b.Gain(Exact(4)), 0.5, 4.3027 * math.Sqrt(1.0/3) / 4},
		"a gain on a noisy base":     {Exact(3).Gain(b), -0.5, 4.3027 * math.Sqrt(1.0/3) * 3 / 36},
		"equal values":               {Sample([]float64{2, 2}), 2, 0},
	} {
		if margin := c.got.Margin(Alpha); !(math.Abs(c.got.Mean-c.mean) < 1e-12 && math.Abs(margin-c.margin) < 1e-3) {
			t.Errorf("%s: %g ± %g, want %g ± %g", name, c.got.Mean, margin, c.mean, c.margin)
		}
	}
	if Sample([]float64{1}).Minus(a).Known() {
		t.Error("one value gave a measure of the noise")
	}
}
