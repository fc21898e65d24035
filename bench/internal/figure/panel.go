package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
)

// newPanel returns axes with horizontal rules, holding the given series.
func newPanel(xLabel, yLabel string, all []series) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(10)
		axis.Label.Padding, axis.Padding, axis.Tick.Length = 4, 0, 3
	}
	p.BackgroundColor = nil
	p.Add(rules{})
	for _, s := range all {
		p.Add(s)
	}
	return p
}

type rules struct{}

func (rules) Plot(c draw.Canvas, p *plot.Plot) {
	_, y := p.Transforms(&c)
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		c.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.5}, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
	}
}

// localPanel shows shares of local edges, from 0.
func localPanel(xLabel string, all []series) *plot.Plot {
	p := newPanel(xLabel, "local edges", all)
	p.Y.Min, p.Y.Max = 0, max(0.01, 1.05*p.Y.Max)
	p.Y.Tick.Marker = plot.TickerFunc(roundTicks)
	return p
}

// loadPanel shows normalized loads and the cap.
func loadPanel(xLabel string, all []series, limit []point) *plot.Plot {
	p := newPanel(xLabel, "max normalized load", append(slices.Clone(all), series{form: capForm, points: limit}))
	p.Y.Min, p.Y.Max = 0.996, 1+max(0.03, 1.3*(p.Y.Max-1))
	p.Y.Scale, p.Y.Tick.Marker = excessScale{}, excessScale{}
	return p
}

// excessScale is about linear up to a load of 1.02 and logarithmic in the excess
// beyond, so that a load of 60 leaves 1.01 and 1.05 apart.
type excessScale struct{}

func (excessScale) Normalize(lo, hi, x float64) float64 {
	stretch := func(load float64) float64 { return math.Asinh((load - 1) / 0.02) }
	return (stretch(x) - stretch(lo)) / (stretch(hi) - stretch(lo))
}

func (s excessScale) Ticks(lo, hi float64) []plot.Tick {
	var ticks []plot.Tick
	// The most telling loads come first, and others fill the gaps.
	for _, load := range []float64{1, 1.05, 2, 10, 100, 1e3, 1e4, 1e5, 1.2, 1.02, 1.5, 1.1, 5, 3, 20, 50, 1.01} {
		crowded := slices.ContainsFunc(ticks, func(t plot.Tick) bool {
			return math.Abs(s.Normalize(lo, hi, load)-s.Normalize(lo, hi, t.Value)) < 0.095
		})
		if load <= hi && !crowded {
			ticks = append(ticks, tick(load))
		}
	}
	return ticks
}

func tick(x float64) plot.Tick {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64)
	return plot.Tick{Value: x, Label: strconv.FormatFloat(rounded, 'f', -1, 64)}
}

// roundTicks marks up to seven multiples of 1, 2 or 5 times a power of ten.
func roundTicks(_, hi float64) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10(hi))-1)
	for i := 0; hi/step >= 7; i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	var ticks []plot.Tick
	for i := 0.0; i*step <= hi; i++ {
		ticks = append(ticks, tick(i*step))
	}
	return ticks
}

// byK gives each k a slot of width 1 on the horizontal axis, and labels as many
// as there is room for.
func byK(p *plot.Plot, ks []int) *plot.Plot {
	widest := lettering(10).Width(strconv.Itoa(slices.Max(ks))) + 6
	every := int(math.Ceil(float64(widest) * float64(len(ks)) / (0.8 * sheetWidth)))
	var ticks plot.ConstantTicks
	for i := 0; i < len(ks); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: strconv.Itoa(ks[i])})
	}
	spare := 0.5 + max(0, 2-float64(len(ks)))/2
	p.X.Min, p.X.Max, p.X.Tick.Marker = -spare, float64(len(ks)-1)+spare, ticks
	return p
}

func byStep(p *plot.Plot, steps int) *plot.Plot {
	p.X.Min, p.X.Max, p.X.Tick.Marker = 0, float64(max(steps, 4)), plot.TickerFunc(roundTicks)
	return p
}

// bySeconds makes the horizontal axis logarithmic, over whole powers of ten.
func bySeconds(p *plot.Plot) *plot.Plot {
	lo, hi := math.Floor(math.Log10(p.X.Min/1.2)), math.Ceil(math.Log10(p.X.Max*1.2))
	var ticks plot.ConstantTicks
	for power := hi; power >= lo; power -= math.Ceil((hi - lo) / 6) {
		ticks = append(ticks, tick(math.Pow(10, power)))
	}
	p.X.Min, p.X.Max, p.X.Scale, p.X.Tick.Marker = math.Pow(10, lo), math.Pow(10, hi), plot.LogScale{}, ticks
	return p
}
