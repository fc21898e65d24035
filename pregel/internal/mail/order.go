package mail

import (
	"cmp"
	"slices"
)

// inOrder reports whether the senders of some runs, end to end, ascend.
func inOrder[M any](runs [][]Envelope[M]) bool {
	var last uint32
	for _, run := range runs {
		for i := range run {
			if run[i].From < last {
				return false
			}
			last = run[i].From
		}
	}
	return true
}

const digitBits = 11

// sortRuns empties some runs into one, which it sorts by sender, stably. That is a
// radix sort between two buffers.
func sortRuns[M any](runs [][]Envelope[M], buffers *[2][]Envelope[M]) []Envelope[M] {
	all := buffers[0][:0]
	for _, run := range runs {
		all = append(all, run...)
		clear(run)
	}
	if buffers[0] = all; len(all) < 1<<(digitBits-3) {
		slices.SortStableFunc(all, func(a, b Envelope[M]) int { return cmp.Compare(a.From, b.From) })
		return all
	}
	var used uint32
	for i := range all {
		used |= all[i].From
	}
	spare := slices.Grow(buffers[1][:0], len(all))[:len(all)]
	for shift := 0; used>>shift != 0; shift += digitBits {
		var starts [1<<digitBits + 1]int
		for i := range all {
			starts[all[i].From>>shift%(1<<digitBits)+1]++
		}
		for digit := range 1 << digitBits {
			starts[digit+1] += starts[digit]
		}
		for _, e := range all {
			at := &starts[e.From>>shift%(1<<digitBits)]
			spare[*at] = e
			*at++
		}
		all, spare = spare, all
	}
	clear(spare)
	buffers[0], buffers[1] = all, spare
	return all
}
