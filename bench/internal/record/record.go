// Package record defines what an experiment plans and measures. Its JSON is the
// format of the experiment folder: add fields, and never rename one.
package record

import "strings"

// Names that the paper's claims and figures refer to.
const (
	Revolver = "revolver"
	Spinner  = "spinner"
	Hash     = "hash"
	Range    = "range"

	Paper = "paper"
	Tuned = "tuned"

	Sync  = "sync"
	Async = "async"
)

// A Method is an algorithm in one variant and one mode. Either may be empty.
type Method struct {
	Algorithm string `json:"algorithm"`
	Variant   string `json:"variant"`
	Mode      string `json:"mode"`
}

// String returns a label such as "revolver paper async".
func (m Method) String() string {
	label := m.Algorithm
	for _, word := range []string{m.Variant, m.Mode} {
		if word != "" {
			label += " " + word
		}
	}
	return label
}

// An Entry is a method as an experiment runs it.
type Entry struct {
	Method
	// Seeded says that the result varies with the seed. Other methods run once.
	Seeded   bool              `json:"seeded"`
	Settings map[string]string `json:"settings,omitempty"`
}

// A Graph describes one input.
type Graph struct {
	Name        string  `json:"name"`
	Source      string  `json:"source"`
	Kind        string  `json:"kind"`
	Fingerprint string  `json:"fingerprint"`
	Vertices    int     `json:"vertices"`
	Arcs        int64   `json:"arcs"`
	Density     float64 `json:"density"`
	Skew        float64 `json:"skew"`
}

// Is reports whether a word of the graph's kind begins with the given one.
func (g Graph) Is(kind string) bool {
	return strings.Contains(" "+strings.NewReplacer("(", " ", ",", " ").Replace(strings.ToLower(g.Kind)), " "+kind)
}

// A Plan is all that decides which runs an experiment holds.
type Plan struct {
	Graphs    []Graph `json:"graphs"`
	Entries   []Entry `json:"entries"`
	K         []int   `json:"k"` // ascending
	FirstSeed uint64  `json:"first_seed"`
	Runs      int     `json:"runs"`
	Epsilon   float64 `json:"epsilon"`
	Balance   string  `json:"balance"` // empty for each graph's default
	Workers   int     `json:"workers"` // 0 for all processors
	// Reading says by which rules the graphs are read. The first release left it 0.
	Reading int `json:"reading,omitempty"`
}

// CurrentReading is the Plan.Reading of a new experiment.
const CurrentReading = 2

// A Key names one run of a plan. Seed is 0 for a method that takes none.
type Key struct {
	Graph string `json:"graph"`
	Method
	K    int    `json:"k"`
	Seed uint64 `json:"seed"`
}

// Ks returns the numbers of parts that the graph has vertices enough for.
func (p *Plan) Ks(g Graph) []int {
	n := 0
	for n < len(p.K) && p.K[n] <= g.Vertices {
		n++
	}
	return p.K[:n]
}

// Keys lists the plan's runs in the order they are made. Methods take turns, so
// that a busy spell of the machine does not fall on one of them.
func (p *Plan) Keys() []Key {
	var keys []Key
	for _, g := range p.Graphs {
		for _, k := range p.Ks(g) {
			for i := range uint64(p.Runs) {
				for _, e := range p.Entries {
					if e.Seeded {
						keys = append(keys, Key{g.Name, e.Method, k, p.FirstSeed + i})
					} else if i == 0 {
						keys = append(keys, Key{g.Name, e.Method, k, 0})
					}
				}
			}
		}
	}
	return keys
}

// A Run is one partitioning and what it measured.
type Run struct {
	Key
	Origin  Origin `json:"origin"`
	Balance string `json:"balance"`
	Workers int    `json:"workers"`

	LocalEdges float64 `json:"local_edges"`
	Load       float64 `json:"max_normalized_load"`
	// Cap is the cap on a part, in the unit of Load.
	Cap      float64 `json:"cap"`
	EdgeCut  float64 `json:"edge_cut"`
	Balanced bool    `json:"balanced"`
	// Oversized says that one vertex outweighs the cap.
	Oversized bool    `json:"oversized"`
	Steps     int     `json:"steps"`
	Reason    string  `json:"stop_reason"`
	Seconds   float64 `json:"seconds"`
	Trace     []Point `json:"trace,omitempty"`
}

// A Point holds the metrics after one step.
type Point struct {
	Step       int     `json:"step"`
	LocalEdges float64 `json:"local"`
	Load       float64 `json:"load"`
}

// An Origin says what made a run, and where.
type Origin struct {
	Command string `json:"command"`
	Version string `json:"version"`
	Machine string `json:"machine"`
	Date    string `json:"date"`
}
