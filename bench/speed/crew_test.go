package speed

import (
	"runtime"
	"sync/atomic"
)

// A crew runs the baselines' parallel loops. Its workers spin between loops, as
// OpenMP's do, so that a short loop does not pay for starting goroutines.
type crew struct {
	size int
	job  atomic.Pointer[job]
}

type job struct {
	body       func(worker, lo, hi int)
	n, grain   int
	next, done atomic.Int64
}

// withCrew calls f with a crew of the given size.
func withCrew(size int, f func(*crew)) {
	c := &crew{size: size}
	var over atomic.Bool
	defer over.Store(true)
	for w := 1; w < size; w++ {
		go func() {
			var last *job
			for spins := 0; !over.Load(); spins++ {
				if j := c.job.Load(); j != last {
					last = j
					j.work(w)
				} else if spins%4096 == 0 {
					runtime.Gosched()
				}
			}
		}()
	}
	f(c)
}

func (j *job) work(worker int) {
	done := 0
	for lo := int(j.next.Add(int64(j.grain))) - j.grain; lo < j.n; lo = int(j.next.Add(int64(j.grain))) - j.grain {
		hi := min(lo+j.grain, j.n)
		j.body(worker, lo, hi)
		done += hi - lo
	}
	j.done.Add(int64(done))
}

// each covers [0, n) with calls of body. Up to serial, the caller does it alone.
func (c *crew) each(n, serial int, body func(worker, lo, hi int)) {
	if n <= serial || c.size == 1 {
		body(0, 0, n)
		return
	}
	j := &job{body: body, n: n, grain: max(64, n/(32*c.size))}
	c.job.Store(j)
	for j.work(0); j.done.Load() < int64(n); {
	}
}
