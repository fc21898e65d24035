package pregel

import (
	"context"
	"testing"

	"github.com/superstep/superstep/pregel/internal/board"

	"github.com/superstep/superstep/pregel/graph"
)

// leaps joins each of n vertices to the one a given distance on.
func leaps(t *testing.T, n, distance int) *graph.Graph {
	view := graph.View{Offsets: make([]int64, n+1), Targets: make([]uint32, n)}
	for v := range n {
		view.Offsets[v+1], view.Targets[v] = int64(v+1), uint32((v+distance)%n)
	}
	g, err := graph.FromView(view, graph.Attributes{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// The last block is not full.
const manyVertices = 1<<18 + 37

func TestOnlyLargeAndScatteredValuesArePrefetched(t *testing.T) {
	near, far := leaps(t, manyVertices, 100).View(graph.Out), leaps(t, manyVertices, manyVertices/3).View(graph.Out)
	scattered, sums := board.PrefetchPays[uint64](far, manyVertices)
	nearby, _ := board.PrefetchPays[uint64](near, manyVertices)
	if small, _ := board.PrefetchPays[uint8](far, manyVertices); !scattered || sums || nearby || small {
		t.Errorf("scattered %v, in sums %v, nearby %v, small %v", scattered, sums, nearby, small)
	}
}

// A copier's vertices take their neighbour's index, but for gaps that sleep.
type copier struct{}

func asleep(index uint32) bool { return index%1000 < 300 && index%7 < 3 }

func (copier) Setup(s *Setup[uint64]) { s.Read = graph.Out }

func (copier) Compute(v *Vertex[uint64, uint64]) {
	if v.Superstep() == 0 {
		v.Publish(uint64(v.Index()))
	} else {
		for _, m := range v.Neighbors() {
			*v.State() = 1 + m
		}
	}
	if v.Superstep() > 0 || asleep(v.Index()) {
		v.VoteToHalt()
	}
}

func TestPrefetchingChangesNoResult(t *testing.T) {
	g := leaps(t, manyVertices, manyVertices/3)
	for mode := range Barrierless + 1 {
		r, err := Run(context.Background(), g, copier{}, Options{Mode: mode})
		if err != nil {
			t.Fatal(err)
		}
		for v, got := range r.States {
			want := uint64(1 + (v+manyVertices/3)%manyVertices)
			if asleep(uint32(v)) {
				want = 0
			}
			if got != want {
				t.Fatalf("%s: vertex %d has %d, not %d", mode, v, got, want)
			}
		}
	}
}
