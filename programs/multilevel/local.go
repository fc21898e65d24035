package multilevel

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/refine"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
)

// searchLocally improves on the parallel refiner, where one move after another can.
func (d *driver) searchLocally(task jet.Task, score jet.Score) jet.Score {
	if task.Home != nil || d.Refiner != nil || d.ctx.Err() != nil || d.search.Rounds == 0 {
		return score
	}
	search, flows := d.search, d.flows
	if flows.Workers = d.workers; len(d.maps) >= d.flowLevels {
		flows.Rounds, flows.Depth = 0, 0
	}
	d.nearBoundary(task.Level, max(minBand, int(flows.Depth)), func(l *level.Level, labels []uint32, entries int64) {
		p := refine.New(l, task.Bounds, labels, d.engine().Seed)
		search.Effort, flows.Effort = d.search.Effort*entries, d.flows.Effort*entries
		gain := p.Search(search)
		if won := p.Flows(flows); won > 0 {
			gain += won + p.Search(search)
		}
		score = jet.Score{Overload: int64(p.Strain()), Cut: score.Cut - 2*gain}
	})
	return score
}

// A band reaches at least minBand hops from the boundary, and may always have minBandEntries.
const minBand = 4

var minBandEntries int64 = 1 << 20

// nearBoundary gives improve the whole level, or on a cluster one band along the boundary
// after another, each smaller than a rank's share. entries is how much of the level it stands for.
func (d *driver) nearBoundary(l *level.Level, hops int, improve func(l *level.Level, labels []uint32, entries int64)) {
	if l.Share == nil {
		improve(l, d.labels, l.Entries())
		return
	}
	boundary := pregel.Must(l.Boundary(d.labels))
	most, total := max(minBandEntries, d.levels[0].Entries()/int64(4*l.Share.Cluster().Size())), int64(0)
	for _, v := range boundary {
		total += int64(l.Degree(v))
	}
	bands := int((min(l.Entries(), total*int64(hops)) + most - 1) / most)
	for i := range bands {
		near := boundary[len(boundary)*i/bands : len(boundary)*(i+1)/bands]
		band, m, err := l.Band(near, d.labels, d.problem.K(), hops, most, d.workers)
		labels := pregel.Must(m, err).Restrict(d.labels)
		improve(band, labels, l.Entries()/int64(bands))
		d.labels = level.Project(m, labels)
	}
}

// connect joins stray pieces, if the problem asks for that. Each that is left counts as overload.
func (d *driver) connect(task jet.Task, score jet.Score) jet.Score {
	if !d.problem.Spec().Connected {
		return score
	}
	l := pregel.Must(task.Level.Whole())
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
