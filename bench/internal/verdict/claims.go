package verdict

import (
	"slices"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/stats"
	"github.com/superstep/superstep/pregel"
)

// A claim is one of the paper's, with a part for each thing that it asserts.
type claim struct {
	text, rule string
	parts      []part
}

type part struct {
	cases func(trial) []Case
	needs string // completes "It needs ..."
}

const (
	// rightSkew lies between the paper's "skew-free" graphs, at up to 0.08, and
	// its right-skewed ones, from 0.29.
	rightSkew = 0.15
	lateStep  = 100

	needsBoth    = "the paper variants of Revolver in async and Spinner in sync"
	needsAll     = needsBoth + ", hash and range"
	needsFitting = ", at a k where no vertex outweighs the cap"
	needsLate    = needsBoth + ", with a step limit above 100"
)

var claims = []claim{{
	"Revolver keeps about 5% more edges local than Spinner on right-skewed graphs.",
	"On each graph with a skew above 0.15, Revolver's relative lead, averaged over k, is at least 2.5%: nearer to 5% than to nothing.",
	[]part{{leadsWhenSkewed, needsBoth + ", on a graph with a skew above 0.15"}},
}, {
	"Revolver's max normalized load is always better than Spinner's, and Spinner exceeds the cap.",
	"On each graph and at each k, Spinner's load is above Revolver's and above the cap.",
	[]part{{spinnerIsHeavy, needsBoth + needsFitting}},
}, {
	"Revolver uses at most 2% of extra capacity.",
	"On each graph and at each k, Revolver ends with a load of at most 1.02.",
	[]part{{revolverIsLight, "the paper variant of Revolver in async" + needsFitting}},
}, {
	"Asynchronous execution improves the balance.",
	"On each graph, the same algorithm's load, averaged over k, is higher in sync than in async.",
	[]part{{asyncIsLighter, "a paper variant in both sync and async" + needsFitting}},
}, {
	"Spinner stops improving by step 100, while Revolver keeps rising.",
	"On each graph, averaged over k, the steps after the 100th add at most 1% to Spinner's local edges and more than 1% to Revolver's.",
	[]part{{onlyRevolverRises, needsLate}},
}, {
	"Hash has the worst locality.",
	"On each graph and at each k, hash keeps no more edges local than Revolver, Spinner or range.",
	[]part{{hashIsLeastLocal, needsAll}},
}, {
	"Range has the best locality on road and web graphs, and the worst balance except on roads.",
	"At each k, no rival keeps more edges local on a road or web graph, and none has a higher load on a graph that is not of roads. A graph of no stated kind counts only if it is right-skewed, which roads are not.",
	[]part{
		{rangeIsMostLocal, "a graph whose kind is road or web in the list of graphs, with all four algorithms"},
		{rangeIsHeaviest, needsAll + ", on a graph that is not of roads" + needsFitting},
	},
}, {
	"Revolver's lead holds as k grows.",
	"On each graph, Revolver keeps more edges local than Spinner at each k in the upper half of those run.",
	[]part{{leadsAtLargeK, needsBoth + ", at two or more k"}},
}}

const leadName = "revolver's lead in local edges"

func leadsWhenSkewed(t trial) []Case {
	if t.graph.Skew <= rightSkew {
		return nil
	}
	return t.mean(t.leading(revolver, spinner), Case{Quantity: leadName, Relation: AtLeast, Bound: 0.025, Percent: true}, lead)
}

func spinnerIsHeavy(t trial) []Case {
	rows := t.fitting(spinner, revolver)
	overCap := t.each(rows, Case{Quantity: "spinner's load minus the cap", Relation: Above}, func(r row) stats.Estimate {
		return r[0].Estimate(record.Load).Minus(stats.Exact(r[0].Cap()))
	})
	return append(t.against(rows, "load", record.Load, Above), overCap...)
}

func revolverIsLight(t trial) []Case {
	return t.each(t.fitting(revolver), Case{Quantity: "revolver's load", Relation: AtMost, Bound: 1.02}, func(r row) stats.Estimate {
		return r[0].Estimate(record.Load)
	})
}

func asyncIsLighter(t trial) (cases []Case) {
	for _, m := range []record.Method{revolver, spinner} {
		sync, async := m, m
		sync.Mode, async.Mode = record.Sync, record.Async
		like := Case{Quantity: m.Algorithm + "'s load in sync minus that in async", Relation: Above}
		cases = append(cases, t.mean(t.fitting(sync, async), like, func(r row) stats.Estimate {
			return r[0].Estimate(record.Load).Minus(r[1].Estimate(record.Load))
		})...)
	}
	return cases
}

func onlyRevolverRises(t trial) (cases []Case) {
	rows := slices.DeleteFunc(t.rows(spinner, revolver), func(r row) bool {
		return slices.ContainsFunc(slices.Concat(r[0].Runs, r[1].Runs), lacksLateSteps)
	})
	for i, like := range []Case{
		{Quantity: "spinner's gain after step 100", Relation: AtMost, Bound: 0.01, Percent: true},
		{Quantity: "revolver's gain after step 100", Relation: Above, Bound: 0.01, Percent: true},
	} {
		cases = append(cases, t.mean(rows, like, func(r row) stats.Estimate { return r[i].Estimate(lateGain) })...)
	}
	return cases
}

// lacksLateSteps reports whether a run cannot show a late gain. One that halted
// early of its own accord can: it gained nothing.
func lacksLateSteps(r *record.Run) bool {
	cutShort := r.Steps <= lateStep && r.Reason == string(pregel.StepLimit)
	return cutShort || len(r.Trace) == 0 || r.At(lateStep).LocalEdges == 0
}

func lateGain(r *record.Run) float64 { return r.LocalEdges/r.At(lateStep).LocalEdges - 1 }

func hashIsLeastLocal(t trial) []Case {
	return t.against(t.rows(hash, revolver, spinner, byRange), "share of local edges", record.LocalEdges, AtMost)
}

func rangeIsMostLocal(t trial) []Case {
	if !t.graph.Is("road") && !t.graph.Is("web") {
		return nil
	}
	return t.against(t.rows(byRange, revolver, spinner, hash), "share of local edges", record.LocalEdges, AtLeast)
}

func rangeIsHeaviest(t trial) []Case {
	if t.graph.Is("road") || t.graph.Kind == "" && t.graph.Skew <= rightSkew {
		return nil
	}
	return t.against(t.fitting(byRange, revolver, spinner, hash), "load", record.Load, AtLeast)
}

func leadsAtLargeK(t trial) []Case {
	rows := t.leading(revolver, spinner)
	return t.each(rows[(len(rows)+1)/2:], Case{Quantity: leadName, Relation: Above, Percent: true}, lead)
}
