package partition

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// DefaultEpsilon is the paper's allowance over an even load.
const DefaultEpsilon = 0.05

// Unassigned stands in a list of labels for a vertex that has no part.
const Unassigned = math.MaxUint32

// A Balance says what a vertex's load is. Several, with commas between them, are
// all balanced at once. The zero value means [ByWeights] where there are vertex
// weights, and otherwise [ByEdges].
type Balance string

const (
	ByEdges    Balance = "edges"    // its out-degree
	ByVertices Balance = "vertices" // 1
	ByWeights  Balance = "weights"  // each of its weights
)

// MaxLoads is the most loads that a problem can balance.
const MaxLoads = 64

// ParseBalance reads "edges", "vertices", "weights", a list of those, or "" for
// the default.
func ParseBalance(name string) (Balance, error) {
	list := Balance(name).list()
	for i, b := range list {
		if b != ByEdges && b != ByVertices && b != ByWeights {
			return "", fmt.Errorf("unknown balance %q: use edges, vertices or weights, or several with commas between them", b)
		} else if slices.Contains(list[:i], b) {
			return "", fmt.Errorf("the balance names %s twice", b)
		}
	}
	return Balance(name), nil
}

func (b Balance) list() (list []Balance) {
	for name := range strings.SplitSeq(string(b), ",") {
		if b != "" {
			list = append(list, Balance(strings.TrimSpace(name)))
		}
	}
	return list
}

// A Weight is a load that the caller gives.
type Weight struct {
	Name string
	// Values has the load of each vertex held here.
	Values []int64
	// Epsilon and Targets, if not nil, take the place of the [Spec]'s for this load.
	Epsilon *float64
	Targets []float64

	_ struct{}
}

// A Variant picks among the forms of a published algorithm.
type Variant string

const (
	Annealed Variant = "annealed" // its idea in a method of our own, which cuts the least
	Tuned    Variant = "tuned"    // the paper's equations, as good as we can make them
	Paper    Variant = "paper"    // as the paper measured it
)

// A Spec says what partition is wanted.
type Spec struct {
	K int
	// Epsilon is how far a part's load may exceed its share; see [DefaultEpsilon].
	Epsilon float64
	Balance Balance
	// Weights, if not nil, take the place of the graph's vertex weights. They are
	// balanced beside whatever Balance names.
	Weights []Weight
	// MinShare is the fraction of its share that each part must at least hold.
	MinShare float64
	// Connected asks for each part to be one piece, as far as the balance allows.
	Connected bool
	// Targets gives each part's share of the load, and if nil they are equal.
	// Shares below 1 are fractions and must add up to 1; if any is larger,
	// they are all proportions.
	Targets []float64
	// Fixed pins each vertex held here to a part, or is [Unassigned]. It may be nil.
	Fixed []uint32
	// From is an earlier partition to start from and stay near, or nil. A
	// vertex that is [Unassigned] starts where its neighbours are. It may have
	// more or fewer parts than K; see [Problem.Start].
	From []uint32

	_ struct{}
}

// Check reports what is wrong with a Spec whatever the graph.
func (s Spec) Check() error {
	if s.K < 1 {
		return fmt.Errorf("k is %d, but there must be at least 1 part", s.K)
	}
	if !(s.Epsilon >= 0) || math.IsInf(s.Epsilon, 0) {
		return fmt.Errorf("epsilon is %v, but must be a finite number, 0 or more", s.Epsilon)
	}
	if !(s.MinShare >= 0 && s.MinShare <= 1) {
		return fmt.Errorf("the least share is %v, but must be a fraction from 0 to 1", s.MinShare)
	}
	for _, w := range s.Weights {
		if err := s.of(w).Check(); err != nil {
			return fmt.Errorf("for the load %s: %w", w.Name, err)
		}
	}
	if _, err := ParseBalance(string(s.Balance)); err != nil || s.Targets == nil {
		return err
	}
	if len(s.Targets) != s.K {
		return fmt.Errorf("there are %d targets for %d parts", len(s.Targets), s.K)
	}
	for part, t := range s.Targets {
		if !(t > 0) {
			return fmt.Errorf("the target of part %d is %v, but no part may be empty", part, t)
		}
	}
	// The tolerance lets three thirds be written 0.33.
	switch total := sum(s.Targets); {
	case math.IsInf(total, 0):
		return errors.New("the targets are too large to add up")
	case slices.Max(s.Targets) < 1 && math.Abs(total-1) > 0.0101:
		return fmt.Errorf("the targets are fractions that add up to %.4g, not 1", total)
	}
	return nil
}

// of returns the Spec that holds for one load.
func (s Spec) of(w Weight) Spec {
	if s.Weights = nil; w.Epsilon != nil {
		s.Epsilon = *w.Epsilon
	}
	if w.Targets != nil {
		s.Targets = w.Targets
	}
	return s
}

func sum[T int64 | float64](terms []T) (total T) {
	for _, x := range terms {
		total += x
	}
	return total
}
