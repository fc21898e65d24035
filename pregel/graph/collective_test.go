package graph_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/localcluster"
)

func TestCollectives(t *testing.T) {
	const list = "0 1\n1 2\n2 3\n3 0\n4 1\n5 6\n6 2\n"
	for _, size := range []int{1, 3, 9} {
		err := localcluster.Run(size, func(c graph.Cluster) error {
			g, _, err := graphio.Read(t.Context(), strings.NewReader(list), "list", graphio.Options{Cluster: c})
			if err != nil {
				return err
			}
			var indexes []uint32
			for slot := range uint32(g.NumSlots()) {
				indexes = append(indexes, g.Index(slot))
				if back, ok := g.Slot(g.Index(slot)); !ok || back != slot {
					return fmt.Errorf("slot %d comes back as %d", slot, back)
				}
			}
			own := indexes[:g.Len()]
			if got, err := graph.WithGhosts(g, own); err != nil || !slices.Equal(got, indexes) {
				return fmt.Errorf("WithGhosts gave %v, %v; want %v", got, err, indexes)
			}
			all, err := graph.Gather(g, own)
			if all = slices.Sorted(slices.Values(all)); err != nil || !slices.Equal(all, []uint32{0, 1, 2, 3, 4, 5, 6}) {
				return fmt.Errorf("Gather gave %v, %v", all, err)
			}
			if _, err := graph.Gather(g, []string{"a"}); size > 1 && err == nil {
				return fmt.Errorf("a string crossed ranks")
			}
			return nil
		})
		if err != nil {
			t.Errorf("%d ranks: %v", size, err)
		}
	}
}
