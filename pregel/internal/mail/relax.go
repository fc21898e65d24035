package mail

import (
	"math"
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
)

// relax is bound by cache misses and mispredicted branches, which also keep the
// misses from overlapping. So it works in passes over a batch of broadcasts, each
// with hardly a branch: it finds their rows, lists the edges of the short ones,
// keeps those that improve their target, and then makes the improvements.
const (
	relaxBatch = 64
	// A row of up to tinyRow edges is listed without a loop.
	tinyRow = 4
	// maxFound is how many edges of a longer row are looked at in one go.
	maxFound = 1 << 9
)

// A relaxation is a port's scratch space. A broadcast in it names its target.
type relaxation[M any] struct {
	rows  [relaxBatch]struct{ first, end int64 }
	edges [(relaxBatch + 1) * tinyRow]broadcast[M]
	found [2 * maxFound]broadcast[M]
	// touched adds up what is loaded only to bring it into the cache.
	touched uint32
}

func (l numberLoops[M]) relax(p *Port[M], broadcasts []broadcast[M], lo, span uint32, forward bool) {
	if p.scratch == nil {
		p.scratch = new(relaxation[M])
	}
	b, r, n := p.box, p.scratch, 0
	offsets, targets, weights := b.view.Offsets, b.view.Targets, b.view.Weights
	best := b.combined[min(int(lo), len(b.combined)):min(int(lo+span), len(b.combined))]
	if b.op == 0 {
		weights = nil
	}
	for len(broadcasts) > 0 {
		batch, touched := broadcasts[:min(relaxBatch, len(broadcasts))], r.touched
		for i, sent := range batch {
			first := offsets[sent.from]
			r.rows[i%relaxBatch].first, r.rows[i%relaxBatch].end = first, offsets[sent.from+1]
			if touched += targets[first]; weights != nil {
				touched += uint32(math.Float64bits(weights[first]))
			}
		}
		broadcasts, r.touched = broadcasts[len(batch):], touched

		listed, long := l.listTiny(r, b, batch)
		for _, e := range r.edges[:listed] {
			if at := uint(e.from - lo); at < uint(len(best)) {
				r.found[n%len(r.found)] = e
				n += better(l.fold, e.message, best[at])
			} else if forward {
				p.file(Envelope[M]{To: e.from, Message: e.message})
			}
		}
		for ; ; long &= long - 1 {
			if n >= maxFound {
				l.improve(p, r.found[:n])
				n = 0
			}
			if long == 0 {
				break
			}
			i := bits.TrailingZeros64(long)
			first, end := r.rows[i].first, r.rows[i].end
			if !forward && b.sorted && end-first > longRow {
				first, end = clip(b.view, first, end, lo, span)
			}
			for ; end-first > maxFound; first += maxFound {
				n += l.listRow(p, r.found[n:], best, lo, first, first+maxFound, batch[i].message, forward)
				l.improve(p, r.found[:n])
				n = 0
			}
			n += l.listRow(p, r.found[n:], best, lo, first, end, batch[i].message, forward)
		}
	}
	l.improve(p, r.found[:n])
}

// listTiny lists the edges of a batch's tiny rows, and returns their number, with
// a bit for each of the other rows.
func (l numberLoops[M]) listTiny(r *relaxation[M], b *Box[M], batch []broadcast[M]) (n int, long uint64) {
	targets, weights, op := b.view.Targets, b.view.Weights, b.op
	for i, sent := range batch {
		first, end := r.rows[i%relaxBatch].first, r.rows[i%relaxBatch].end
		if end-first > tinyRow || int(first)+tinyRow > len(targets) || op != 0 && (op != Add || weights == nil) {
			long |= 1 << (i % 64)
			continue
		}
		row, to, m := (*[tinyRow]uint32)(targets[first:]), (*[tinyRow]broadcast[M])(r.edges[n:]), sent.message
		to[0].from, to[1].from, to[2].from, to[3].from = row[0], row[1], row[2], row[3]
		if n += int(end - first); op == 0 {
			to[0].message, to[1].message, to[2].message, to[3].message = m, m, m, m
		} else {
			w := (*[tinyRow]float64)(weights[first:])
			to[0].message, to[1].message, to[2].message, to[3].message = m+M(w[0]), m+M(w[1]), m+M(w[2]), m+M(w[3])
		}
	}
	return n, long
}

// listRow lists the targets that a message improves along the entries [first, end).
// best has the range from lo on.
func (l numberLoops[M]) listRow(p *Port[M], found []broadcast[M], best []M, lo uint32, first, end int64, sent M, forward bool) (n int) {
	view, op := p.box.view, p.box.op
	row := view.Targets[first:end]
	switch {
	case forward || l.fold != Min || op == Multiply || op == Add && view.Weights == nil:
		for i, to := range row {
			m := sent
			if op != 0 {
				m = weighed(op, m, view.Weight(first+int64(i)))
			}
			if at := uint(to - lo); at < uint(len(best)) {
				found[n] = broadcast[M]{to, m}
				n += better(l.fold, m, best[at])
			} else if forward {
				p.file(Envelope[M]{To: to, Message: m})
			}
		}
	case op == Add:
		for i, w := range view.Weights[first:end][:len(row)] {
			if at, m := uint(row[i]-lo), sent+M(w); at < uint(len(best)) {
				found[n] = broadcast[M]{row[i], m}
				n += block.One(m < best[at])
			}
		}
	default:
		for _, to := range row {
			if at := uint(to - lo); at < uint(len(best)) {
				found[n] = broadcast[M]{to, sent}
				n += block.One(sent < best[at])
			}
		}
	}
	return n
}

// better is beats as 1 or 0.
func better[M Number](f Fold, a, b M) int {
	if f == Min {
		return block.One(a < b)
	}
	return block.One(a > b)
}

// improve delivers the messages that relax has found, each to the slot that it
// names. A slot may be there twice.
func (l numberLoops[M]) improve(p *Port[M], found []broadcast[M]) {
	best, has, n := p.box.combined, p.box.Has, len(p.Woken)
	woken := slices.Grow(p.Woken, len(found))[:n+len(found)]
	for _, f := range found {
		to := f.from
		best[to] = folded(l.fold, best[to], f.message)
		old := has[to/64]
		has[to/64], woken[n] = old|1<<(to%64), to/64
		n += block.One(old == 0)
	}
	p.Woken = woken[:n]
}

// clip narrows the entries [first, end) of a sorted row to span slots from lo.
func clip(view *graph.View, first, end int64, lo, span uint32) (int64, int64) {
	row := view.Targets[first:end]
	if row[len(row)-1] >= lo+span {
		row = row[:below(row, lo+span)]
	}
	if end = first + int64(len(row)); len(row) > 0 && row[0] < lo {
		first += int64(below(row, lo))
	}
	return first, end
}

// below counts the elements of a sorted row that are less than x, without a
// branch that depends on them.
func below(row []uint32, x uint32) (n int) {
	for size := len(row); size > 1; size -= size / 2 {
		n += size / 2 & -block.One(row[n+size/2-1] < x)
	}
	return n + block.One(row[n] < x)
}
