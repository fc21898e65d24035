package bisect

import (
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/tally"
)

// smallEnough is the number of vertices at which coarsening ends.
const smallEnough = 60

// A workspace is one worker's scratch space.
type workspace struct {
	random  *rand.Rand
	tallies []tally.Tally
	fm
}

type score struct {
	overload, cut float64
}

func (s score) better(than score) bool {
	return s.overload < than.overload || s.overload == than.overload && s.cut < than.cut
}

type bisection struct {
	sides []uint8
	score
}

func (ws *workspace) bisect(l *level.Level, g budget.Bounds, tries int) bisection {
	if l.Len() > smallEnough {
		if m := ws.cluster(l); m.Coarse < l.Len()*9/10 {
			sides := level.Project(m, ws.bisect(pregel.Must(l.Contract(m, 1, false)), g.Loosened(m.Coarse), tries).sides)
			ws.start(l, g, sides)
			return bisection{sides, ws.improve()}
		}
	}
	var best bisection
	sides := make([]uint8, l.Len())
	for try := range tries {
		ws.grow(l, g, sides, uint8(try%2), ws.random)
		if s := ws.improve(); try == 0 || s.better(best.score) {
			best = bisection{append(best.sides[:0], sides...), s}
		}
	}
	return best
}

// A cluster weighs at most so many mean vertices, and so many make the whole.
const maxGrowth, minClusters = 4, 24

// cluster is one round of size-constrained label propagation in random order.
func (ws *workspace) cluster(l *level.Level) level.Map {
	n := l.Len()
	if ws.tallies == nil || len(ws.tallies[0].Weight) < n {
		ws.tallies = tally.New(1, n, 1)
	}
	total := float64(l.TotalLoad())
	maxLoad := int64(min(maxGrowth*total/float64(n), total/minClusters)) + 1
	t, loads := &ws.tallies[0], slices.Clone(l.Loads)
	clusters, choices := make([]uint32, n), make([]level.Choice, n)
	joined := make([]bool, n)
	for v := range clusters {
		clusters[v] = uint32(v)
	}
	order := slices.Clone(clusters)
	ws.random.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
	for _, v := range order {
		choices[v] = level.Choice{Cluster: v, Favorite: level.None}
		if joined[v] {
			continue
		}
		t.Start()
		l.Tally(t, v, clusters)
		salt, load := ws.random.Uint32(), l.Loads[v]
		var best, favorite uint64
		for _, c := range t.Labels() {
			key := level.Key(t.Weight[c], loads[c]+maxLoad, c, salt)
			if t.Weight[c] = 0; l.Pins != nil && l.Pins[c] != l.Pins[v] {
				continue
			}
			if favorite = max(favorite, key); loads[c]+load > maxLoad {
				key = 0
			}
			best = max(best, key)
		}
		if best != 0 {
			c := level.FromKey(best, salt)
			clusters[v], choices[v].Cluster, joined[c] = c, c, true
			loads[c] += load
		} else if favorite != 0 {
			choices[v].Favorite = level.FromKey(favorite, salt)
		}
	}
	return l.Number(choices, l.Pins, maxLoad, n*2/3)
}
