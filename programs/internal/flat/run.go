package flat

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/partition"
)

// Run runs a program on a problem. c is the Core that the program holds, with
// its Settings filled in, and label reads a vertex's part from its state.
func Run[S, M any](ctx context.Context, c *Core, program pregel.Program[S, M], label func(*S) uint32, p *partition.Problem, o partition.Options) (partition.Result, error) {
	if n := len(p.AllLoads()); n > 1 {
		return partition.Result{}, fmt.Errorf("the %s variant balances one load, and this problem has %d: use the annealed variant or multilevel", c.Variant, n)
	}
	if err := c.prepare(p); err != nil {
		return partition.Result{}, err
	}
	r, err := Solve(ctx, program, label, func(supersteps int) int { return (supersteps - 1) / 2 }, p, o)
	if c.Tuned && r.Labels != nil {
		if err := p.Repair(r.Labels); err != nil {
			return partition.Result{}, err
		}
	}
	return r, err
}

// Solve runs any program that labels the vertices in superstep 0 and then takes
// steps. stepsIn says how many whole steps a number of supersteps makes.
func Solve[S, M any](ctx context.Context, program pregel.Program[S, M], label func(*S) uint32, stepsIn func(supersteps int) int, p *partition.Problem, o partition.Options) (partition.Result, error) {
	if o.Engine.Mode == pregel.Barrierless {
		return partition.Result{}, &pregel.ModeError{Reason: "a partitioner's master shares out the parts' room between barriers"}
	}
	if p.K() == 1 {
		return partition.Result{Labels: make([]uint32, p.Graph().Len()), Reason: pregel.Converged}, nil
	}
	const vertexBytes = 64 // for the run and then its repair
	if err := p.Graph().CheckMemory("partitioning", vertexBytes*int64(p.Graph().Len())); err != nil {
		return partition.Result{}, err
	}
	labels := func(states []S) []uint32 {
		all := make([]uint32, len(states))
		for v := range states {
			all[v] = label(&states[v])
		}
		return all
	}
	run, err := pregel.Watch(ctx, p.Graph(), program, o.Engine, func(superstep int, states []S) {
		if step := stepsIn(superstep + 1); o.Observer != nil && superstep > 0 && step > stepsIn(superstep) {
			o.Observer(step, func() []uint32 { return labels(states) })
		}
	})
	if err != nil && run.States == nil {
		return partition.Result{}, err
	}
	return partition.Result{Labels: labels(run.States), Steps: stepsIn(run.Supersteps), Reason: run.Reason, ExchangedBytes: run.ExchangedBytes}, err
}

func (c *Core) prepare(p *partition.Problem) (err error) {
	c.problem, c.loads, c.limits, c.caps = p, p.Loads(), p.Limits(), slices.Clone(p.Caps())
	c.Tuned = c.Variant == partition.Tuned
	c.Warm = c.Tuned && p.Spec().From != nil
	if c.Tuned && !c.Warm {
		c.loosen()
	}
	for part := range c.caps {
		if c.caps[part] == 0 { // No vertex has a load, so every part has room.
			c.caps[part] = 1
		}
	}
	c.wheel = NewWheel(p, c.Tuned)
	if c.scale, err = tally.Scale(p.Graph()); err != nil {
		return err
	}
	c.start, err = p.Start()
	return err
}

// loosen gives each part enough room to work in. Under a tighter cap hardly any
// move would fit, so that is left to the repair.
func (c *Core) loosen() {
	vertex := TotalLoad(c.problem) / float64(c.problem.Graph().NumVertices())
	c.limits = slices.Clone(c.limits)
	for part, share := range c.problem.Shares() {
		if least := max((1+partition.DefaultEpsilon)*share, math.Ceil(share+vertex)); least > c.caps[part] {
			c.caps[part], c.limits[part] = least, int64(least)
		}
	}
}

// TotalLoad returns the load of all vertices.
func TotalLoad(p *partition.Problem) (total float64) {
	for _, share := range p.Shares() {
		total += share
	}
	return total
}

// RecordProblem keeps a checkpoint from being resumed on another problem.
func RecordProblem(s interface{ Setting(string, any) }, p *partition.Problem) {
	spec := p.Spec()
	s.Setting("k", spec.K)
	s.Setting("epsilon", spec.Epsilon)
	s.Setting("balance", spec.Balance)
	s.Setting("list of targets", spec.Targets)
	s.Setting("set of pins", labelList(spec.Fixed))
	s.Setting("earlier partition", labelList(spec.From))
	// The rest is recorded only where it is asked for, as a checkpoint of the first release has none of it.
	if spec.MinShare > 0 {
		s.Setting("least share", spec.MinShare)
	}
	if spec.Connected {
		s.Setting("demand for connected parts", true)
	}
	for i, l := range p.AllLoads() {
		if spec.Weights != nil {
			s.Setting(fmt.Sprint("load ", i+1), l.Loads())
			s.Setting(fmt.Sprint("cap on load ", i+1), l.Limits())
		}
	}
}

// A labelList prints as the first release recorded it.
type labelList []uint32

func (l labelList) String() string {
	if l == nil {
		return "none"
	}
	data, _ := binary.Append(nil, binary.LittleEndian, []uint32(l))
	return fmt.Sprintf("%016x", xxhash.Sum64(data))
}
