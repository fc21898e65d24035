package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A form is a way to draw a series.
type form int

const (
	barForm   form = iota // bars with whiskers
	lineForm              // a line through marks with whiskers
	curveForm             // a line with a mark at its end
	capForm               // a dotted line through the cap
)

// A point is a mean, with the least and the most of what it is the mean of.
type point struct{ x, y, low, high float64 }

// A series draws one method's points.
type series struct {
	style
	form     form
	points   []point
	barWidth float64
}

func (s series) DataRange() (xmin, xmax, ymin, ymax float64) {
	xmin, xmax, ymin, ymax = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range s.points {
		xmin, xmax, ymin, ymax = min(xmin, p.x), max(xmax, p.x), min(ymin, p.y), max(ymax, p.y, p.high)
	}
	return xmin, xmax, ymin, ymax
}

func (s series) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var path []vg.Point
	for _, at := range s.points {
		path = append(path, vg.Point{X: x(at.x), Y: y(at.y)})
	}
	switch s.form {
	case barForm:
		for _, at := range s.points {
			left, right := x(at.x-0.46*s.barWidth), x(at.x+0.46*s.barWidth)
			c.SetColor(s.colour)
			c.Fill(vg.Rectangle{Min: vg.Point{X: left, Y: y(0)}, Max: vg.Point{X: right, Y: y(at.y)}}.Path())
			whisker(&c, whiskerLine, x(at.x), y(at.low), y(at.high))
		}
	case lineForm:
		c.StrokeLines(s.line(), path)
		for i, at := range s.points {
			whisker(&c, draw.LineStyle{Color: s.colour, Width: 0.8}, x(at.x), y(at.low), y(at.high))
			s.mark(&c, path[i])
		}
	case curveForm:
		c.StrokeLines(s.line(), path)
		s.mark(&c, path[len(path)-1])
	case capForm:
		c.StrokeLines(capLine, slices.Concat([]vg.Point{{X: c.Min.X, Y: path[0].Y}}, path, []vg.Point{{X: c.Max.X, Y: path[len(path)-1].Y}}))
	}
}

func whisker(c *draw.Canvas, line draw.LineStyle, x, low, high vg.Length) {
	if high > low {
		c.StrokeLines(line, []vg.Point{{X: x - 1.5, Y: low}, {X: x + 1.5, Y: low}, {X: x, Y: low}, {X: x, Y: high}, {X: x - 1.5, Y: high}, {X: x + 1.5, Y: high}})
	}
}
