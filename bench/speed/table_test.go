package speed

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

var table []string

func TestMain(m *testing.M) {
	status := m.Run()
	os.RemoveAll(scratch)
	if len(table) > 0 {
		fmt.Printf("\n| Measure | Result | Target | |\n|---|---|---|---|\n%s\n", strings.Join(table, "\n"))
	}
	os.Exit(status)
}

// A target is a bound on a measure. The zero value is none.
type target struct {
	sign  string
	bound float64
}

func atMost(x float64) target  { return target{"≤", x} }
func atLeast(x float64) target { return target{"≥", x} }

func (t target) met(value float64) bool {
	return t.sign == "≤" && value <= t.bound || t.sign == "≥" && value >= t.bound
}

// record adds a row to the table. A missed target fails nothing, since the
// machine may be noisy.
func record(b *testing.B, measure string, value float64, t target) {
	b.ReportMetric(0, "ns/op")
	goal, verdict := "", ""
	if t.sign != "" {
		goal, verdict = fmt.Sprint(t.sign, " ", t.bound), "missed"
		if t.met(value) {
			verdict = "met"
		}
	}
	result := fmt.Sprintf("%.3g", value)
	if value >= 1000 {
		result = fmt.Sprintf("%.0f", value)
	}
	table = append(table, fmt.Sprintf("| %s | %s | %s | %s |", measure, result, goal, verdict))
}

// race times the contenders in turn, for several rounds, so that a change in
// the machine's speed meets them all. It returns each one's median in seconds.
func race(rounds int, contenders ...func()) []float64 {
	times := make([][]float64, len(contenders))
	for range rounds {
		for i, f := range contenders {
			runtime.GC()
			start := time.Now()
			f()
			times[i] = append(times[i], time.Since(start).Seconds())
		}
	}
	medians := make([]float64, len(times))
	for i := range times {
		medians[i] = median(times[i])
	}
	return medians
}

func median(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }

func geomean(xs []float64) float64 {
	sum := 0.0
	for _, x := range xs {
		sum += math.Log(x)
	}
	return math.Exp(sum / float64(len(xs)))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
