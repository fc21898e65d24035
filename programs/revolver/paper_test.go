package revolver

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/programs/internal/tally"
)

func (a *automaton[T]) dense(k int) []float64 {
	p := slices.Repeat([]float64{float64(a.floor(k))}, k)
	for i := range int(a.n) {
		p[a.entries[i].part] = float64(a.entries[i].p) / certain
	}
	return p
}

func (a *automaton[T]) learnFrom(votes []int64, alpha, beta float64, tuned bool) {
	l := newLearner(len(votes), alpha, beta, tuned)
	for part, w := range votes {
		if w > 0 {
			l.add(uint32(part), float32(w))
		}
	}
	a.update(&l)
}

// plainUpdate is eq. 8 and 9 one signal at a time, in k² steps.
func plainUpdate(p []float64, votes []int64, alpha, beta float64, tuned bool) {
	k := len(p)
	var order []int
	var total int64
	for part, w := range votes {
		if total += w; w > 0 {
			order = append(order, part)
		}
	}
	lighter := func(a, b int) int { return cmp.Or(cmp.Compare(votes[a], votes[b]), cmp.Compare(b, a)) }
	if !tuned {
		slices.SortFunc(order, lighter)
	} else if last := len(order) - 1; last >= 0 {
		at := slices.Index(order, slices.MaxFunc(order, lighter))
		order[at], order[last] = order[last], order[at]
	}
	for _, rewarding := range []bool{false, true} {
		group := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return (votes[i]*int64(k) > total) != rewarding })
		sum := 0.0
		for _, i := range group {
			sum += float64(votes[i])
		}
		for _, i := range group {
			w := float64(votes[i]) / sum
			for j := range p {
				switch {
				case rewarding && j == i:
					p[j] += alpha * w * (1 - p[j])
				case rewarding:
					p[j] *= 1 - alpha*w
				case j == i:
					p[j] *= 1 - beta*w
				default:
					p[j] = p[j]*(1-beta*w) + beta*w/float64(k-1)
				}
			}
		}
	}
}

func near(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= tolerance })
}

func TestUpdateByHand(t *testing.T) {
	// The mean vote is 2. Part 2 is penalised, which gives (.35, .35, .3). Part 0
	// is then rewarded at α = ½.
	var a automaton[[16]entry]
	if a.learnFrom([]int64{5, 0, 1}, 0.5, 0.1, false); !near(a.dense(3), []float64{0.675, 0.175, 0.15}, 1e-4) {
		t.Errorf("got %v", a.dense(3))
	}
	// Two rewards, the lighter first: w = ⅖, then ⅗.
	a = automaton[[16]entry]{}
	if a.learnFrom([]int64{3, 2, 0, 0}, 1, 0.1, false); !near(a.dense(4), []float64{0.66, 0.22, 0.06, 0.06}, 1e-4) {
		t.Errorf("got %v", a.dense(4))
	}
}

func checkUpdates[T table](t *rapid.T, tuned bool) {
	var a automaton[T]
	k := rapid.IntRange(2, 40).Draw(t, "k")
	alpha, beta := rapid.SampledFrom([]float64{1, 0.3, 0}).Draw(t, "alpha"), rapid.SampledFrom([]float64{0.1, 1, 0}).Draw(t, "beta")
	touched := map[int]bool{}
	for range 6 {
		votes, want := make([]int64, k), a.dense(k)
		for _, part := range rapid.SliceOfN(rapid.IntRange(0, k-1), 0, 30).Draw(t, "voters") {
			votes[part] += rapid.Int64Range(1, 9).Draw(t, "weight")
			touched[part] = true
		}
		a.learnFrom(votes, alpha, beta, tuned)
		plainUpdate(want, votes, alpha, beta, tuned)
		got, sum := a.dense(k), 0.0
		for _, p := range got {
			sum += p
		}
		if math.Abs(sum-1) > 3e-4 || slices.Min(got) < 0 {
			t.Fatalf("%v adds up to %v", got, sum)
		}
		if len(touched) <= len(a.entries) && !near(got, want, 5e-4) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestSparseAutomatonEqualsPlainOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkUpdates[[16]entry](t, rapid.Bool().Draw(t, "tuned")) })
	rapid.Check(t, func(t *rapid.T) { checkUpdates[[4]entry](t, true) })
}

func TestRouletteWheelFollowsTheProbabilities(t *testing.T) {
	var a automaton[[4]entry]
	a.learnFrom([]int64{0, 4, 0, 0, 3, 1}, 0.5, 0.5, true)
	const spins = 10000
	got := make([]float64, 6)
	for i := range spins {
		got[a.draw(6, float64(i)/spins)] += 1.0 / spins
	}
	if !near(got, a.dense(6), 3e-4) {
		t.Errorf("drew %v from %v", got, a.dense(6))
	}
}

func TestNormalizedPenalty(t *testing.T) {
	for _, c := range []struct {
		fills []float64
		tuned bool
		want  []float64
	}{
		{[]float64{0.9, 0.7}, false, []float64{0.25, 0.75}},
		{[]float64{1.2, 0.8, 0.6}, false, []float64{0, 0.4, 0.6}}, // shifted up by 0.2
		{[]float64{0.9, 0.7}, true, []float64{0.1, 0.3}},          // over 1, not 0.4
		{[]float64{1, 1}, false, []float64{0, 0}},
	} {
		slope, top := normalizedPenalty(c.fills, c.tuned)
		var got []float64
		for _, fill := range c.fills {
			got = append(got, slope*(top-fill))
		}
		if !near(got, c.want, 1e-12) {
			t.Errorf("π of %v is %v, want %v", c.fills, got, c.want)
		}
	}
}

func TestVotesNeedRoomOrTheOwnPart(t *testing.T) {
	votes, l := &tally.New(1, 3, 1)[0], newLearner(3, 1, 0.1, false)
	for part := range uint32(3) {
		votes.Add(part, 3)
	}
	// The own part 0 is full, and its three mutual edges have ŵ = 2 (eq. 13).
	if l.collect(votes, []uint8{0, 0, 1}, 0); !slices.Equal(l.signals, []signal{{0, 6}, {1, 0}, {2, 3}}) {
		t.Errorf("got %v", l.signals)
	}
	if l.boostHeaviest(boost(0.5, 16)); l.signals[0].weight != 12 || l.total != 15 {
		t.Errorf("got %v", l.signals)
	}
	if ownVote(0.1, 10) != 1 || ownVote(0.5, 10) != 5 {
		t.Error("the own vote is not max(1, 4t³·votes)")
	}
}
