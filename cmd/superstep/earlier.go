package main

import (
	"fmt"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

// readEarlier puts --fixed and --from in spec, and returns how many vertices of
// the earlier partition are no longer in the graph.
func readEarlier(s *pregelcli.Session, g *graph.Graph, spec *partition.Spec) (vanished int, err error) {
	partial := graphio.PartitionOptions{Partial: true}
	if path := s.Flags.String("fixed"); path != "" {
		pins, err := graphio.ReadPartition(path, g, partial)
		if err != nil {
			return 0, err
		}
		if pins.Unknown > 0 {
			return 0, &graphio.ParseError{File: path, Line: pins.UnknownLine, Err: fmt.Errorf("the graph has no vertex %q to pin", pins.UnknownID)}
		}
		spec.Fixed = append([]uint32{}, pins.Labels...)
	}
	if path := s.Flags.String("from"); path != "" {
		earlier, err := graphio.ReadPartition(path, g, partial)
		if err != nil {
			return 0, err
		}
		spec.From, vanished = append([]uint32{}, earlier.Labels...), earlier.Unknown
		if kept, _, err := countMoves(g, spec.From, spec.From); err != nil {
			return 0, err
		} else if kept == 0 {
			return 0, fmt.Errorf("%s names no vertex of this graph", path)
		}
	}
	return vanished, nil
}

// countMoves counts the vertices that had a part, and those that now have another.
func countMoves(g *graph.Graph, before, after []uint32) (kept, moved int, err error) {
	var own [2]int
	for v, part := range before {
		if part != partition.Unassigned {
			own[0]++
			if part != after[v] {
				own[1]++
			}
		}
	}
	ranks, err := graph.Gather(g, [][2]int{own})
	for _, r := range ranks {
		kept, moved = kept+r[0], moved+r[1]
	}
	return kept, moved, err
}

func reportMoves(s *pregelcli.Session, p *partition.Problem, labels []uint32, vanished int) error {
	if p.Spec().From == nil {
		return nil
	}
	kept, moved, err := countMoves(p.Graph(), p.Spec().From, labels)
	share, added := float64(moved)/float64(kept), p.Graph().NumVertices()-kept
	s.Record("moved", share)
	s.Record("moved_vertices", moved)
	s.Record("new_vertices", added)
	s.Record("vanished_vertices", vanished)
	s.Say("moved", "%.2f%% of the earlier vertices (%d); %d are new, %d have vanished", 100*share, moved, added, vanished)
	return err
}
