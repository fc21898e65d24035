// Package portion says how the part of a graph that one rank holds fits in the
// whole. A graph carries this where only the packages under pregel can reach
// it, so that the layout is no promise to users.
package portion

import (
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/memory"
)

// A Share numbers what it holds by slot: its own vertices, and then the ghosts.
type Share struct {
	// Cluster is a graph.Cluster.
	Cluster interface {
		Rank() int
		Size() int
		Exchange(out [][]byte) ([][]byte, error)
	}

	// The size of the whole graph.
	NumVertices       int
	NumArcs, NumEdges int64
	WeightsPerVertex  int

	// Index gives each slot's index. It ascends over the rank's own vertices,
	// and again over the ghosts.
	Index []uint32
	// GhostOwner gives each ghost's rank; the first ghost is at position 0.
	GhostOwner []int32
	// Directory gives the rank that owns each vertex whose [Share.Home] is
	// this rank, in ascending order of index.
	Directory []int32

	// The in view of a directed graph, which no rank can build alone.
	InOffsets []int64
	InTargets []uint32
	InWeights []float64
}

// Home returns the rank whose Directory lists the vertex, and where in it.
func (s *Share) Home(index uint32) (rank, position int) {
	run := HomeRun(s.NumVertices, s.Cluster.Size())
	return int(index) / run, int(index) % run
}

// HomeRun returns how many consecutive indexes each rank is home to.
func HomeRun(vertices, ranks int) int { return (vertices + ranks - 1) / ranks }

// Stored is what a snapshot of a whole graph holds beside its out-arcs.
type Stored struct {
	// In and Both have no offsets if they are not there.
	In, Both          assemble.Rows
	NumArcs, NumEdges int64
}

// A Pocket holds what a graph has that users do not set. Embedded in a type, it adds
// nothing that another package can see.
type Pocket struct {
	share          *Share
	stored         *Stored
	budget         *memory.Budget
	droppedWeights string
}

func (p *Pocket) pocket() *Pocket { return p }

type holder interface{ pocket() *Pocket }

// Of returns a graph's Share, or nil if the graph is whole.
func Of(graph holder) *Share { return graph.pocket().share }

// Attach makes the graph that is built from the attributes a share.
func Attach(attributes holder, s *Share) { attributes.pocket().share = s }

// DroppedWeights returns a clause that says how a graph came to lose its weights,
// if it has.
func DroppedWeights(graph holder) string { return graph.pocket().droppedWeights }

// NoteDroppedWeights sets that clause in a graph that no one uses yet.
func NoteDroppedWeights(graph holder, clause string) { graph.pocket().droppedWeights = clause }

// BudgetOf returns the budget for what is made from a graph, which may be nil.
func BudgetOf(graph holder) *memory.Budget { return graph.pocket().budget }

// SetBudget sets it in a graph that no one uses yet.
func SetBudget(graph holder, b *memory.Budget) { graph.pocket().budget = b }

// StoredIn returns what Store has set, or nil.
func StoredIn(attributes holder) *Stored { return attributes.pocket().stored }

// Store gives the graph that is built from the attributes its views and counts. They and
// its out-arcs must have been checked.
func Store(attributes holder, s *Stored) { attributes.pocket().stored = s }
