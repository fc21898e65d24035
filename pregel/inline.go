package pregel

import "context"

// The engine's generic code is compiled in the program's package, and can inline
// a function of an internal package there only if this package has inlined it
// too. So this package compiles a run of its own, which the linker drops.
var _ = func() {
	var v *Vertex[int, float64]
	var b *Block[int, float64]
	Run[int, float64](context.Background(), nil, nil, Options{})
	_, _, _, _ = RunningMin[float64](), LeastFirst[float64](), SumNeighbors(v), PriorityFunc[int](nil)
	for range NeighborSums(b) {
	}
}
