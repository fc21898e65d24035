package mail

import (
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// SaveFlags writes, at a barrier, who has mail, and what is held for the next phase.
func (b *Box[M]) SaveFlags(w *codec.Writer) {
	flags := make([]uint64, len(b.Has))
	for at := range flags {
		flags[at] = b.waiting(uint32(at))
	}
	codec.WriteSlice(w, flags)
	codec.WriteList(w, b.allHeld())
}

// LoadFlags reads what SaveFlags wrote, and returns each piece's flags.
func (b *Box[M]) LoadFlags(s *piece.Source) (flags [][]uint64) {
	flags = s.Bits(b.Has, piece.OfSlots)
	b.held = piece.Dealt[Envelope[M]](s)
	return flags
}

// SaveMessages writes the mail itself.
func (b *Box[M]) SaveMessages(w *codec.Writer) {
	codec.WriteSlice(w, b.combined)
	for at, queues := range b.queues {
		for slot := range (block.Mask{Block: uint32(at), Bits: b.Has[at]}).Slots() {
			codec.WriteList(w, queues[slot%64])
		}
	}
}

// LoadMessages reads what SaveMessages wrote.
func (b *Box[M]) LoadMessages(s *piece.Source, flags [][]uint64) {
	if b.Combine != nil {
		piece.Values(s, b.combined, piece.OfSlots, b.graph.Len())
		return
	}
	for p := range s.Pieces() {
		for at, bits := range flags[0] {
			for old := range (block.Mask{Block: uint32(at), Bits: bits}).Slots() {
				for _, m := range codec.ReadList[M](p.Reader, nil) {
					if slot := p.Here(old); s.Owns(slot) {
						b.store(slot, m)
					}
				}
			}
		}
		flags = flags[1:]
	}
}
