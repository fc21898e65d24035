// Package figure draws an experiment's results as SVG.
package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/superstep/superstep/bench/internal/record"
)

// A Kind is one of the report's sets of figures.
type Kind string

const (
	Quality     Kind = "quality"     // the paper's Figure 3
	Convergence Kind = "convergence" // the paper's Figure 4
	Modes       Kind = "modes"       // sync beside async
	Time        Kind = "time"        // quality against time
)

// A Figure is one SVG file. Variant is empty if it shows all or none.
type Figure struct {
	Kind    Kind
	Variant string
	Title   string
	SVG     []byte
}

// Draw returns all the figures of one graph for which it has runs.
func Draw(r *record.Results, g record.Graph) []Figure {
	a := artist{results: r, graph: g}
	var variants []string
	for _, k := range r.K {
		for _, e := range r.Entries {
			if r.Cell(g, e.Method, k) == nil {
				continue
			}
			a.ks = appendNew(a.ks, k)
			a.methods = appendNew(a.methods, e.Method)
			if e.Variant != "" {
				variants = appendNew(variants, e.Variant)
			}
		}
	}
	if len(a.ks) == 0 {
		return nil
	}
	slices.Sort(variants)
	if len(variants) == 0 {
		variants = []string{""}
	}
	for _, variant := range variants {
		a.quality(variant)
		a.convergence(variant)
		a.modes(variant)
	}
	a.time()
	return a.figures
}

func appendNew[T comparable](list []T, x T) []T {
	if slices.Contains(list, x) {
		return list
	}
	return append(list, x)
}

// An artist draws the figures of one graph.
type artist struct {
	results *record.Results
	graph   record.Graph
	ks      []int
	methods []record.Method
	figures []Figure
}

func (a *artist) add(kind Kind, variant, subject string, methods []style, panels ...*plot.Plot) {
	if variant != "" {
		subject += ", " + variant + " variants"
	}
	s := sheet{graph: a.graph.Name, subject: subject, methods: methods, capped: kind != Time, panels: panels}
	a.figures = append(a.figures, Figure{kind, variant, a.graph.Name + ": " + subject, s.svg()})
}

func (a *artist) pick(keep func(record.Method) bool) (styles []style) {
	for _, m := range a.methods {
		if keep(m) {
			styles = append(styles, styleOf(&a.results.Plan, m))
		}
	}
	return styles
}

// focus returns the k nearest to the 32 of the paper's Figure 4.
func (a *artist) focus() int {
	distance := func(k int) float64 { return math.Abs(math.Log2(float64(k) / 32)) }
	return slices.MinFunc(a.ks, func(x, y int) int { return cmp.Compare(distance(x), distance(y)) })
}

// quality shows each algorithm in the first of its modes.
func (a *artist) quality(variant string) {
	var seen []record.Method
	methods := a.pick(func(m record.Method) bool {
		m.Mode = ""
		first := !slices.Contains(seen, m)
		seen = append(seen, m)
		return first && (m.Variant == variant || m.Variant == "")
	})
	a.add(Quality, variant, "Locality and load against k", methods, a.againstK(methods, barForm)...)
}

func (a *artist) modes(variant string) {
	methods := a.pick(func(m record.Method) bool {
		sync, async := m, m
		sync.Mode, async.Mode = record.Sync, record.Async
		return m.Variant == variant && slices.Contains(a.methods, sync) && slices.Contains(a.methods, async)
	})
	if len(methods) > 0 {
		a.add(Modes, variant, "Sync beside async", methods, a.againstK(methods, lineForm)...)
	}
}

func (a *artist) againstK(methods []style, localForm form) []*plot.Plot {
	var locals, loads []series
	var limit []point
	width := 0.84 / float64(max(2, len(methods)))
	for i, m := range methods {
		local, load := series{style: m, form: localForm, barWidth: width}, series{style: m, form: lineForm}
		// Methods stand side by side in each k's slot, so that none hides another.
		shift := (float64(i) - float64(len(methods)-1)/2) * width
		if localForm == lineForm {
			shift /= 2
		}
		for slot, k := range a.ks {
			if cell := a.results.Cell(a.graph, m.Method, k); cell != nil {
				local.points = append(local.points, spread(float64(slot)+shift, cell, record.LocalEdges))
				load.points = append(load.points, spread(float64(slot)+shift, cell, record.Load))
				if len(load.points) > len(limit) {
					limit = append(limit, point{x: float64(slot), y: cell.Cap()})
				}
			}
		}
		locals, loads = append(locals, local), append(loads, load)
	}
	return []*plot.Plot{byK(localPanel("", locals), a.ks), byK(loadPanel("parts (k)", loads, limit), a.ks)}
}

func spread(x float64, cell *record.Cell, metric record.Metric) point {
	values := cell.Values(metric)
	return point{x, cell.Estimate(metric).Mean, slices.Min(values), slices.Max(values)}
}

func (a *artist) convergence(variant string) {
	// More points than this would make the file larger and the line no finer.
	const maxPoints = 150
	k := a.focus()
	methods := a.pick(func(m record.Method) bool {
		cell := a.results.Cell(a.graph, m, k)
		return (m.Variant == variant || m.Variant == "") && cell != nil && len(cell.Runs[0].Trace) > 1
	})
	var locals, loads []series
	var limit []point
	steps := 0
	for _, m := range methods {
		cell := a.results.Cell(a.graph, m.Method, k)
		last := int(slices.Max(cell.Values(record.Steps)))
		local, load := series{style: m, form: curveForm}, series{style: m, form: curveForm}
		// The stride is odd, so that a run that swings from step to step is seen to.
		for step := 1; ; step = min(step+(last/maxPoints|1), last) {
			x := float64(step)
			local.points = append(local.points, spread(x, cell, func(r *record.Run) float64 { return r.At(step).LocalEdges }))
			load.points = append(load.points, spread(x, cell, func(r *record.Run) float64 { return r.At(step).Load }))
			if step >= last {
				break
			}
		}
		locals, loads, steps, limit = append(locals, local), append(loads, load), max(steps, last), []point{{y: cell.Cap()}}
	}
	if len(methods) > 0 {
		a.add(Convergence, variant, fmt.Sprintf("Convergence at k=%d", k), methods,
			byStep(localPanel("", locals), steps), byStep(loadPanel("step", loads, limit), steps))
	}
}

func (a *artist) time() {
	const tooShortToTime = 1e-5
	k := a.focus()
	methods := a.pick(func(m record.Method) bool { return a.results.Cell(a.graph, m, k) != nil })
	var all []series
	for _, m := range methods {
		cell := a.results.Cell(a.graph, m.Method, k)
		seconds := max(tooShortToTime, cell.Estimate(record.Seconds).Mean)
		all = append(all, series{style: m, form: lineForm, points: []point{spread(seconds, cell, record.LocalEdges)}})
	}
	a.add(Time, "", fmt.Sprintf("Locality against time at k=%d", k), methods, bySeconds(localPanel("seconds", all)))
}
