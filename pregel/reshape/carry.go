package reshape

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// Forward carries a value for each old vertex to the new graph. A group starts
// with the value of its first member, and merge, if not nil, adds each of the
// others in the order of their indexes. An added vertex gets the zero value.
func Forward[T any](c *Change, values []T, merge func(group *T, member T)) ([]T, error) {
	if len(values) != len(c.To) {
		return nil, fmt.Errorf("Forward was given %d values for the %d vertices of the old graph", len(values), len(c.To))
	}
	slots, values, err := toGroups(c, values)
	merged, begun := make([]T, c.Graph.Len()), make([]bool, c.Graph.Len())
	for i, slot := range slots {
		switch {
		case slot == Dropped:
		case !begun[slot]:
			merged[slot], begun[slot] = values[i], true
		case merge != nil:
			merge(&merged[slot], values[i])
		}
	}
	return merged, err
}

// toGroups returns the values of the members of the groups held here, in the order
// of their indexes, each with its group's slot.
func toGroups[T any](c *Change, values []T) (slots []uint32, _ []T, err error) {
	if c.Graph.Cluster() == nil {
		return c.To, values, nil
	}
	type member struct {
		index, slot uint32
		value       T
	}
	var groups []uint32
	var members []member
	for slot, to := range c.To {
		if to != Dropped {
			groups, members = append(groups, to), append(members, member{index: c.indexes[slot], value: values[slot]})
		}
	}
	slots, members, err = spread.Deliver(c.Graph, groups, members)
	for i, slot := range slots {
		members[i].slot = slot
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.index, b.index) })
	values = make([]T, len(members))
	for i, m := range members {
		slots[i], values[i] = m.slot, m.value
	}
	return slots, values, err
}

// Back gives each old vertex the value of its group in the new graph. It writes
// them into old, or a new slice if that is nil, and returns it. A dropped vertex
// keeps what it has there.
func Back[T any](c *Change, values, old []T) ([]T, error) {
	if old == nil {
		old = make([]T, len(c.To))
	}
	if len(values) != c.Graph.Len() || len(old) != len(c.To) {
		return nil, fmt.Errorf("Back was given %d values for the %d vertices of the new graph, and %d for the %d of the old", len(values), c.Graph.Len(), len(old), len(c.To))
	}
	var wanted []uint32
	if c.Graph.Cluster() != nil {
		wanted = slices.DeleteFunc(slices.Clone(c.To), func(to uint32) bool { return to == Dropped })
	}
	value, err := spread.Fetch(c.Graph, wanted, func(slot uint32) T { return values[slot] })
	if err != nil {
		return nil, err
	}
	for slot, to := range c.To {
		if to != Dropped {
			old[slot] = value(to)
		}
	}
	return old, nil
}

// sumWeights fills in the new graph's vertex weights.
func (c *Change) sumWeights(old *graph.Graph, into []int64) error {
	weights, each := old.VertexWeights()
	column := make([]int64, old.Len())
	for i := range each {
		for v := range column {
			column[v] = weights[v*each+i]
		}
		sums, err := Forward(c, column, func(sum *int64, w int64) { *sum += w })
		if err != nil {
			return err
		}
		for v, sum := range sums {
			into[v*each+i] = sum
		}
	}
	return nil
}
