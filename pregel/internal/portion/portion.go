// Package portion says how the part of a graph that one rank holds fits in the
// whole. A graph carries this where only the packages under pregel can reach
// it, so that the layout is no promise to users.
package portion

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

// A Pocket holds a Share or none, and a note. Embedded in a type, it adds nothing that
// another package can see.
type Pocket struct {
	share          *Share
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
