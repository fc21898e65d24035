package generate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func text(t *testing.T, s *Source, workers int) []byte {
	t.Helper()
	var b bytes.Buffer
	lines, err := s.Write(t.Context(), &b, WriteOptions{Workers: workers})
	if got := bytes.Count(b.Bytes(), []byte("\n")); err != nil || int64(got) != lines {
		t.Fatalf("Write = %d, %v, and wrote %d lines", lines, err, got)
	}
	return b.Bytes()
}

func TestOutputDependsOnTheSeedAlone(t *testing.T) {
	for _, c := range []struct {
		name   string
		source func(seed uint64) (*Source, error)
		sum    uint64 // of seed 1: published experiments name their graphs by seed
	}{
		{"rmat", func(seed uint64) (*Source, error) { return RMAT(RMATOptions{Scale: 13, Degree: 14.5, Seed: seed}) }, 0xad87bda6855ed696},
		{"planted", func(seed uint64) (*Source, error) {
			return Planted(PlantedOptions{Vertices: 9001, Communities: 7, Degree: 12.5, Mixing: 0.2, Seed: seed})
		}, 0xc36468c20877bfc8},
		{"grid", func(seed uint64) (*Source, error) {
			return Grid(GridOptions{Width: 210, Height: 130, Keep: 0.6, Seed: seed})
		}, 0x1c57fcb3dab8177a},
	} {
		for _, workers := range []int{1, 2, 5} {
			if got := xxhash.Sum64(text(t, must(c.source(1)), workers)); got != c.sum {
				t.Errorf("%s with %d workers: checksum %#x, want %#x", c.name, workers, got, c.sum)
			}
		}
		if xxhash.Sum64(text(t, must(c.source(2)), 0)) == c.sum {
			t.Errorf("%s ignores its seed", c.name)
		}
	}
}

func TestShuffleIsAPermutation(t *testing.T) {
	for _, n := range []int{2, 3, 64, 65, 1000} {
		s, seen := newShuffle(n, 7), make([]bool, n)
		for x := range uint64(n) {
			y := s.of(x)
			if seen[y] {
				t.Fatalf("n=%d: %d comes twice", n, y)
			}
			seen[y] = true
		}
	}
}

func TestEveryLevelHasTheGraph500Probabilities(t *testing.T) {
	const scale, draws = 13, 100_000
	var counts [scale][4]float64
	table, random := newDescents(), rand.NewPCG(1, 2)
	for range draws {
		row, column := table.cell(scale, random)
		for level := range scale {
			counts[level][row>>level&1<<1|column>>level&1]++
		}
	}
	for level := range scale {
		for q, want := range []float64{0.57, 0.19, 0.19, 0.05} {
			if got := counts[level][q] / draws; math.Abs(got-want) > 0.006 {
				t.Errorf("level %d, quadrant %d: %.4f, want %.2f", level, q, got, want)
			}
		}
	}
}

func TestRMATDrawsItsArcsAmongShuffledIDs(t *testing.T) {
	in := bytes.NewReader(text(t, must(RMAT(RMATOptions{Vertices: 3000, Degree: 4.5, Seed: 3})), 0))
	var from, to, arcs, low, even int
	for ; in.Len() > 0; arcs++ {
		must(fmt.Fscanln(in, &from, &to))
		if max(from, to) >= 3000 {
			t.Fatalf("arc %d %d is out of range", from, to)
		}
		low, even = low+1-from/1500, even+1-from%2
	}
	// Unshuffled, three quarters of the sources would be low, and as many even.
	if arcs != 13500 || math.Abs(float64(low)/13500-0.5) > 0.1 || math.Abs(float64(even)/13500-0.5) > 0.1 {
		t.Errorf("%d arcs, %d from low ids and %d from even ones", arcs, low, even)
	}
}

func TestPlantedKeepsItsMixing(t *testing.T) {
	for _, mixing := range []float64{0, 0.25, 1} {
		s := must(Planted(PlantedOptions{Vertices: 5003, Communities: 5, Degree: 8, Mixing: mixing, Seed: 1}))
		g, labels := must(s.Graph()), s.Communities()
		var crossing float64
		sizes := map[uint32]int{}
		for v, label := range labels {
			sizes[label]++
			for _, u := range g.View(graph.Out).Row(uint32(v)) {
				if labels[u] != label {
					crossing++
				}
			}
		}
		if got := crossing / float64(g.NumArcs()); g.Len() != 5003 || math.Abs(got-mixing) > 0.01 {
			t.Errorf("mixing %g: %.3f of the arcs cross, among %d vertices", mixing, got, g.Len())
		}
		for label, size := range sizes {
			if label >= 5 || size < 1000 || size > 1001 {
				t.Errorf("community %d has %d vertices", label, size)
			}
		}
	}
}

func TestGrid(t *testing.T) {
	got := strings.Fields(string(text(t, must(Grid(GridOptions{Width: 3, Height: 2})), 0)))
	if want := "0110033012211441255234434554"; strings.Join(got, "") != want {
		t.Errorf("got %v, want %s", got, want)
	}
	thin := must(must(Grid(GridOptions{Width: 200, Height: 100, Keep: 0.6})).Graph())
	if share := float64(thin.NumEdges()) / (199*100 + 200*99); math.Abs(share-0.6) > 0.01 || thin.NumArcs() != 2*thin.NumEdges() {
		t.Errorf("kept %.3f of the edges, as %d arcs", share, thin.NumArcs())
	}
}

func TestBadOptions(t *testing.T) {
	failure := func(_ *Source, err error) error { return err }
	for want, err := range map[string]error{
		"scale must":  failure(RMAT(RMATOptions{Scale: 31, Degree: 1})),
		"not both":    failure(RMAT(RMATOptions{Scale: 3, Vertices: 8, Degree: 1})),
		"degree must": failure(RMAT(RMATOptions{Scale: 3, Degree: math.NaN()})),
		"communities": failure(Planted(PlantedOptions{Vertices: 9, Communities: 5, Degree: 1})),
		"mixing":      failure(Planted(PlantedOptions{Vertices: 9, Communities: 2, Degree: 1, Mixing: 2})),
		"limit":       failure(Grid(GridOptions{Width: 1 << 20, Height: 1 << 20})),
		"vertices":    failure(Grid(GridOptions{Width: 1, Height: 1})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestWriteStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := must(RMAT(RMATOptions{Scale: 30, Degree: 16}))
	if _, err := s.Write(ctx, io.Discard, WriteOptions{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRMAT(b *testing.B) {
	s := must(RMAT(RMATOptions{Scale: 24, Degree: 0.125}))
	for b.Loop() {
		must(s.Write(b.Context(), io.Discard, WriteOptions{}))
	}
}
