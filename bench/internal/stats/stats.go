// Package stats does arithmetic on means that are known only within noise.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Alpha is the chance that an interval in a report misses the true value.
const Alpha = 0.05

// An Estimate is a mean with its uncertainty. Estimates that are combined are
// taken to be independent.
type Estimate struct {
	Mean     float64
	variance float64 // of the mean; NaN if unknown
	welch    float64 // the sum of variance²/freedom over the samples behind it
}

// Exact returns a value without noise.
func Exact(x float64) Estimate { return Estimate{Mean: x} }

// Sample estimates the mean of what xs was drawn from. One value says nothing
// of the noise.
func Sample(xs []float64) Estimate {
	if len(xs) == 1 {
		return Estimate{Mean: xs[0], variance: math.NaN()}
	}
	n := float64(len(xs))
	mean, variance := stat.MeanVariance(xs, nil)
	variance = max(0, variance) / n
	return Estimate{mean, variance, variance * variance / (n - 1)}
}

// Average returns the mean of at least one estimate.
func Average(es []Estimate) Estimate {
	var sum Estimate
	for _, e := range es {
		sum = sum.plus(e)
	}
	return sum.times(1 / float64(len(es)))
}

// Minus returns e − o.
func (e Estimate) Minus(o Estimate) Estimate { return e.plus(o.times(-1)) }

// Gain returns e/base − 1, with its noise to first order. The base must not be 0.
func (e Estimate) Gain(base Estimate) Estimate {
	ratio := e.Mean / base.Mean
	gain := e.Minus(base.times(ratio)).times(1 / base.Mean)
	gain.Mean = ratio - 1
	return gain
}

func (e Estimate) plus(o Estimate) Estimate {
	return Estimate{e.Mean + o.Mean, e.variance + o.variance, e.welch + o.welch}
}

func (e Estimate) times(c float64) Estimate {
	return Estimate{e.Mean * c, e.variance * c * c, e.welch * c * c * c * c}
}

// Known reports whether the noise could be measured.
func (e Estimate) Known() bool { return !math.IsNaN(e.variance) }

// Margin returns half the width of Student's interval that misses with chance
// alpha, on Welch and Satterthwaite's degrees of freedom. It is NaN unless the
// noise is known.
func (e Estimate) Margin(alpha float64) float64 {
	if e.welch == 0 || !e.Known() {
		return math.Sqrt(e.variance)
	}
	t := distuv.StudentsT{Sigma: 1, Nu: e.variance * e.variance / e.welch}
	return t.Quantile(1-alpha/2) * math.Sqrt(e.variance)
}
