// Package verdict tests the Revolver paper's claims against an experiment.
package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/stats"
)

// An Outcome is what the runs say of a claim, or of one case of it.
type Outcome string

const (
	Holds     Outcome = "holds"
	Fails     Outcome = "fails"
	Noise     Outcome = "within noise"
	NotTested Outcome = "not tested"
)

// A Verdict is the judgement of one claim.
type Verdict struct {
	Number  int
	Claim   string
	Rule    string // how the claim is put to the test
	Outcome Outcome
	// Evidence gives the numbers in a sentence or two, or says what is missing.
	Evidence string
	Cases    []Case
}

// A Case is one quantity that a claim puts on one side of a bound.
type Case struct {
	Graph    string
	K        int // 0 for the mean over all k
	Quantity string
	Value    stats.Estimate
	Relation Relation
	Bound    float64
	Percent  bool // Value and Bound are shares, best shown in percent
}

// A Relation says where a value should lie.
type Relation string

const (
	Above   Relation = ">"
	AtLeast Relation = "≥"
	AtMost  Relation = "≤"
)

// rounding is the difference below which two means count as equal.
const rounding = 1e-9

// room returns how far the mean is on the claimed side of the bound.
func (c Case) room() float64 {
	if c.Relation == AtMost {
		return c.Bound - c.Value.Mean
	}
	return c.Value.Mean - c.Bound
}

// Outcome judges the case alone.
func (c Case) Outcome() Outcome { return c.outcome(stats.Alpha) }

func (c Case) outcome(alpha float64) Outcome {
	room, margin := c.room(), c.Value.Margin(alpha)
	tie := max(math.Abs(room), margin) < rounding
	switch {
	case tie && c.Relation == Above:
		return Fails
	case tie, room > margin:
		return Holds
	case room < -margin:
		return Fails
	}
	return Noise
}

// Measured formats the value with its interval.
func (c Case) Measured() string {
	if margin := c.Value.Margin(stats.Alpha); margin >= rounding {
		return c.format(c.Value.Mean) + " ± " + c.format(margin)
	}
	return c.format(c.Value.Mean)
}

// Claimed formats the relation and the bound.
func (c Case) Claimed() string { return string(c.Relation) + " " + c.format(c.Bound) }

func (c Case) format(x float64) string {
	switch {
	case x == 0:
		return "0"
	case c.Percent:
		return fmt.Sprintf("%.1f%%", 100*x)
	}
	return fmt.Sprintf("%.4f", x)
}

// Judge returns a verdict on each claim, in the paper's order.
func Judge(r *record.Results) []Verdict {
	verdicts := make([]Verdict, len(claims))
	for i, c := range claims {
		verdicts[i] = c.judge(r)
		verdicts[i].Number = i + 1
	}
	return verdicts
}

// judge can find that a claim fails from a part of it, but not that it holds.
func (c claim) judge(r *record.Results) Verdict {
	v := Verdict{Claim: c.text, Rule: c.rule, Outcome: NotTested}
	var missing []string
	for _, p := range c.parts {
		before := len(v.Cases)
		for _, g := range r.Graphs {
			v.Cases = append(v.Cases, p.cases(trial{r, g})...)
		}
		if len(v.Cases) == before {
			missing = append(missing, p.needs)
		}
	}
	all := len(v.Cases)
	if v.Cases = slices.DeleteFunc(v.Cases, func(c Case) bool { return !c.Value.Known() }); len(v.Cases) < all {
		missing = append(missing, "at least two runs of each algorithm, to measure the noise")
	}
	needs := "needs " + strings.Join(missing, "; and ") + "."
	if len(v.Cases) == 0 {
		v.Evidence = "It " + needs
		return v
	}
	v.Outcome, v.Evidence = weigh(v.Cases)
	switch {
	case len(missing) > 0 && v.Outcome == Holds:
		v.Outcome, v.Evidence = NotTested, "The part that could be tested holds. "+v.Evidence+" The rest "+needs
	case len(missing) > 0:
		v.Evidence += " The rest of the claim " + needs
	}
	return v
}

// weigh lets a claim hold if every case does. Among many cases one will look
// bad by chance, so a claim fails only by a case that still fails with its
// interval widened for their number (Bonferroni), or by more failing cases than
// chance would give.
func weigh(cases []Case) (Outcome, string) {
	count := map[Outcome]int{}
	outcome := Noise
	for _, c := range cases {
		count[c.Outcome()]++
		if c.outcome(stats.Alpha/float64(len(cases))) == Fails {
			outcome = Fails
		}
	}
	byChance := distuv.Binomial{N: float64(len(cases)), P: stats.Alpha / 2}
	switch {
	case count[Holds] == len(cases):
		outcome = Holds
	case count[Fails] > 1 && byChance.Survival(float64(count[Fails]-1)) < stats.Alpha/2:
		outcome = Fails
	}
	rank := []Outcome{Fails, Noise, Holds}
	worst := slices.MinFunc(cases, func(a, b Case) int {
		return cmp.Or(slices.Index(rank, a.Outcome())-slices.Index(rank, b.Outcome()), cmp.Compare(a.room(), b.room()))
	})
	where := worst.Graph
	if worst.K > 0 {
		where += fmt.Sprintf(" at k=%d", worst.K)
	}
	numbers := fmt.Sprintf("%s, %s is %s (claimed: %s).", where, worst.Quantity, worst.Measured(), worst.Claimed())
	if len(cases) == 1 {
		return outcome, "On " + numbers
	}
	evidence := fmt.Sprintf("Cases: %d for, %d against, %d within noise. The least favourable: on %s", count[Holds], count[Fails], count[Noise], numbers)
	if outcome == Noise && count[Fails] > 0 {
		evidence += " Among so many cases, chance could explain that."
	}
	return outcome, evidence
}
