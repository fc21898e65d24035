package attributed

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// maxNumbers is the limit on the attributes among which the weight is chosen.
const maxNumbers = 64

// Default stands for every edge that lacks an attribute.
const Default = -1

// numbers holds one attribute of the edges, with NaN where they lack it.
type numbers struct {
	name        string
	values      []float64
	fallback    float64
	good, words int
	// fault is the first value that could not be a weight.
	fault error
}

func (n *numbers) at(edge int) (float64, bool) {
	if n == nil {
		return 0, false
	} else if edge < len(n.values) && !math.IsNaN(n.values[edge]) {
		return n.values[edge], true
	}
	return n.fallback, !math.IsNaN(n.fallback)
}

// askedWeight returns the last name of --columns, unless that gives only ends.
func (b *Builder) askedWeight() string {
	if names := strings.Split(b.src.Columns, ","); len(names) != 2 {
		return strings.TrimSpace(names[len(names)-1])
	}
	return ""
}

// Measure gives an edge, or with Default all, an attribute that stands in a line.
func (b *Builder) Measure(edge int, name string, value []byte, line int64) {
	b.sink.Offered = b.sink.Offered || textscan.IsNumber(string(bytes.TrimSpace(value)))
	if value = bytes.TrimSpace(value); !b.sink.KeepsWeights() || len(value) == 0 {
		return
	}
	i := slices.IndexFunc(b.numbers, func(n *numbers) bool { return n.name == name })
	if i < 0 {
		if len(b.numbers) >= maxNumbers && (len(b.numbers) >= 2*maxNumbers || !columns.IsWeight(name) && name != b.askedWeight()) {
			return
		}
		i, b.numbers = len(b.numbers), append(b.numbers, &numbers{name: name, fallback: math.NaN()})
	}
	n := b.numbers[i]
	if n.fault != nil && !strings.ContainsRune("+-.0123456789", rune(value[0])) {
		n.words++ // Most attributes are words, and need no second message.
		return
	}
	w, err := textscan.Float(value, textscan.Unknown)
	if err != nil {
		n.words, n.fault = n.words+1, cmp.Or(n.fault, format.AtLine(line, "bad weight: %w", err))
		return
	}
	if err := format.CheckSign(w, b.src.NonNegative); err != nil && n.fault == nil {
		n.fault = format.AtLine(line, "%w", err)
	}
	if n.good++; edge == Default {
		n.fallback = w
		return
	}
	for len(n.values) <= edge {
		n.values = append(n.values, math.NaN())
	}
	n.values[edge] = w
}

// pickWeights returns nil if there are none.
func (b *Builder) pickWeights() (*numbers, error) {
	asked := b.askedWeight()
	fit := slices.DeleteFunc(b.numbers, func(n *numbers) bool {
		return n.good <= n.words && (n.good == 0 || !columns.IsAmount(n.name)) && !columns.IsWeight(n.name) && !strings.EqualFold(n.name, asked)
	})
	var names []string
	for _, n := range fit {
		names = append(names, n.name)
	}
	i, err := columns.Named(names, asked), error(nil)
	if asked == "" {
		i, err = columns.Weight(names, b.src.Weights, &b.sink.Findings)
	} else if i < 0 && b.sink.KeepsWeights() {
		err = fmt.Errorf("--columns names %q, but the edges have numbers only in: %s", asked, cmp.Or(strings.Join(names, ", "), "nothing"))
	}
	if i < 0 {
		return nil, err
	}
	b.sink.Columns = []string{"source", "target", columns.Label(names, i)}
	return fit[i], fit[i].fault
}
