package generate

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"math/rand/v2"
)

// PlantedOptions describes a [Planted] graph.
type PlantedOptions struct {
	Vertices int
	// Communities is their number. Each needs at least two vertices.
	Communities int
	// Degree is the number of arcs drawn from each vertex, at least 1. If it is
	// fractional, that is their mean.
	Degree float64
	// Mixing is the probability that an arc leaves its community.
	Mixing float64
	Seed   uint64

	_ struct{}
}

// Planted returns a directed graph whose vertices fall in communities of equal
// size, give or take one. An arc's target is uniform inside or outside the
// community of its source, and never the source itself. The ids are shuffled,
// so that they tell nothing of the communities, and all of them appear.
func Planted(o PlantedOptions) (*Source, error) {
	if err := checkVertices(o.Vertices); err != nil {
		return nil, err
	}
	switch {
	case o.Communities < 2 || o.Communities > o.Vertices/2:
		return nil, fmt.Errorf("the number of communities must be from 2 to half of the %d vertices, got %d", o.Vertices, o.Communities)
	case !(o.Degree >= 1):
		return nil, fmt.Errorf("the degree must be at least 1, got %g", o.Degree)
	case !(o.Mixing >= 0 && o.Mixing <= 1):
		return nil, fmt.Errorf("the mixing must be from 0 to 1, got %g", o.Mixing)
	}
	arcs, err := arcCount(o.Vertices, o.Degree)
	if err != nil {
		return nil, err
	}
	p := &planted{
		n: uint64(o.Vertices), groups: uint64(o.Communities), arcs: uint64(arcs),
		mixing: o.Mixing, ids: newShuffle(o.Vertices, o.Seed),
	}
	return &Source{ids: o.Vertices, seed: o.Seed, blocks: blocksFor(arcs, blockArcs), draw: p.draw, community: p.communities}, nil
}

// planted numbers the vertices community after community, before the shuffle.
type planted struct {
	n, groups, arcs uint64
	mixing          float64
	ids             *shuffle
}

func (p *planted) group(v uint64) uint64 { return v * p.groups / p.n }

func (p *planted) first(group uint64) uint64 { return (group*p.n + p.groups - 1) / p.groups }

func (p *planted) draw(dst []arc, block int64, random *rand.PCG) []arc {
	begin := uint64(block) * blockArcs
	var from uint32
	var last, first, size uint64
	for i := begin; i < min(begin+blockArcs, p.arcs); i++ {
		hi, lo := bits.Mul64(i, p.n)
		v, _ := bits.Div64(hi, lo, p.arcs)
		if i == begin || v != last {
			group := p.group(v)
			last, from, first = v, p.ids.of(v), p.first(group)
			size = p.first(group+1) - first
		}
		var to uint64
		if chance(random, p.mixing) {
			if to = below(random, p.n-size); to >= first {
				to += size
			}
		} else if to = first + below(random, size-1); to >= v {
			to++
		}
		dst = append(dst, arc{from, p.ids.of(to)})
	}
	return dst
}

func (p *planted) communities() []uint32 {
	labels := make([]uint32, p.n)
	for v := range p.n {
		labels[p.ids.of(v)] = uint32(p.group(v))
	}
	return labels
}

// Communities returns the community, from 0, of each id of a [Planted] graph.
// It returns nil for any other.
func (s *Source) Communities() []uint32 {
	if s.community == nil {
		return nil
	}
	return s.community()
}

// WriteCommunities writes [Source.Communities] as a partition file, with one
// "id<TAB>community" line for each vertex.
func (s *Source) WriteCommunities(w io.Writer) error {
	labels := s.Communities()
	if labels == nil {
		return errors.New("only a planted graph has communities")
	}
	out := bufio.NewWriterSize(w, 1<<16)
	for id, label := range labels {
		if _, err := out.Write(appendLine(out.AvailableBuffer(), uint32(id), label)); err != nil {
			return err
		}
	}
	return out.Flush()
}
