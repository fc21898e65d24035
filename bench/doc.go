// Package bench compares graph partitioners, as the experiment in the Revolver
// paper does, and writes a report.
//
// Describe an [Experiment] and give it to [Run]. [Builtin] returns our own
// algorithms as contenders, and any [partition.Partitioner] can stand beside
// them. [Describe] measures a graph as the paper's Table I does.
package bench
