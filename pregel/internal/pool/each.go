package pool

import "runtime"

// Workers returns n, or the number of processors if n is 0 or more than that.
func Workers(n int) int {
	if procs := runtime.GOMAXPROCS(0); n <= 0 || n > procs {
		return procs
	}
	return n
}

// Each is [Pool.Run] on a pool of its own, of [Workers] workers.
func Each(tasks, workers int, do func(worker, task int)) {
	p := New(min(Workers(workers), max(1, tasks)))
	defer p.Close()
	p.Run(tasks, true, do)
}
