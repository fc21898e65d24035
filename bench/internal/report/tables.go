package report

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/stats"
	"github.com/superstep/superstep/bench/internal/verdict"
)

// A table holds one graph's results, with a row a method and a column a k.
type table struct {
	Graph     string
	K         []int
	Rows      []tableRow
	Oversized []int // the k at which one vertex outweighs the cap
}

type tableRow struct {
	Method record.Method
	Cells  []tableCell
}

// A tableCell is empty if its runs are yet to be made.
type tableCell struct {
	Local, Margin, Load string
	OverCap             bool
}

// tables returns each graph's table of the paper variants, and of the others.
// Hash and range stand in both, as the yardstick.
func tables(r *record.Results) (paper, tuned []table) {
	var inPaper, inTuned, simple []record.Method
	for _, e := range r.Entries {
		switch {
		case e.Algorithm == record.Hash || e.Algorithm == record.Range:
			simple = append(simple, e.Method)
		case e.Variant == record.Paper:
			inPaper = append(inPaper, e.Method)
		default:
			inTuned = append(inTuned, e.Method)
		}
	}
	for _, g := range r.Graphs {
		if len(inPaper) > 0 || len(inTuned) == 0 {
			paper = append(paper, newTable(r, g, slices.Concat(inPaper, simple)))
		}
		if len(inTuned) > 0 {
			tuned = append(tuned, newTable(r, g, slices.Concat(inTuned, simple)))
		}
	}
	return paper, tuned
}

func newTable(r *record.Results, g record.Graph, methods []record.Method) table {
	t := table{Graph: g.Name, K: r.Ks(g)}
	for _, m := range methods {
		row := tableRow{m, make([]tableCell, len(t.K))}
		for i, k := range t.K {
			cell := r.Cell(g, m, k)
			if cell == nil {
				continue
			}
			local := cell.Estimate(record.LocalEdges)
			row.Cells[i] = tableCell{
				Local:   fmt.Sprintf("%.3f", local.Mean),
				Load:    fmt.Sprintf("%.3f", cell.Estimate(record.Load).Mean),
				OverCap: cell.Balanced() < len(cell.Runs),
			}
			if cell.Seeded && local.Known() {
				row.Cells[i].Margin = fmt.Sprintf("%.3f", local.Margin(stats.Alpha))
			}
			if cell.Oversized() && !slices.Contains(t.Oversized, k) {
				t.Oversized = append(t.Oversized, k)
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// A lead says how Revolver stands to Spinner on a graph, in one of our variants.
type lead struct {
	verdict.Case
	Variant, Mode, Ahead string
}

func leads(r *record.Results) (all []lead) {
	ahead := map[verdict.Outcome]string{verdict.Holds: "Revolver", verdict.Fails: "Spinner", verdict.Noise: "within noise"}
	for _, g := range r.Graphs {
		for _, e := range r.Entries {
			if e.Algorithm != record.Revolver || e.Variant == record.Paper {
				continue
			}
			rival := record.Method{Algorithm: record.Spinner, Variant: e.Variant, Mode: e.Mode}
			if c, ok := verdict.Lead(r, g, e.Method, rival); ok {
				l := lead{c, e.Variant, e.Mode, ahead[c.Outcome()]}
				if c.Value.Mean == 0 {
					l.Ahead = "neither"
				}
				all = append(all, l)
			}
		}
	}
	return all
}
