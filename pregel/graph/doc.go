// Package graph holds the immutable graph that vertex programs run on.
//
// A vertex has an id, which is the user's own number or name, and an index,
// which is that id's position: in numeric order where all ids are numbers, else
// in order of first appearance. Everything but input and output speaks in indexes.
//
// Make a graph with a [Builder], [FromEdges], [FromView] or package graphio.
//
// # On a cluster
//
// Each rank of a [Cluster] holds a share of the graph, which it numbers by slot.
// Its own vertices come first; they have rows and ids. Then come the ghosts,
// their neighbours on other ranks. Views hold slots, in ascending order of their
// index. In a whole graph, slot and index are the same.
package graph
