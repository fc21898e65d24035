// Package partition holds what graph partitioners share: the [Problem], the
// [Partitioner] interface, the metrics, and the repair that keeps the cap. The
// two trivial partitioners, [Hash] and [Range], are here too.
//
// A partition gives each vertex one of k parts. It is good if few edges join
// different parts, and balanced if no part's load is over the cap
//
//	C = max((1+ε)·total/k, ⌈total/k⌉)
//
// All of it also works on one rank's share of a graph, if every rank makes the
// same calls.
package partition
