package format

import (
	"context"
	"io"
	"math"
	"strconv"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// SpillSize is how much output is gathered for one write.
const SpillSize = 1 << 16

// An Output is the state of one writing. A format appends to Buf and spills it,
// or calls Write.
type Output struct {
	Context context.Context
	To      io.Writer
	Graph   *graph.Graph
	// OptionalWeights says that the weights are used only when asked for, and
	// MergedWeights that some stand for several edges.
	OptionalWeights, MergedWeights bool
	// Mappable says that the output is a plain file.
	Mappable bool

	Buf []byte
	Err error
	// Lost lists what the file does not hold, and Warnings what else to know of it.
	Lost, Warnings []string
	Renumbered     bool
}

// Write passes p on, unless the context has ended.
func (w *Output) Write(p []byte) (int, error) {
	if err := w.Context.Err(); err != nil {
		return 0, err
	}
	return w.To.Write(p)
}

// Spill writes Buf if it is full, and reports whether all is well so far.
func (w *Output) Spill() bool {
	if len(w.Buf) >= SpillSize {
		w.Flush()
	}
	return w.Err == nil
}

// Flush writes Buf.
func (w *Output) Flush() {
	if w.Err == nil {
		_, w.Err = w.Write(w.Buf)
	}
	w.Buf = w.Buf[:0]
}

// Number appends x and a space, which EndLine takes back.
func (w *Output) Number(x int64) { w.Buf = append(strconv.AppendInt(w.Buf, x, 10), ' ') }

// EndLine ends a line of numbers.
func (w *Output) EndLine() {
	if n := len(w.Buf); n > 0 && w.Buf[n-1] == ' ' {
		w.Buf = w.Buf[:n-1]
	}
	w.Buf = append(w.Buf, '\n')
}

// LoseIf reports what the file does not hold, as a noun phrase.
func (w *Output) LoseIf(lost bool, what string) {
	if lost {
		w.Lost = append(w.Lost, what)
	}
}

// LoseVertexWeights reports the vertex weights as lost, if there are any.
func (w *Output) LoseVertexWeights() {
	_, each := w.Graph.VertexWeights()
	w.LoseIf(each > 0, "the vertex weights")
}

// LoseIsolated reports the vertices that a table of edges cannot give back.
func (w *Output) LoseIsolated() {
	out := w.Graph.View(graph.Out)
	reached := make([]bool, w.Graph.Len())
	for _, u := range out.Targets {
		reached[u] = true
	}
	isolated := 0
	for v := range uint32(len(reached)) {
		if !reached[v] && out.Degree(v) == 0 {
			isolated++
		}
	}
	w.LoseIf(isolated > 0, Plural(isolated, "isolated vertex"))
}

// Renumber notes that the format calls the vertices 1 to n.
func (w *Output) Renumber() {
	first, numbers, names := (*idtable.Table)(w.Graph.IDs()).Parts()
	w.Renumbered = first != 1 || numbers != nil || names != nil
}

// AppendWeight appends the shortest text that reads back as w.
func AppendWeight(dst []byte, w float64) []byte {
	if w == math.Trunc(w) && math.Abs(w) < 1e15 {
		return strconv.AppendFloat(dst, w, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, w, 'g', -1, 64)
}
