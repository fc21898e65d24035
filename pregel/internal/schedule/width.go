package schedule

import "math"

// A Width finds how wide the buckets should be. Narrow ones cost steps, and in
// wide ones a vertex computes again for each better message, which is waste. So
// it doubles the width after a bucket with little waste, and halves it as soon as
// there is much. It goes by totals alone, and so decides alike for any workers
// and ranks. Its layout is part of the checkpoint format.
type Width struct {
	// The bucket holds the priorities from Start to Start+Span.
	Start, Span float64
	// Work and Waste count from the last decision.
	Work, Waste int64
	// Free is the waste that does not count.
	Free int64
	// Halvings counts those in a row, since each halves once more than the last.
	Halvings int64
}

// Waste is little below the first share of the work, and much above the second.
const littleWaste, muchWaste = 8, 3

// freeWaste is what a bucket may waste in any case, to keep the steps few.
func freeWaste(vertices int) int64 { return int64(max(1<<11, vertices/256)) }

func (w *Width) limit() float64 { return w.Start + w.Span }

// Record takes the work of a step, and how much of it was waste.
func (w *Width) Record(work, waste int64) {
	w.Work, w.Waste = w.Work+work, w.Waste+waste
	if w.Waste > w.Work/muchWaste+w.Free {
		w.Halvings++
		w.Span, w.Work, w.Waste = math.Ldexp(w.Span, -int(min(w.Halvings, 1<<12))), 0, 0
	} else if w.Work > 256*w.Free { // A long calm must not hide a change.
		w.Work, w.Waste = w.Work/2, w.Waste/2
	}
}

func (w *Width) next(start float64) {
	if gap := start - w.Start; w.Halvings == 0 && w.Waste <= w.Work/littleWaste+w.Free/4 && gap <= math.MaxFloat64 {
		w.Span = min(max(2*w.Span, gap), math.MaxFloat64)
	}
	w.Start, w.Work, w.Waste, w.Halvings = start, 0, 0, 0
}
