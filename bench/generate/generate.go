// Package generate makes synthetic graphs: [RMAT], [Planted] and [Grid].
//
// A graph is a function of its options, seed included, on any machine and with
// any number of processors. Writing one takes constant memory.
package generate

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"strconv"

	"github.com/superstep/superstep/pregel/graph"
)

// blockArcs is about how many arcs are drawn from one random stream. Changing
// it changes every generated graph.
const blockArcs = 1 << 15

// A Source is a graph that is drawn as it is written. Its ids are numbers from
// 0; an id that no arc touches does not appear.
type Source struct {
	ids       int
	seed      uint64
	blocks    int64
	draw      func(dst []arc, block int64, random *rand.PCG) []arc
	community func() []uint32 // nil unless communities are planted
}

type arc struct{ from, to uint32 }

// WriteOptions says how to write a [Source].
type WriteOptions struct {
	// Workers is the number of goroutines that draw; 0 means GOMAXPROCS.
	Workers int
	// Progress, if not nil, is told the share of the work done, from 0 to 1.
	Progress func(done float64)

	_ struct{}
}

// NumIDs returns the number that all ids are below.
func (s *Source) NumIDs() int { return s.ids }

// Write writes one "from<TAB>to" line for each arc drawn, and returns how many
// it wrote.
func (s *Source) Write(ctx context.Context, w io.Writer, o WriteOptions) (lines int64, err error) {
	err = s.stream(ctx, o, (*block).format, func(b *block) error {
		if _, err := w.Write(b.text); err != nil {
			return err
		}
		lines += int64(len(b.arcs))
		return nil
	})
	return lines, err
}

// A block is a run of arcs on its way from a worker to the consumer.
type block struct {
	arcs  []arc
	text  []byte
	ready chan struct{}
}

func (b *block) format() {
	text := b.text[:0]
	for _, a := range b.arcs {
		text = appendLine(text, a.from, a.to)
	}
	b.text = text
}

func appendLine(text []byte, first, second uint32) []byte {
	text = append(strconv.AppendUint(text, uint64(first), 10), '\t')
	return append(strconv.AppendUint(text, uint64(second), 10), '\n')
}

// stream draws and prepares blocks in parallel, and consumes them in order.
func (s *Source) stream(ctx context.Context, o WriteOptions, prepare func(*block), consume func(*block) error) error {
	if o.Workers < 0 {
		return fmt.Errorf("the number of workers must not be negative, got %d", o.Workers)
	}
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	ring := make([]block, min(int64(o.Workers)+1, s.blocks))
	size := int64(len(ring))
	start := func(i int64) {
		b := &ring[i%size]
		b.ready = make(chan struct{})
		go func() {
			b.arcs = s.draw(b.arcs[:0], i, rand.NewPCG(mix(s.seed), mix(uint64(i))))
			prepare(b)
			close(b.ready)
		}()
	}
	for i := range size {
		start(i)
	}
	for i := range s.blocks {
		b := &ring[i%size]
		<-b.ready
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := consume(b); err != nil {
			return err
		}
		if i+size < s.blocks {
			start(i + size)
		}
		if o.Progress != nil {
			o.Progress(float64(i+1) / float64(s.blocks))
		}
	}
	return nil
}

// arcCount returns how many arcs give the ids a mean out-degree.
func arcCount(ids int, degree float64) (int64, error) {
	arcs := math.Round(float64(ids) * degree)
	if !(arcs >= 1 && arcs <= 1<<50) {
		return 0, fmt.Errorf("the degree must give from 1 to 2^50 arcs, got %g for %d vertices", degree, ids)
	}
	return int64(arcs), nil
}

func checkVertices(n int) error {
	if n < 2 || n > graph.MaxVertices {
		return fmt.Errorf("the number of vertices must be from 2 to %d, got %d", graph.MaxVertices, n)
	}
	return nil
}

func blocksFor(items, each int64) int64 { return (items + each - 1) / each }
