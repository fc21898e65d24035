package schedule

import (
	"container/heap"

	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// An Alarm wakes the vertex in a slot when a phase starts.
type Alarm struct{ Slot, Phase uint32 }

// Alarms holds at most one alarm for each vertex. The zero value holds none.
type Alarms struct {
	due     []uint32 // each slot's phase, or 0
	byPhase map[uint32]*sleepers
	queue   queue
	recent  [256]*sleepers // spares most searches of byPhase
}

// sleepers lists the slots that wake in a phase, and some whose alarm has since been moved.
type sleepers struct {
	phase uint32
	slots []uint32
}

// A queue is a heap, the earliest phase first.
type queue []*sleepers

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].phase < q[j].phase }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(s any)        { *q = append(*q, s.(*sleepers)) }
func (q *queue) Pop() (last any)   { *q, last = (*q)[:len(*q)-1], (*q)[len(*q)-1]; return last }

// Set replaces the alarms of some of n vertices.
func (a *Alarms) Set(alarms []Alarm, n int) {
	if a.due == nil && len(alarms) > 0 {
		a.due, a.byPhase = make([]uint32, n), map[uint32]*sleepers{}
	}
	for _, alarm := range alarms {
		if a.due[alarm.Slot] == alarm.Phase {
			continue
		}
		s := &a.recent[uint8(alarm.Phase)]
		if *s == nil || (*s).phase != alarm.Phase {
			if *s = a.byPhase[alarm.Phase]; *s == nil {
				*s = &sleepers{phase: alarm.Phase}
				a.byPhase[alarm.Phase] = *s
				heap.Push(&a.queue, *s)
			}
		}
		a.due[alarm.Slot], (*s).slots = alarm.Phase, append((*s).slots, alarm.Slot)
	}
}

// Next returns the earliest phase with an alarm, or 0.
func (a *Alarms) Next() uint32 {
	for ; len(a.queue) > 0; a.pop() {
		for s := a.queue[0]; len(s.slots) > 0; s.slots = s.slots[1:] {
			if a.due[s.slots[0]] == s.phase {
				return s.phase
			}
		}
	}
	return 0
}

func (a *Alarms) pop() *sleepers {
	s := heap.Pop(&a.queue).(*sleepers)
	delete(a.byPhase, s.phase)
	a.recent[uint8(s.phase)] = nil
	return s
}

// Ring wakes the vertices whose phase has come.
func (a *Alarms) Ring(phase int, f *Frontier) {
	for len(a.queue) > 0 && int(a.queue[0].phase) <= phase {
		s := a.pop()
		for _, slot := range s.slots {
			if a.due[slot] == s.phase {
				a.due[slot] = 0
				f.WakeSlot(slot)
			}
		}
	}
}

// Save writes the alarms.
func (a *Alarms) Save(w *codec.Writer) {
	var all []Alarm
	for slot, phase := range a.due {
		if phase != 0 {
			all = append(all, Alarm{uint32(slot), phase})
		}
	}
	codec.WriteList(w, all)
}

// Load reads what Save wrote for n vertices.
func (a *Alarms) Load(s *piece.Source, n int) {
	for p := range s.Pieces() {
		for _, alarm := range codec.ReadList[Alarm](p.Reader, nil) {
			if alarm.Slot = p.Here(alarm.Slot); s.Owns(alarm.Slot) {
				a.Set([]Alarm{alarm}, n)
			}
		}
	}
}
