package graphio

import (
	"fmt"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/spread"
)

const maxRanks = 1 << 14

// loadShare loads this rank's share. Rank 0 looks at the input first. If every
// rank can open it and take a range or some parts, they do; else rank 0 reads it
// and deals it out.
func (l *loader) loadShare(open func() (*unpack.Input, error)) (*graph.Graph, error) {
	c := l.Cluster
	if c.Size() > maxRanks {
		return nil, fmt.Errorf("%d ranks are over the limit of %d", c.Size(), maxRanks)
	}
	var size int64
	if c.Rank() == 0 {
		if err := l.find(open); err != nil {
			return nil, err
		}
		size = l.divisibleSize()
	}
	_, size, err := spread.Sum(c, size)
	if err != nil {
		return nil, err
	}
	var edges assemble.Collector
	var fault error
	if size == 0 {
		err = spread.Deal(c, &edges, func(put func(*assemble.Batch) error) error {
			if err := l.read(put, 0, 0, false); err != nil || l.sink.Explain == nil {
				return err
			}
			return l.sink.Explain(nil)
		})
	} else if fault = l.findAgain(open, size); fault == nil {
		fault = l.read(edges.Put, c.Rank(), c.Size(), false)
	}
	if err == nil {
		err = l.agree(fault, size > 0)
	}
	if err != nil {
		return nil, err
	}
	plan := spread.Plan{
		Rules: l.rules(), Undirected: l.undirected(), Check: l.checkSize,
		VertexWeights: l.sink.VertexWeights, WeightsPerVertex: l.WeightsPerVertex,
	}
	if l.Placement != "" {
		plan.Placer = l.place
	}
	g, loops, merged, err := spread.Build(c, &edges, plan)
	l.count(loops, merged)
	return g, err
}

// divisibleSize returns the bytes in an input that the ranks can divide, or 0.
func (l *loader) divisibleSize() int64 {
	if l.parts != nil && l.parts.folder.OnDisk {
		_, size := l.parts.share(0, 0)
		return size + int64(len(l.parts.names))
	} else if l.parts != nil {
		return 0
	}
	if t, ok := l.file.Format.(format.Table); ok && l.file.In.OnDisk && l.file.In.File != nil && t.Divisible(&l.file.Source) {
		return l.file.In.Size
	}
	return 0
}

// findAgain finds on this rank what rank 0 has found.
func (l *loader) findAgain(open func() (*unpack.Input, error), size int64) error {
	if l.Cluster.Rank() == 0 {
		return nil
	} else if err := l.find(open); err != nil || l.divisibleSize() == size {
		return err
	}
	return fmt.Errorf("the file on rank %d is not the same as on rank 0", l.Cluster.Rank())
}

// agree gives every rank the outcome of all. Of the ranks with a fault, the
// first returns its own.
func (l *loader) agree(fault error, divided bool) error {
	type account struct {
		Outcome outcome
		Failed  bool
	}
	all, err := spread.Gather(l.Cluster, account{l.outcome, fault != nil})
	if err != nil {
		return err
	}
	var pieces []format.Findings
	for rank, a := range all {
		if a.Failed && rank == l.Cluster.Rank() {
			return fault
		} else if a.Failed {
			return spread.Barrier(l.Cluster)
		}
		if rank == 0 || divided {
			pieces = append(pieces, a.Outcome.Findings)
		}
	}
	l.outcome = outcome{all[0].Outcome.Report, format.Merge(pieces)}
	return l.Conclude(&l.reading)
}

// place is the spread.Placer that follows Options.Placement.
func (l *loader) place(ids *idtable.Table, indexes []uint32, total int) ([]uint32, error) {
	m := &matcher{ctx: l.reading.Context, cluster: l.Cluster, ids: ids, indexes: indexes, total: total}
	p, err := m.read(l.Placement)
	for i := range p.Labels {
		p.Labels[i] %= uint32(l.Cluster.Size())
	}
	return p.Labels, err
}
