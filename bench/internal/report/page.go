package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/superstep/superstep/bench/internal/figure"
	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/verdict"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// A picture is a figure and the file that holds it.
type picture struct {
	figure.Figure
	File string
}

// Inline returns the SVG as an element. Its texts were escaped when it was drawn.
func (p picture) Inline() template.HTML {
	return template.HTML(p.SVG[bytes.Index(p.SVG, []byte("<svg")):])
}

// A page is what the template shows.
type page struct {
	*record.Results
	CSS          template.CSS
	Planned      int
	Verdicts     []verdict.Verdict
	Figures      map[string][]picture // by kind
	Paper, Tuned []table
	Leads        []lead
	Origins      []record.Origin
	LeftOut      []string
}

func writePage(w io.Writer, r *record.Results, verdicts []verdict.Verdict, pictures []picture) error {
	p := page{
		Results: r, CSS: template.CSS(pageCSS), Planned: len(r.Keys()), Verdicts: verdicts,
		Figures: map[string][]picture{}, Leads: leads(r),
	}
	p.Paper, p.Tuned = tables(r)
	for _, picture := range pictures {
		p.Figures[string(picture.Kind)] = append(p.Figures[string(picture.Kind)], picture)
	}
	for _, run := range r.Finished {
		if !slices.Contains(p.Origins, run.Origin) {
			p.Origins = append(p.Origins, run.Origin)
		}
	}
	for _, g := range r.Graphs {
		if beyond := r.K[len(r.Ks(g)):]; len(beyond) > 0 {
			p.LeftOut = append(p.LeftOut, fmt.Sprintf("%s has %d vertices, so it was not run at k = %s.", g.Name, g.Vertices, list(beyond)))
		}
	}
	t, err := template.New("page").Funcs(template.FuncMap{
		"slug": func(o verdict.Outcome) string { return slug(string(o)) }, "list": list, "settings": settings,
		"grouped": grouped, "count": count, "density": func(d float64) string { return fmt.Sprintf("%.2f", d*1e5) },
	}).Parse(pageHTML)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func list(ks []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(ks), "[]"), " ", ", ")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

// grouped writes a whole number with commas between its thousands.
func grouped(n any) string {
	digits := fmt.Sprint(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func settings(e record.Entry) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(e.Settings)) {
		if value := e.Settings[name]; value != "" {
			pairs = append(pairs, name+" "+value)
		}
	}
	return strings.Join(pairs, ", ")
}
