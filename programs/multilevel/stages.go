package multilevel

import (
	"errors"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/anneal"
	"github.com/superstep/superstep/programs/internal/bisect"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/multilevel/internal/cluster"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
	"github.com/superstep/superstep/programs/partition"
)

// clustersPerPart bounds a cluster's load: so many of the heaviest fill a part.
const clustersPerPart = 16

// coarsen adds a level, or partitions the current one if it will not shrink.
func (d *driver) coarsen() error {
	l, g := d.at(d.maps)
	p := d.problem
	if l.Len() > d.coarsest(p.K()) {
		mean := float64(l.TotalLoad()) / float64(l.Len())
		maxLoad := int64(min(d.growth*mean, d.leastShare()/float64(d.bounds.Kinds)/clustersPerPart)) + 1
		m, err := cluster.Task{Level: l, Groups: d.groups, MaxLoad: maxLoad, Shrink: d.shrink, Rounds: d.clusterRounds, Tallies: d.tallies}.Run(g, d.engine())
		if err != nil {
			return err
		}
		if m.Coarse < l.Len()*9/10 && m.Coarse >= 2*p.K() {
			d.maps, d.labels, d.groups = append(d.maps, m), m.Restrict(d.labels), m.Restrict(d.groups)
			return nil
		}
	}
	if d.labels == nil {
		d.labels = bisect.Task{Bounds: d.boundsAt(l), Repeats: d.repeats, Tries: d.tries, Seed: d.engine().Seed, Workers: d.workers}.Run(d.coarsestOf(l, d.engine().Seed))
	}
	d.refining, d.groups = true, nil
	return nil
}

// leastShare returns the smallest share of any part, in the units of a level's loads.
func (d *driver) leastShare() float64 {
	least := float64(d.levels[0].TotalLoad())
	for i, share := range d.bounds.Shares {
		if share > 0 {
			least = min(least, share*d.bounds.Units[i%d.bounds.Kinds])
		}
	}
	return least
}

// refine improves the current level's partition and carries it one level down.
func (d *driver) refine() error {
	if d.hasty && len(d.maps)%2 == 1 {
		d.descend()
	}
	l, g := d.at(d.maps)
	plan := d.coarse
	if len(d.maps) == 0 {
		plan = d.fine
	}
	task := jet.Task{Level: l, Bounds: d.boundsAt(l), Temperatures: plan.temperatures, Patience: d.patience, MaxIterations: plan.iterations}
	if d.home != nil {
		task.Home, task.HomeWeight = d.home, max(1, int64(meanEdge(l)/2)) // Only a clear gain moves a vertex.
		task.Temperatures, task.Patience, task.MaxIterations = []float64{0}, 2, max(3, plan.iterations/4)
	}
	if d.Refiner != nil {
		if err := d.refineWith(d.Refiner, l, g); err != nil {
			return err
		}
		task.Temperatures, task.MaxIterations = []float64{0}, 0 // It only scores.
	} else if d.annealing > 0 && len(d.maps) == 0 && task.Home == nil && d.isFresh() {
		if err := d.refineWith(anneal.Annealer{Steps: d.annealing, Roams: true}, l, g); err != nil {
			return err
		}
	}
	if err := d.tighten(task, g); err != nil {
		return err
	}
	score, err := task.Run(d.ctx, g, d.labels, d.engine())
	if err == nil {
		score, err = d.mend(task, g, d.searchLocally(task, score))
	}
	if err != nil {
		return err
	}
	score = d.connect(task, score)

	if d.steps++; d.options.Observer != nil {
		d.options.Observer(d.steps, d.finestLabels)
	}
	if len(d.maps) > 0 {
		d.descend()
		// Of the levels that were too large to keep, only the finest is worth making again.
		for i := len(d.maps); i > 0 && d.levels[i] == nil && d.levels[i-1] == nil; i-- {
			d.descend()
		}
	} else {
		d.nextCycle(score)
	}
	return nil
}

func (d *driver) descend() {
	last := len(d.maps) - 1
	d.labels, d.maps = level.Project(d.maps[last], d.labels), d.maps[:last]
}

func (d *driver) refineWith(refiner partition.Partitioner, l *level.Level, g *graph.Graph) error {
	spec := d.problem.Spec()
	if spec.From, spec.Fixed, spec.Connected = level.Own(g, d.labels, 1), level.Own(g, l.Pins, 1), false; len(d.maps) > 0 {
		spec.Balance, spec.Weights = partition.ByWeights, nil
		for kind, load := range d.problem.AllLoads() {
			w := partition.Weight{Name: load.Name(), Values: make([]int64, g.Len())}
			if share := load.Shares()[0]; share >= 1 {
				w.Targets, w.Epsilon = load.Shares(), new(load.Caps()[0]/share-1)
			}
			for v := range w.Values {
				w.Values[v] = l.Load(g.Index(uint32(v)))[kind]
			}
			spec.Weights = append(spec.Weights, w)
		}
	}
	p, err := partition.NewProblem(g, spec)
	if err != nil {
		return nil // The pins leave this level too few free vertices, but not the finest.
	}
	r, err := refiner.Partition(d.ctx, p, partition.Options{Engine: d.engine()})
	if r.Labels != nil {
		d.labels = pregel.Must(level.ByIndex(g, r.Labels, 1))
	}
	if errors.Is(err, d.ctx.Err()) {
		return nil
	}
	return err
}

// meanEdge returns the mean weight of a level's edges, as a tally counts it.
func meanEdge(l *level.Level) float64 {
	view, own, total := &l.View, 0.0, 0.0
	if l.Share != nil {
		view = l.Share.View(graph.Both)
	}
	for _, w := range view.Weights {
		own += w * l.Scale
	}
	for i := 0; i < len(view.Multiplicities) && view.Unordered; i++ {
		own += float64(view.Multiplicities[i])
	}
	if total = own; l.Share != nil {
		total = 0
		for _, sum := range pregel.Must(graph.Gather(l.Share, []float64{own})) {
			total += sum
		}
	}
	return max(1, total/float64(max(1, l.Entries())))
}
