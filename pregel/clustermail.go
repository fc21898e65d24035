package pregel

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/internal/codec"
)

// exchangeMessages sends other ranks their messages, and files those that come.
//
// A rank knows the owners of its ghosts only. A message to any other vertex, a
// stray, goes to that vertex's home rank, which sends it on.
func (e *engine[S, M]) exchangeMessages() error {
	l := e.link
	out, strays := e.remoteMessages()
	for _, forwarding := range []bool{false, true} {
		onward := make([][]envelope[M], l.size)
		anyStrays := false
		err := l.exchange(func(rank int, w *codec.Writer) {
			codec.Write(w, strays)
			e.writeMessages(w, out[rank])
		}, func(ranks []*codec.Reader) {
			for _, r := range ranks {
				anyStrays = codec.Read[bool](r) || anyStrays
				for _, m := range e.readMessages(r) {
					if slot, ok := e.graph.Slot(m.to); ok && int(slot) < e.graph.Len() {
						e.latecomers.toSlot(m.from, slot, m.message)
					} else {
						_, at := l.Home(m.to)
						onward[l.Directory[at]] = append(onward[l.Directory[at]], m)
					}
				}
			}
		})
		if err != nil || !anyStrays || forwarding {
			return err
		}
		out = onward
	}
	return nil
}

// remoteMessages collects the messages that leave this rank, by where they go
// first, and reports whether any is a stray.
func (e *engine[S, M]) remoteMessages() (out [][]envelope[M], strays bool) {
	l, n := e.link, uint32(e.graph.Len())
	out = make([][]envelope[M], l.size)
	inbox := make([]M, 1)
	for block := n / 64; int(block) < len(e.box.has); block++ {
		ghosts := marked{block, e.box.has[block]}
		if block == n/64 {
			ghosts.bits &^= 1<<(n%64) - 1
		}
		e.box.has[block] &^= ghosts.bits
		for slot := range ghosts.slots() {
			e.box.take(slot, &inbox)
			owner := l.GhostOwner[slot-n]
			out[owner] = append(out[owner], envelope[M]{to: l.Index[slot], message: inbox[0]})
		}
	}

	// Held messages are older than the step's own, so they go first.
	remote := e.latecomers.out.remote
	e.latecomers.out.remote = nil
	for i := range e.chunks {
		remote = append(remote, e.outboxes[i].remote...)
		e.outboxes[i].remote = nil
	}
	for _, m := range e.combineStrays(remote) {
		if slot, ok := e.graph.Slot(m.to); ok {
			owner := l.GhostOwner[slot-n]
			out[owner] = append(out[owner], m)
		} else {
			home, _ := l.Home(m.to)
			out[home], strays = append(out[home], m), true
		}
	}
	return out, strays
}

func (e *engine[S, M]) combineStrays(all []envelope[M]) []envelope[M] {
	if e.box.combine == nil {
		return all
	}
	slices.SortStableFunc(all, func(a, b envelope[M]) int { return cmp.Compare(a.to, b.to) })
	combined := all[:0]
	for _, m := range all {
		if last := len(combined) - 1; last >= 0 && combined[last].to == m.to {
			combined[last].message = e.box.combine(combined[last].message, m.message)
		} else {
			combined = append(combined, m)
		}
	}
	return combined
}

// A combinedMessage has no one sender, so it travels without.
type combinedMessage[M any] struct {
	to      uint32
	message M
}

func (e *engine[S, M]) writeMessages(w *codec.Writer, batch []envelope[M]) {
	if e.box.combine == nil {
		codec.WriteList(w, batch)
		return
	}
	short := make([]combinedMessage[M], len(batch))
	for i, m := range batch {
		short[i] = combinedMessage[M]{m.to, m.message}
	}
	codec.WriteList(w, short)
}

func (e *engine[S, M]) readMessages(r *codec.Reader) []envelope[M] {
	if e.box.combine == nil {
		return codec.ReadList[envelope[M]](r, nil)
	}
	short := codec.ReadList[combinedMessage[M]](r, nil)
	batch := make([]envelope[M], len(short))
	for i, m := range short {
		batch[i] = envelope[M]{to: m.to, message: m.message}
	}
	return batch
}
