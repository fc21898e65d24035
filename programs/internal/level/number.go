package level

import "math"

// None is no vertex, cluster or part.
const None = math.MaxUint32

// A Choice is where clustering left a vertex. Clusters are named by vertices.
type Choice struct {
	Cluster uint32
	// Favorite is the cluster that it had most edges to, full or not, or None.
	Favorite uint32
}

// Number turns clusters into coarse vertices of at most maxLoad, splitting any
// that outgrew it. Vertices of different groups, if there are any, stay apart.
//
// If that leaves more than goal, vertices that found no room are merged with
// others that wanted the same cluster. This two-hop clustering is what shrinks
// a star, whose leaves have no edges between them.
func (l *Level) Number(choices []Choice, groups []uint32, maxLoad int64, goal int) Map {
	n := len(choices)
	sizes, clusters := make([]uint8, n), 0
	for _, c := range choices {
		if sizes[c.Cluster] == 0 {
			clusters++
		}
		sizes[c.Cluster] = min(2, sizes[c.Cluster]+1)
	}

	m := Map{To: make([]uint32, n)}
	loads := make([]int64, 1, clusters+1) // of the coarse vertices, which count from 1 here
	open := make([]uint32, n)             // the coarse vertex that each cluster is filling
	var openBeside []uint32               // and that its would-be members are
	isolated := map[uint32]*uint32{}
	if clusters > goal {
		openBeside = make([]uint32, n)
	}
	for v, c := range choices {
		slot, twoHop := &open[c.Cluster], clusters > goal && sizes[c.Cluster] == 1
		if twoHop && c.Favorite != None {
			slot = &openBeside[c.Favorite]
		} else if twoHop && l.Degree(uint32(v)) == 0 {
			var group uint32
			if groups != nil {
				group = groups[v]
			}
			if isolated[group] == nil {
				isolated[group] = new(uint32)
			}
			slot = isolated[group]
		}
		if load := l.Loads[v]; *slot == 0 || load > 0 && loads[*slot]+load > maxLoad && loads[*slot] > 0 {
			*slot, loads = uint32(len(loads)), append(loads, load)
		} else if loads[*slot] += load; twoHop {
			clusters--
		}
		m.To[v] = *slot - 1
	}
	m.Coarse = len(loads) - 1
	return m
}

// Key packs a cluster with its rating, so that the greatest key is the best
// cluster, ties falling at random by the salt, with no branch to mispredict.
//
// The rating is the weight of the edges to it over a size, which is its load
// plus the most that it may have. That keeps clusters even, and cuts less.
func Key(weight, size int64, cluster, salt uint32) uint64 {
	return uint64(math.Float32bits(float32(weight)/float32(size)))<<32 | uint64((cluster^salt)*scramble)
}

// FromKey returns the cluster in a Key.
func FromKey(key uint64, salt uint32) uint32 { return uint32(key)*unscramble ^ salt }

// These are inverses modulo 2^32.
const scramble, unscramble = 0x9e3779b1, 0x0e8b2f51
