package multilevel

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
)

// A rank is one of several goroutines, with a channel from each to each.
type rank struct {
	self  int
	links [][]chan []byte
}

func (r rank) Rank() int { return r.self }
func (r rank) Size() int { return len(r.links) }
func (r rank) Exchange(out [][]byte) (in [][]byte, err error) {
	for to, link := range r.links[r.self] {
		link <- slices.Clone(out[to])
	}
	for from := range r.links {
		message, open := <-r.links[from][r.self]
		if in = append(in, message); !open {
			return nil, errors.New("another rank has left")
		}
	}
	return in, nil
}

// onRanks partitions a graph whose ids are its indexes. The spec's lists go by index.
func onRanks(t *testing.T, size int, m Multilevel, g *graph.Graph, spec partition.Spec, o pregel.Options) []uint32 {
	var file bytes.Buffer
	testgraph.Must(graphio.Write(t.Context(), &file, g, graphio.WriteOptions{Format: graphio.Snapshot}))
	links, labels := make([][]chan []byte, size), make([]uint32, g.Len())
	for i := range size * size {
		links[i/size] = append(links[i/size], make(chan []byte, 4))
	}
	var wg sync.WaitGroup
	for self := range size {
		wg.Go(func() {
			share, _, err := graphio.Read(t.Context(), bytes.NewReader(file.Bytes()), "g", graphio.Options{Cluster: rank{self, links}})
			own := spec
			own.Fixed, own.From = level.Own(testgraph.Must(share, err), spec.Fixed, 1), level.Own(share, spec.From, 1)
			r, err := m.Partition(context.Background(), testgraph.Must(partition.NewProblem(share, own)), partition.Options{Engine: o})
			for slot, label := range r.Labels {
				labels[share.Index(uint32(slot))] = label
			}
			for _, link := range links[self] {
				close(link)
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	return labels
}

func TestRanksCutAboutAsMuchAsOneProcess(t *testing.T) {
	defer func(large, band int64) { largeEntries, minBandEntries = large, band }(largeEntries, minBandEntries)
	largeEntries, minBandEntries = 5000, 3000
	grid, skewed := testgraph.Grid(56), testgraph.Skewed(1, 3000, 12000)
	pins, stripes := slices.Repeat([]uint32{partition.Unassigned}, grid.Len()), make([]uint32, grid.Len())
	for v := range stripes {
		stripes[v] = uint32(v * 4 / len(stripes))
	}
	pins[0], pins[1000] = 3, 2
	logs := 0.0
	cases := []struct {
		Multilevel
		g *graph.Graph
		partition.Spec
	}{
		{Multilevel{}, grid, partition.Spec{K: 4, Epsilon: 0.03}},
		{Multilevel{}, grid, partition.Spec{K: 7, Connected: true, Epsilon: 0.03}},
		{Multilevel{}, grid, partition.Spec{K: 4, Fixed: pins}},
		{Multilevel{}, grid, partition.Spec{K: 8, From: stripes, Epsilon: 0.03}},
		{Multilevel{}, skewed, partition.Spec{K: 4, Balance: "edges,vertices", Epsilon: 0.05}},
		{Multilevel{Refiner: revolver.New(partition.Annealed)}, testgraph.Planted(1, 1600, 3, 4), partition.Spec{K: 3, Epsilon: 0.05}},
		{Multilevel{Preset: Strong}, testgraph.Grid(20), partition.Spec{K: 2, Epsilon: 0.03}},
		{Multilevel{}, testgraph.Grid(2), partition.Spec{K: 2, Fixed: []uint32{1, partition.Unassigned, 0, partition.Unassigned}}},
	}
	for i, c := range cases {
		p := testgraph.Must(partition.NewProblem(c.g, c.Spec))
		want := testgraph.Must(p.Evaluate(testgraph.Must(c.Partition(t.Context(), p, partition.Options{})).Labels))
		labels := onRanks(t, 2+i%3*2, c.Multilevel, c.g, c.Spec, pregel.Options{Workers: 1})
		got := testgraph.Must(p.Evaluate(labels))
		if logs += math.Log(got.EdgeCut / want.EdgeCut); !got.Balanced || got.EdgeCut > 1.2*want.EdgeCut || c.Fixed != nil && labels[0] != c.Fixed[0] {
			t.Errorf("case %d: got %+v, and in one process %+v", i, got, want)
		}
	}
	if mean := math.Exp(logs / float64(len(cases))); mean > 1.03 {
		t.Errorf("ranks cut %.3f of what one process does", mean)
	}
}

func TestCheckpointMovesBetweenRanks(t *testing.T) {
	g, spec := testgraph.Grid(60), partition.Spec{K: 4, Epsilon: 0.03}
	resumed := 0
	o := pregel.Options{Checkpoints: pregel.Checkpoints{Dir: t.TempDir(), Every: 1, Resume: true, Notice: func(text string) {
		resumed += bytes.Count([]byte(text), []byte("another number of ranks"))
	}}}
	var labels []uint32
	for i, size := range []int{1, 3, 2} {
		o.MaxSupersteps = []int{2, 3, 0}[i]
		labels = onRanks(t, size, Multilevel{}, g, spec, o)
	}
	if m := testgraph.Must(problem(g, 4).Evaluate(labels)); resumed != 2 || !m.Balanced || m.EdgeCut > 160 {
		t.Errorf("after %d moves: %+v", resumed, m)
	}
}

func TestThinningKeepsSymmetryAndCuts(t *testing.T) {
	h := testgraph.Must(newHierarchy(problem(testgraph.Planted(1, 400, 2, 150), 2), 1))
	full := h.levels[0]
	thin := full.Thinned(full.Entries()/4, 1)
	weigh := func(l *level.Level) (forward, back float64) {
		for v := range uint32(l.Len()) {
			for i := l.Offsets[v]; i < l.Offsets[v+1]; i++ {
				if u := l.Targets[i]; v%3 == 0 && u%3 != 0 {
					forward += float64(l.Scaled(i))
				} else if v%3 != 0 && u%3 == 0 {
					back += float64(l.Scaled(i))
				}
			}
		}
		return forward, back
	}
	want, _ := weigh(full)
	if forward, back := weigh(thin); forward != back || math.Abs(forward/want-1) > 0.06 || thin.Entries() > full.Entries()*27/100 {
		t.Errorf("%d of %d entries are left, and a cut of %v weighs %v and %v", thin.Entries(), full.Entries(), want, forward, back)
	}
}
