package link

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/mail"
)

// ExchangeMail sends other ranks their messages, and files those that come.
//
// A rank knows the owners of its ghosts only. A message to any other vertex, a
// stray, goes to that vertex's home rank, which sends it on.
func (l *Link[M]) ExchangeMail(box *mail.Box[M]) error {
	out, strays := l.remoteMessages(box)
	for _, forwarding := range []bool{false, true} {
		onward := make([][]mail.Envelope[M], l.size)
		anyStrays := false
		err := l.Exchange(func(rank int, w *codec.Writer) {
			codec.Write(w, strays)
			writeMessages(w, box, out[rank])
		}, func(ranks []*codec.Reader) {
			for _, r := range ranks {
				anyStrays = codec.Read[bool](r) || anyStrays
				for _, m := range readMessages(r, box) {
					if slot, ok := l.graph.Slot(m.To); ok && int(slot) < l.graph.Len() {
						box.Receive(m.From, slot, m.Message)
					} else {
						_, at := l.share.Home(m.To)
						onward[l.share.Directory[at]] = append(onward[l.share.Directory[at]], m)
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
func (l *Link[M]) remoteMessages(box *mail.Box[M]) (out [][]mail.Envelope[M], strays bool) {
	n := uint32(l.graph.Len())
	out = make([][]mail.Envelope[M], l.size)
	remote := box.TakeRemote(func(slot uint32, m M) {
		owner := l.share.GhostOwner[slot-n]
		out[owner] = append(out[owner], mail.Envelope[M]{To: l.share.Index[slot], Message: m})
	})
	for _, m := range combineStrays(box, remote) {
		if slot, ok := l.graph.Slot(m.To); ok {
			owner := l.share.GhostOwner[slot-n]
			out[owner] = append(out[owner], m)
		} else {
			home, _ := l.share.Home(m.To)
			out[home], strays = append(out[home], m), true
		}
	}
	return out, strays
}

func combineStrays[M any](box *mail.Box[M], all []mail.Envelope[M]) []mail.Envelope[M] {
	if box.Combine == nil {
		return all
	}
	slices.SortStableFunc(all, func(a, b mail.Envelope[M]) int { return cmp.Compare(a.To, b.To) })
	combined := all[:0]
	for _, m := range all {
		if last := len(combined) - 1; last >= 0 && combined[last].To == m.To {
			combined[last].Message = box.Combine(combined[last].Message, m.Message)
		} else {
			combined = append(combined, m)
		}
	}
	return combined
}

// A combinedMessage has no one sender, so it travels without.
type combinedMessage[M any] struct {
	To      uint32
	Message M
}

func writeMessages[M any](w *codec.Writer, box *mail.Box[M], batch []mail.Envelope[M]) {
	if box.Combine == nil {
		codec.WriteList(w, batch)
		return
	}
	short := make([]combinedMessage[M], len(batch))
	for i, m := range batch {
		short[i] = combinedMessage[M]{m.To, m.Message}
	}
	codec.WriteList(w, short)
}

func readMessages[M any](r *codec.Reader, box *mail.Box[M]) []mail.Envelope[M] {
	if box.Combine == nil {
		return codec.ReadList[mail.Envelope[M]](r, nil)
	}
	short := codec.ReadList[combinedMessage[M]](r, nil)
	batch := make([]mail.Envelope[M], len(short))
	for i, m := range short {
		batch[i] = mail.Envelope[M]{To: m.To, Message: m.Message}
	}
	return batch
}
