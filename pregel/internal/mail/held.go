package mail

import "slices"

// keepHeld takes over what a step has sent to the next phase.
func (b *Box[M]) keepHeld(outboxes []outbox[M]) {
	before := b.keeps
	for _, p := range b.ports {
		if b.keeps, p.holds = b.keeps+p.holds, 0; len(p.held) > 0 {
			b.held, p.held = append(b.held, p.held...), p.held[:0]
		}
	}
	for i := 0; i < len(outboxes) && b.keeps > before; i++ {
		for bucket, run := range outboxes[i].held {
			if len(run) > 0 {
				b.kept[bucket], outboxes[i].held[bucket] = append(b.kept[bucket], run), run[len(run):]
			}
		}
	}
}

// Holds reports whether any message waits here for the next phase.
func (b *Box[M]) Holds() bool { return b.keeps+len(b.held) > 0 }

// allHeld returns the messages that wait for the next phase, addressed by index.
func (b *Box[M]) allHeld() []Envelope[M] {
	all := slices.Clone(b.held)
	for _, runs := range b.kept {
		for _, e := range slices.Concat(runs...) {
			all = append(all, Envelope[M]{e.From, b.graph.Index(e.To), e.Message})
		}
	}
	return all
}

// Held returns how many of the step's messages are for the next phase.
func (p *Port[M]) Held() int64 { return int64(p.holds + len(p.held)) }
