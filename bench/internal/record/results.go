package record

import (
	"slices"
	"sort"

	"github.com/superstep/superstep/bench/internal/stats"
)

// Results holds the finished runs of a plan.
type Results struct {
	Plan
	// Finished is in the order of [Plan.Keys].
	Finished []*Run
	cells    map[Key]*Cell
}

// A Cell holds the runs of one method on one graph at one k, at least one.
type Cell struct {
	Entry
	K    int
	Runs []*Run
}

// Collect groups the runs, which must belong to the plan.
func Collect(plan Plan, runs []*Run) *Results {
	r := &Results{Plan: plan, Finished: runs, cells: map[Key]*Cell{}}
	for _, run := range runs {
		key := run.Key
		key.Seed = 0
		if r.cells[key] == nil {
			r.cells[key] = &Cell{Entry: r.Entry(run.Method), K: run.K}
		}
		r.cells[key].Runs = append(r.cells[key].Runs, run)
	}
	return r
}

// Entry returns how the plan runs one of its methods.
func (p *Plan) Entry(m Method) Entry {
	return p.Entries[slices.IndexFunc(p.Entries, func(e Entry) bool { return e.Method == m })]
}

// Cell returns nil if there is no such run.
func (r *Results) Cell(g Graph, m Method, k int) *Cell {
	return r.cells[Key{Graph: g.Name, Method: m, K: k}]
}

// A Metric picks one figure of a run.
type Metric func(*Run) float64

// The metrics that cells are summarised by.
func LocalEdges(r *Run) float64 { return r.LocalEdges }
func Load(r *Run) float64       { return r.Load }
func Steps(r *Run) float64      { return float64(r.Steps) }
func Seconds(r *Run) float64    { return r.Seconds }

// Values returns the metric of each run.
func (c *Cell) Values(metric Metric) []float64 {
	values := make([]float64, len(c.Runs))
	for i, run := range c.Runs {
		values[i] = metric(run)
	}
	return values
}

// Estimate returns the metric's mean over the seeds.
func (c *Cell) Estimate(metric Metric) stats.Estimate {
	if !c.Seeded {
		return stats.Exact(metric(c.Runs[0]))
	}
	return stats.Sample(c.Values(metric))
}

// Oversized reports whether one vertex outweighs the cap.
func (c *Cell) Oversized() bool { return c.Runs[0].Oversized }

// Cap returns the cap, as a normalized load.
func (c *Cell) Cap() float64 { return c.Runs[0].Cap }

// Balanced counts the runs that kept the cap.
func (c *Cell) Balanced() (n int) {
	for _, run := range c.Runs {
		if run.Balanced {
			n++
		}
	}
	return n
}

// At returns the metrics after the first traced step from the given one on. A
// run that had ended by then stays at its result.
func (r *Run) At(step int) Point {
	if i := sort.Search(len(r.Trace), func(i int) bool { return r.Trace[i].Step >= step }); i < len(r.Trace) {
		return r.Trace[i]
	}
	return Point{step, r.LocalEdges, r.Load}
}
