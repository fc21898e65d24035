package bench

import (
	"fmt"
	"time"

	"github.com/superstep/superstep/bench/internal/record"
)

// Progress says how far an experiment has come.
type Progress struct {
	// Done counts the finished runs, those of earlier calls too, out of Total.
	Done, Total int
	// Current describes the latest run, and Step is the last step it has made.
	Current string
	Step    int
	// Left estimates the time to the end. It is 0 until a run has been timed.
	Left time.Duration

	_ struct{}
}

// A meter estimates the time left from each method's pace so far, taking a
// run's cost to grow with its graph's vertices and arcs.
type meter struct {
	report      func(Progress)
	done, total int
	size        map[string]float64 // by graph
	paces       map[record.Method]*pace
	current     record.Key
	started     time.Time
}

// A pace holds the work that a method has done and has left, and its time so far.
type pace struct{ done, left, seconds float64 }

func newMeter(plan record.Plan, total int, todo []record.Key, report func(Progress)) *meter {
	m := &meter{report: report, done: total - len(todo), total: total, size: map[string]float64{}, paces: map[record.Method]*pace{}}
	for _, g := range plan.Graphs {
		m.size[g.Name] = float64(g.Vertices) + float64(g.Arcs)
	}
	for _, e := range plan.Entries {
		m.paces[e.Method] = new(pace)
	}
	for _, key := range todo {
		m.paces[key.Method].left += m.size[key.Graph]
	}
	return m
}

func (m *meter) begin(key record.Key) {
	m.current, m.started = key, time.Now()
	m.tell(0)
}

func (m *meter) end() {
	p, size := m.paces[m.current.Method], m.size[m.current.Graph]
	p.done, p.left, p.seconds = p.done+size, p.left-size, p.seconds+time.Since(m.started).Seconds()
	m.done, m.started = m.done+1, time.Now()
	m.tell(0)
}

func (m *meter) tell(step int) {
	if m.report != nil {
		current := fmt.Sprintf("%s, k=%d, %s", m.current.Graph, m.current.K, m.current.Method)
		m.report(Progress{Done: m.done, Total: m.total, Current: current, Step: step, Left: m.left()})
	}
}

// left gives a method that has not been timed the mean pace of the others.
func (m *meter) left() time.Duration {
	var all pace
	var seconds, untimed float64
	for _, p := range m.paces {
		if p.done == 0 {
			untimed += p.left
			continue
		}
		all.done, all.seconds = all.done+p.done, all.seconds+p.seconds
		seconds += p.left * p.seconds / p.done
	}
	if all.done == 0 {
		return 0
	}
	seconds += untimed*all.seconds/all.done - time.Since(m.started).Seconds()
	return time.Duration(max(0, seconds) * float64(time.Second))
}
