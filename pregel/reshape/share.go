package reshape

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// A sum is the weight of the edges between two groups, as far as one rank holds them.
type sum struct {
	from, to uint32
	weight   int64
}

// contractShare is contract on a cluster. It takes one range of groups after another: each
// rank merges the rows of its members, and each group's owner merges what the ranks send.
func (b *builder) contractShare(view *graph.View) (*graph.Graph, error) {
	c, n := b.old.Cluster(), b.held.Total
	owners, err := b.owners()
	if err != nil {
		return nil, err
	}
	ends, err := b.rangeEnds(view)
	if err != nil {
		return nil, err
	}
	members, starts := membersOf(b.to[:view.Len()], n)
	m, out, all, own := newMerger(n), make([][]sum, c.Size()), assemble.NewRowWriter(nil), b.held.Indexes
	for group, i := uint32(0), 0; i < len(ends); i++ {
		for rank := range out {
			out[rank] = out[rank][:0]
		}
		for ; group < ends[i]; group++ {
			count, batch := 0, &out[owners[group]]
			for _, v := range members[starts[group]:starts[group+1]] {
				count = addRow(m.sums, m.seen, count, view, v, b.to, b.Scale)
			}
			for _, u := range m.seen[:count] {
				*batch, m.sums[u] = append(*batch, sum{group, u, m.sums[u]}), 0
			}
		}
		in, err := plain.Exchange(c, out)
		if err != nil {
			return nil, err
		}
		done := 0
		for done < len(own) && own[done] < group {
			done++
		}
		all.Append(b.mergeSums(m, own[:done], in))
		own = own[done:]
	}
	rows, _ := all.Done(!b.Narrow)
	return spread.FromRows(c, b.held, rows, b.plan(assemble.Rules{}))
}

// mergeSums makes the rows of some groups from the ranks' sums, which come in the order of the groups.
func (b *builder) mergeSums(m merger, groups []uint32, ranks [][]sum) assemble.Rows {
	entries := 0
	for _, sums := range ranks {
		if entries += len(sums); b.Narrow {
			for _, s := range sums {
				entries += int(s.weight / math.MaxUint8)
			}
		}
	}
	rows := b.newRows(len(groups), entries)
	for row, group := range groups {
		count := 0
		for rank, sums := range ranks {
			for ; len(sums) > 0 && sums[0].from == group; sums = sums[1:] {
				if u := sums[0].to; m.sums[u] == 0 {
					m.seen[count], count = u, count+1
				}
				m.sums[sums[0].to] += sums[0].weight
			}
			ranks[rank] = sums
		}
		rows.Offsets[row+1] = m.write(&rows, rows.Offsets[row], group, count)
	}
	return trim(rows)
}

// owners returns the rank of each group.
func (b *builder) owners() ([]uint16, error) {
	c := b.old.Cluster()
	ranks, err := plain.Exchange(c, slices.Repeat([][]uint32{b.held.Indexes}, c.Size()))
	owners := make([]uint16, b.held.Total)
	for rank, groups := range ranks {
		for _, group := range groups {
			owners[group] = uint16(rank)
		}
	}
	return owners, err
}

// rangeEnds cuts the groups into ranges for which a rank has, on average, a bounded number of entries.
func (b *builder) rangeEnds(view *graph.View) (ends []uint32, err error) {
	const blocks, entriesPerRank = 1 << 12, 1 << 18
	width, own := b.held.Total/blocks+1, make([]int64, blocks)
	for v, group := range b.to[:view.Len()] {
		own[int(group)/width] += int64(view.Degree(uint32(v)))
	}
	ranks, err := graph.Gather(b.old, own)
	var entries int64
	for block := range blocks {
		for at := block; at < len(ranks); at += blocks {
			entries += ranks[at]
		}
		if entries >= entriesPerRank*int64(len(ranks)/blocks) || block == blocks-1 {
			ends, entries = append(ends, uint32(min(b.held.Total, (block+1)*width))), 0
		}
	}
	return ends, err
}
