// Package pregel runs vertex programs: the same small function at every vertex
// of a graph, in rounds called supersteps. A step is an algorithm's own unit,
// which may take several.
//
// A [Program] has a Compute method, and [Run] calls it for each active vertex.
// A vertex stays active until it votes to halt, and a message wakes it. It has
// three ways to talk:
//
//   - Messages, to any vertex or to all its neighbours, which a [Combiner] can
//     fold into one and a [Priority] can put in order.
//   - A published value, of which its neighbours read the latest, whether or
//     not it has halted.
//   - Aggregators ([Sum], [Count], [Aggregator]) and shared [Counters], which a
//     [Master] reads between supersteps to steer the run.
//
// A [Job] runs several programs as its stages, and may change the graph between them.
//
// The [Mode] decides when a write is seen, and the program does not change with
// it. Nor does it change when the graph is one rank's share of a larger one:
// every rank then calls Run, and the engine does the rest.
package pregel
