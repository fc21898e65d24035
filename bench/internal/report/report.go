// Package report writes an experiment's results for people and for programs.
package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/superstep/superstep/bench/internal/figure"
	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/verdict"
)

// The files and the folder that [Write] makes.
const (
	Page            = "report.html"
	runsFile        = "runs.csv"
	convergenceFile = "convergence.csv"
	figuresDir      = "figures"
)

// Outputs lists what [Write] makes at the top of a folder.
var Outputs = []string{Page, runsFile, convergenceFile, figuresDir}

// A Sink stores a file under a slash-separated name, with what fill writes.
type Sink func(name string, fill func(io.Writer) error) error

// Write gives the sink the CSV files, the figures and, last, the page.
func Write(sink Sink, r *record.Results, verdicts []verdict.Verdict) error {
	if err := sink(runsFile, func(w io.Writer) error { return writeRuns(w, r) }); err != nil {
		return err
	}
	if err := sink(convergenceFile, func(w io.Writer) error { return writeConvergence(w, r) }); err != nil {
		return err
	}
	var pictures []picture
	for i, g := range r.Graphs {
		for _, f := range figure.Draw(r, g) {
			p := picture{f, fileName(i, g, f, pictures)}
			if err := sink(p.File, func(w io.Writer) error { _, err := w.Write(f.SVG); return err }); err != nil {
				return err
			}
			pictures = append(pictures, p)
		}
	}
	return sink(Page, func(w io.Writer) error { return writePage(w, r, verdicts, pictures) })
}

// fileName names a figure in letters that any file system takes. The numbers
// keep apart what would otherwise differ only in the letters dropped.
func fileName(number int, g record.Graph, f figure.Figure, taken []picture) string {
	name := figuresDir + "/" + slug(fmt.Sprintf("%d %.40s %s %.20s", number+1, g.Name, f.Kind, f.Variant))
	for _, p := range taken {
		if p.File == name+".svg" {
			return fmt.Sprintf("%s-%d.svg", name, len(taken))
		}
	}
	return name + ".svg"
}

func slug(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	}), "-")
}
