// Package localcluster runs the ranks of a cluster as goroutines, for tests.
package localcluster

import (
	"errors"
	"slices"
	"sync"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/spread"
)

var errPeerLeft = errors.New("another rank left before this exchange")

// Run calls f once for each of size ranks, all at the same time, and returns
// the error of the first to fail. A rank that returns ends the exchanges that
// wait for it.
func Run(size int, f func(graph.Cluster) error) error {
	links := make([][]chan []byte, size)
	for from := range links {
		for range size {
			links[from] = append(links[from], make(chan []byte, 2))
		}
	}
	var (
		wg    sync.WaitGroup
		once  sync.Once
		first error
	)
	for r := range size {
		wg.Go(func() {
			if err := f(rank{r, links}); err != nil {
				once.Do(func() { first = err })
			}
			for _, link := range links[r] {
				close(link)
			}
		})
	}
	wg.Wait()
	return first
}

type rank struct {
	self  int
	links [][]chan []byte // by sender, then receiver
}

func (r rank) Rank() int { return r.self }
func (r rank) Size() int { return len(r.links) }

func (r rank) Exchange(out [][]byte) ([][]byte, error) {
	for to, link := range r.links[r.self] {
		select {
		case link <- slices.Clone(out[to]):
		default: // No rank is two exchanges behind, unless it has left.
			return nil, errPeerLeft
		}
	}
	in := make([][]byte, r.Size())
	for from := range in {
		var ok bool
		if in[from], ok = <-r.links[from][r.self]; !ok {
			return nil, errPeerLeft
		}
	}
	return in, nil
}

// RunOn is Run with a share of a graph for each rank, or with the graph itself for
// one. The vertices are dealt out by a hash of their indexes.
func RunOn(g *graph.Graph, size int, f func(*graph.Graph) error) error {
	if size == 1 {
		return f(g)
	}
	return Run(size, func(c graph.Cluster) error {
		held, arcs, out := spread.Held{Total: g.Len()}, new(assemble.Batch), g.View(graph.Out)
		weights, each := g.VertexWeights()
		for v := range uint32(g.Len()) {
			if int(v*0x9e3779b1>>16)%size != c.Rank() {
				continue
			}
			held.Indexes, held.Weights = append(held.Indexes, v), append(held.Weights, weights[int(v)*each:][:each]...)
			for i := out.Offsets[v]; i < out.Offsets[v+1]; i++ {
				if arcs.Add(v, out.Targets[i]); g.Weighted() {
					arcs.Weigh(out.Weights[i])
				}
			}
		}
		held.IDs = (*idtable.Table)(g.IDs()).Pick(held.Indexes)
		plan := spread.Plan{Rules: assemble.Rules{Weighted: g.Weighted()}, Undirected: g.Undirected(), WeightsPerVertex: each}
		share, err := spread.FromArcs(c, held, []*assemble.Batch{arcs}, plan)
		if err != nil {
			return err
		}
		return f(share)
	})
}
