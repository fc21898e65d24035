package verdict

import (
	"slices"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/stats"
)

// The methods as the paper ran them.
var (
	revolver = record.Method{Algorithm: record.Revolver, Variant: record.Paper, Mode: record.Async}
	spinner  = record.Method{Algorithm: record.Spinner, Variant: record.Paper, Mode: record.Sync}
	hash     = record.Method{Algorithm: record.Hash}
	byRange  = record.Method{Algorithm: record.Range}
)

// A trial is the runs on one graph.
type trial struct {
	results *record.Results
	graph   record.Graph
}

// A row holds the cells of some methods at one k.
type row []*record.Cell

// rows returns a row for each k above 1 at which all the methods ran.
func (t trial) rows(methods ...record.Method) []row {
	var rows []row
	for _, k := range t.results.K {
		var cells row
		for _, m := range methods {
			cells = append(cells, t.results.Cell(t.graph, m, k))
		}
		if k > 1 && !slices.Contains(cells, nil) {
			rows = append(rows, cells)
		}
	}
	return rows
}

// fitting is rows without those where one vertex outweighs the cap.
func (t trial) fitting(methods ...record.Method) []row {
	return slices.DeleteFunc(t.rows(methods...), func(r row) bool { return r[0].Oversized() })
}

// leading is the rows of two methods in which a lead on the second is defined.
func (t trial) leading(a, b record.Method) []row {
	return slices.DeleteFunc(t.rows(a, b), func(r row) bool { return r[1].Estimate(record.LocalEdges).Mean == 0 })
}

// each makes a case like the given one of each row.
func (t trial) each(rows []row, like Case, value func(row) stats.Estimate) []Case {
	var cases []Case
	for _, r := range rows {
		like.Graph, like.K, like.Value = t.graph.Name, r[0].K, value(r)
		cases = append(cases, like)
	}
	return cases
}

// mean makes one case of all the rows, if there are any.
func (t trial) mean(rows []row, like Case, value func(row) stats.Estimate) []Case {
	if len(rows) <= 1 {
		return t.each(rows, like, value)
	}
	var values []stats.Estimate
	for _, r := range rows {
		values = append(values, value(r))
	}
	like.Graph, like.Value = t.graph.Name, stats.Average(values)
	return []Case{like}
}

// against makes a case of each row and each cell in it but the first, whose
// metric is claimed to stand in the relation to theirs.
func (t trial) against(rows []row, name string, metric record.Metric, relation Relation) []Case {
	var cases []Case
	for _, r := range rows {
		for _, rival := range r[1:] {
			cases = append(cases, Case{
				Graph: t.graph.Name, K: rival.K, Relation: relation,
				Quantity: r[0].Algorithm + "'s " + name + " minus " + rival.Algorithm + "'s",
				Value:    r[0].Estimate(metric).Minus(rival.Estimate(metric)),
			})
		}
	}
	return cases
}

func lead(r row) stats.Estimate {
	return r[0].Estimate(record.LocalEdges).Gain(r[1].Estimate(record.LocalEdges))
}

// Lead returns the case that a keeps more edges local than b on a graph, as the
// mean over k. It reports false if the runs cannot tell.
func Lead(r *record.Results, g record.Graph, a, b record.Method) (Case, bool) {
	t := trial{r, g}
	cases := t.mean(t.leading(a, b), Case{Relation: Above, Percent: true}, lead)
	if len(cases) == 0 || !cases[0].Value.Known() {
		return Case{}, false
	}
	return cases[0], true
}
