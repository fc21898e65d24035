// Package localcluster runs the ranks of a cluster as goroutines, for tests.
package localcluster

import (
	"errors"
	"slices"
	"sync"

	"github.com/superstep/superstep/pregel/graph"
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
