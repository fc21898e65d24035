package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/superstep/superstep/bench/internal/record"
)

func rgb(x uint32) color.Color { return color.RGBA{uint8(x >> 16), uint8(x >> 8), uint8(x), 255} }

var (
	ink   = rgb(0x222222)
	faint = rgb(0xe4e4e4)

	// The colours are Okabe and Ito's and, for users' algorithms, Paul Tol's;
	// both sets were made for colour-blind readers.
	ownColours = map[string]color.Color{
		record.Revolver: rgb(0x0072b2), record.Spinner: rgb(0xd55e00),
		record.Hash: rgb(0xa0a0a0), record.Range: rgb(0xecc030),
		"multilevel": rgb(0x009e73), "metis": rgb(0xcc79a7),
	}
	spareColours = []color.Color{rgb(0x56b4e9), rgb(0x882255), rgb(0x332288), rgb(0x999933), rgb(0x117733), rgb(0x000000)}
)

// A style tells a method by sight, alike in all figures: colour gives the
// algorithm, shape and dashes the mode, and the mark's filling the variant:
// white for paper, and pale for tuned.
type style struct {
	record.Method
	colour color.Color
}

func styleOf(plan *record.Plan, m record.Method) style {
	if c, ok := ownColours[m.Algorithm]; ok {
		return style{m, c}
	}
	var others []string
	for _, e := range plan.Entries {
		if ownColours[e.Algorithm] == nil && !slices.Contains(others, e.Algorithm) {
			others = append(others, e.Algorithm)
		}
	}
	return style{m, spareColours[slices.Index(others, m.Algorithm)%len(spareColours)]}
}

func (s style) line() draw.LineStyle {
	line := draw.LineStyle{Color: s.colour, Width: 1.4}
	if s.Mode == record.Async {
		line.Dashes = []vg.Length{4, 2}
	}
	return line
}

// mark draws the method's symbol, a regular polygon.
func (s style) mark(c *draw.Canvas, at vg.Point) {
	corners, radius, turn := 4, 3.8, 0.0
	switch s.Mode {
	case record.Sync:
		corners, radius = 12, 3
	case record.Async:
		corners, radius, turn = 3, 4, math.Pi/2
	}
	var path vg.Path
	for i := range corners {
		sin, cos := math.Sincos(turn + 2*math.Pi*float64(i)/float64(corners))
		corner := at.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)})
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	switch r, g, b, _ := s.colour.RGBA(); s.Variant {
	case record.Paper:
		c.SetColor(color.White)
	case record.Tuned:
		pale := func(x uint32) uint8 { return uint8((2*(x>>8) + 3*255) / 5) }
		c.SetColor(color.RGBA{pale(r), pale(g), pale(b), 255})
	default:
		c.SetColor(s.colour)
	}
	c.Fill(path)
	c.SetLineStyle(draw.LineStyle{Color: s.colour, Width: 1.2})
	c.Stroke(path)
}

var (
	capLine     = draw.LineStyle{Color: ink, Width: 1, Dashes: []vg.Length{1, 2}}
	whiskerLine = draw.LineStyle{Color: ink, Width: 0.7}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: sans(size), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}
