package multilevel

import (
	"github.com/superstep/superstep/programs/internal/refine"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
)

// searchLocally improves on the parallel refiner, where one move after another can.
func (d *driver) searchLocally(task jet.Task, score jet.Score) jet.Score {
	if task.Home != nil || d.Refiner != nil || d.job.Context().Err() != nil || d.search.Rounds == 0 {
		return score
	}
	l := task.Level
	p, search, flows := refine.New(l, task.Bounds, d.labels, d.engine().Seed), d.search, d.flows
	search.Effort *= int64(len(l.Targets))
	flows.Effort, flows.Workers = flows.Effort*int64(len(l.Targets)), d.workers
	gain := p.Search(search)
	if len(d.maps) >= d.flowLevels {
		flows.Rounds = 0
	}
	if won := p.Flows(flows); won > 0 {
		gain += won + p.Search(search)
	}
	return jet.Score{Overload: int64(p.Strain()), Cut: score.Cut - 2*gain}
}

// connect joins stray pieces, if the problem asks for that. Each that is left counts as overload.
func (d *driver) connect(task jet.Task, score jet.Score) jet.Score {
	if !d.problem.Spec().Connected {
		return score
	}
	l := task.Level
	if len(d.maps) == 0 {
		task.Bounds = d.bounds
	}
	p, size := refine.New(l, task.Bounds, d.labels, d.engine().Seed), int64(len(l.Targets)+l.Len())
	pieces := p.Connect(1<<20 + 16*size)
	if p.Whole = true; task.Home == nil {
		p.Search(refine.Search{Rounds: 4, MaxDegree: 200, Patience: 8, Effort: 2 * size})
	}
	return jet.Score{Overload: int64(p.Strain()) + int64(max(0, pieces-d.problem.K())), Cut: p.Cut()}
}
