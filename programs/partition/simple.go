package partition

import (
	"context"
	"errors"

	"github.com/superstep/superstep/pregel"
)

// Hash puts the vertex with index v in part v mod k. It ignores the cap.
type Hash struct{}

// Partition implements [Partitioner].
func (Hash) Partition(_ context.Context, p *Problem, _ Options) (Result, error) {
	return byIndex(p, func(v, _, k uint64) uint64 { return v % k })
}

// Range puts the vertex with index v in part ⌊v·k/|V|⌋. It ignores the cap.
type Range struct{}

// Partition implements [Partitioner].
func (Range) Partition(_ context.Context, p *Problem, _ Options) (Result, error) {
	return byIndex(p, func(v, n, k uint64) uint64 { return v * k / n })
}

func byIndex(p *Problem, part func(v, n, k uint64) uint64) (Result, error) {
	if s := p.spec; s.Targets != nil || s.Fixed != nil || s.From != nil || s.Connected {
		return Result{}, errors.New("hash and range take no targets, pins or earlier partition, and cannot connect parts")
	}
	g := p.graph
	labels := make([]uint32, g.Len())
	for slot := range labels {
		labels[slot] = uint32(part(uint64(g.Index(uint32(slot))), uint64(g.NumVertices()), uint64(p.K())))
	}
	return Result{Labels: labels, Reason: pregel.Converged}, nil
}
