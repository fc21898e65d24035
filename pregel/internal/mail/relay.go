package mail

import (
	"math"
	"sync"
)

// A Relay passes mail between workers that have no barrier. Each owns a range of
// slots for the whole run, and hands what it has for others over in parcels,
// under one lock for many messages.
//
// A worker counts as busy until it waits with nothing to do, and again from when
// a parcel is left for it. So the run is over exactly when none is busy.
type Relay[M any] struct {
	box *Box[M]
	// starts has the first slot of each worker's range.
	starts []uint32

	mu      sync.Mutex
	inboxes []inbox[M]
	busy    int
	closed  bool
}

type inbox[M any] struct {
	parcels []parcel[M]
	idle    bool
	filled  sync.Cond
}

// A parcel's broadcasts are shared by all workers.
type parcel[M any] struct {
	envelopes  []Envelope[M]
	broadcasts []broadcast[M]
}

// NewRelay opens a port for each range, given where each starts.
func (b *Box[M]) NewRelay(starts []uint32) *Relay[M] {
	r := &Relay[M]{box: b, starts: starts, inboxes: make([]inbox[M], len(starts)), busy: len(starts)}
	for w, lo := range starts {
		r.inboxes[w].filled.L = &r.mu
		p := b.ports[w]
		if p.Open(w, lo, append(starts[w+1:len(starts):len(starts)], math.MaxUint32)[0], AtOnce); b.loops != nil && len(starts) > 1 {
			p.shortRow = int64(longRow / 4 * len(starts))
		}
	}
	return r
}

// Trade hands over what a worker has sent, and delivers what has come for it. If
// the worker is idle, it first waits for something to come. It returns false
// once the run is over.
func (r *Relay[M]) Trade(worker int, idle bool) bool {
	p := r.box.ports[worker]
	out := r.pack(p)
	r.mu.Lock()
	for w, parcel := range out {
		if in := &r.inboxes[w]; parcel.envelopes != nil || parcel.broadcasts != nil {
			if in.parcels = append(in.parcels, parcel); in.idle {
				in.idle, r.busy = false, r.busy+1
				in.filled.Signal()
			}
		}
	}
	own := &r.inboxes[worker]
	if idle && own.parcels == nil {
		if own.idle, r.busy = true, r.busy-1; r.busy == 0 {
			r.close()
		}
		for own.idle && !r.closed {
			own.filled.Wait()
		}
	}
	parcels, closed := own.parcels, r.closed
	own.parcels = nil
	r.mu.Unlock()
	for _, parcel := range parcels {
		p.putAll(parcel.envelopes)
		p.push(parcel.broadcasts, p.lo, p.span)
	}
	return !closed
}

// pack returns a parcel for each worker, or none if the port has nothing to hand over.
func (r *Relay[M]) pack(p *Port[M]) []parcel[M] {
	if p.last = 0; p.filed == 0 && len(p.broadcasts) == 0 {
		return nil
	}
	out := make([]parcel[M], len(r.starts))
	for i, bucket := range p.out.buckets {
		for _, e := range bucket {
			to := &out[below(r.starts, e.To+1)-1].envelopes
			if *to == nil {
				*to = make([]Envelope[M], 0, p.filed/max(1, len(out)-1)+1)
			}
			*to = append(*to, e)
		}
		clear(bucket)
		p.out.buckets[i] = bucket[:0]
	}
	broadcasts := append([]broadcast[M](nil), p.broadcasts...)
	for w := range out {
		out[w].broadcasts = broadcasts
	}
	p.filed, p.broadcasts, p.arcs = 0, p.broadcasts[:0], 0
	return out
}

// Close ends the run for all workers.
func (r *Relay[M]) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.close()
}

func (r *Relay[M]) close() {
	r.closed = true
	for w := range r.inboxes {
		r.inboxes[w].filled.Signal()
	}
}
