package main

import (
	"github.com/superstep/superstep/pregel/graph"
)

// rows is the caller's graph, whose vertices and entries count from base.
type rows struct {
	xadj, adjncy, adjwgt []idx
	base                 idx
}

func (a arguments) rows() (r rows, err error) {
	n := *a.nvtxs
	r = rows{xadj: array(a.xadj, int(n)+1), base: a.option(optNumbering, 0)}
	if r.xadj[0] != r.base {
		return r, refuse("xadj[0] is %d, but METIS_OPTION_NUMBERING is %d", r.xadj[0], r.base)
	}
	for v := range n {
		if r.xadj[v+1] < r.xadj[v] {
			return r, refuse("xadj[%d] is less than xadj[%d]", v+1, v)
		}
	}
	entries := int(r.xadj[n] - r.base)
	if r.adjncy, r.adjwgt = array(a.adjncy, entries), array(a.adjwgt, entries); len(r.adjncy) < entries {
		return r, refuse("adjncy is NULL")
	}
	for i, u := range r.adjncy {
		if u < r.base || u-r.base >= n {
			return r, refuse("adjncy[%d] is %d, which is no vertex", i, u)
		} else if r.adjwgt != nil && r.adjwgt[i] < 0 {
			return r, refuse("adjwgt[%d] is negative", i)
		}
	}
	return r, nil
}

func (r rows) each(yield func(graph.Edge) bool) {
	for v := range len(r.xadj) - 1 {
		for i := r.xadj[v] - r.base; i < r.xadj[v+1]-r.base; i++ {
			e := graph.Edge{From: uint32(v), To: uint32(r.adjncy[i] - r.base), Weight: 1}
			if r.adjwgt != nil {
				e.Weight = float64(r.adjwgt[i])
			}
			if !yield(e) {
				return
			}
		}
	}
}

// graph copies the rows. Callers do pass loops, repeats, and edges that only one end
// lists. Unless the two ends' lists hash alike, each entry counts as an arc.
func (r rows) graph() (*graph.Graph, error) {
	var surplus uint64
	var o graph.BuildOptions
	for e := range r.each {
		hash := (uint64(min(e.From, e.To))<<32 | uint64(max(e.From, e.To))) * 0x9e3779b97f4a7c15
		hash = (hash ^ hash>>32 + uint64(e.Weight)) * 0xd6e8feb86659fd93
		if hash ^= hash >> 32; e.From < e.To {
			surplus += hash
		} else if e.From > e.To {
			surplus -= hash
		}
		o.Weighted = o.Weighted || e.Weight != 1
	}
	o.Undirected = surplus == 0
	edges := make([]graph.Edge, 0, len(r.adjncy)/2)
	for e := range r.each {
		if e.From < e.To || !o.Undirected {
			edges = append(edges, e)
		}
	}
	return graph.FromEdges(len(r.xadj)-1, edges, o)
}

// cut counts as METIS does: half the weight of the entries that cross.
func (r rows) cut(labels []uint32) (cut float64) {
	for e := range r.each {
		if labels[e.From] != labels[e.To] {
			cut += e.Weight / 2
		}
	}
	return cut
}
