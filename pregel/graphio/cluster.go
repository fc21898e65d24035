package graphio

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/spread"
	"github.com/superstep/superstep/pregel/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/unpack"
)

// A batch's number has room for its rank above that of its block.
const (
	maxRanks  = 1 << 14
	blockBits = 22
)

func (l *loader) onCluster() bool { return l.Cluster != nil && l.Cluster.Size() > 1 }

// loadShare loads this rank's share. Rank 0 looks at the file first.
func (l *loader) loadShare(open func() (*unpack.Input, error)) (*graph.Graph, error) {
	c := l.Cluster
	if c.Size() > maxRanks {
		return nil, fmt.Errorf("%d ranks are over the limit of %d", c.Size(), maxRanks)
	}
	var size int64 // of a file that every rank can take a range of
	if c.Rank() == 0 {
		if err := l.open(open); err != nil {
			return nil, err
		}
		if l.divisible() {
			size = l.in.Size
		}
	}
	_, size, err := spread.Sum(c, size)
	if err != nil {
		return nil, err
	}
	var edges assemble.Collector
	if size > 0 {
		l.put = edges.Put
		err = l.readRange(open, size)
	} else {
		err = spread.Deal(c, &edges, func(put func(*assemble.Batch) error) error {
			l.put = put
			if err := l.read(); err != nil || l.explain == nil {
				return err
			}
			return l.explain(nil)
		})
	}
	if err != nil {
		return nil, err
	}
	all, err := spread.Gather(c, l.findings)
	if err != nil {
		return nil, err
	}
	l.findings = all[0]
	plan := spread.Plan{
		Rules: l.rules(), Undirected: l.undirected(), Check: l.checkSize,
		VertexWeights: l.vertexWeights, WeightsPerVertex: l.WeightsPerVertex,
	}
	if l.Placement != "" {
		plan.Placer = l.place
	}
	g, loops, merged, err := spread.Build(c, &edges, plan)
	l.count(loops, merged)
	return g, err
}

// divisible reports whether the input is an edge list in a plain file, in
// which any line feed seems to end a row.
func (l *loader) divisible() bool {
	if f := l.Report.Format; f != EdgeList && f != CSV || l.in.File == nil || l.text.Encoding != "" {
		return false
	}
	trial := *l
	trial.Report.Notes, trial.Report.Columns = nil, nil
	y, err := trial.sniffLayout()
	return err == nil && !y.multiline && slices.Contains(l.text.Head, '\n')
}

// readRange parses this rank's part of an edge list.
func (l *loader) readRange(open func() (*unpack.Input, error), size int64) error {
	c := l.Cluster
	if c.Rank() > 0 {
		if err := l.open(open); err != nil {
			return err
		} else if l.in.File == nil || l.in.Size != size || l.text == nil {
			return fmt.Errorf("the file on rank %d is not the same as on rank 0", c.Rank())
		}
		l.seq = uint64(c.Rank()) << blockBits
	} else if err := l.readVertices(); err != nil {
		return err
	}
	y, err := l.sniffLayout()
	if err != nil {
		return err
	}
	var bounds [2]int64
	for i := range bounds {
		start := int64(l.text.Offset + y.offset)
		if bounds[i], err = l.rowStart(start, start+(size-start)*int64(c.Rank()+i)/int64(c.Size())); err != nil {
			return err
		}
	}
	length := bounds[1] - bounds[0]
	own, fault := l.parseEdges(y, &unpack.Meter{
		Context: l.ctx, Reader: io.NewSectionReader(l.in.File, bounds[0], length), Total: length, Progress: l.Progress,
	})

	// The first rank with a fault reports it, once it knows the lines before its own.
	type outcome struct {
		Tally  tally
		Failed bool
		Listed int64
	}
	all, err := spread.Gather(c, outcome{own, fault != nil, l.Listed})
	if err != nil {
		return err
	}
	var total tally
	for r, o := range all {
		if o.Failed && r == c.Rank() {
			return textscan.Shift(fault, y.line+total.Lines)
		} else if o.Failed {
			return spread.Barrier(c)
		}
		total.add(o.Tally)
	}
	l.Listed = all[0].Listed
	return l.endEdgeList(y, total)
}

// rowStart returns where the first line starts that does not start before at.
func (l *loader) rowStart(first, at int64) (int64, error) {
	if at == first {
		return at, nil
	}
	r := bufio.NewReader(io.NewSectionReader(l.in.File, at-1, l.in.Size))
	for at--; ; {
		part, err := r.ReadSlice('\n')
		if at += int64(len(part)); err == nil || err == io.EOF {
			return at, nil
		} else if err != bufio.ErrBufferFull {
			return 0, err
		}
	}
}

// place is the spread.Placer that follows Options.Placement.
func (l *loader) place(ids *idtable.Table, indexes []uint32, total int) ([]uint32, error) {
	m := &matcher{ctx: l.ctx, cluster: l.Cluster, ids: ids, indexes: indexes, total: total}
	p, err := m.read(l.Placement)
	for i := range p.Labels {
		p.Labels[i] %= uint32(l.Cluster.Size())
	}
	return p.Labels, err
}
