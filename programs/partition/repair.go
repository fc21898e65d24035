package partition

import "github.com/superstep/superstep/programs/internal/repair"

// Repair changes labels, at little cost in local edges, so that no part is
// empty, over a cap or under a floor, and joins stray pieces if [Spec.Connected]
// says so. It uses single moves, chains of moves through full
// parts, and swaps. Pinned vertices stay where they are.
//
// With one load, it keeps the cap whenever placing the vertices heaviest first into the
// lightest part would keep it. Where it finds no way to, it spares the cut: a
// part may then pass what that placing reaches by 3% of the cap. The result
// does not depend on how the graph is spread over ranks.
func (p *Problem) Repair(labels []uint32) (err error) {
	if err := p.checkLabels(labels); err != nil {
		return err
	}
	posed := p.pose()
	if err := repair.Balance(posed, labels); err != nil || !p.spec.Connected {
		return err
	}
	return repair.Connect(posed, labels)
}

func (p *Problem) pose() repair.Problem { return repair.Pose(p.graph, p.loads, p.spec.Fixed) }
