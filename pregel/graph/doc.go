// Package graph holds the immutable graph that vertex programs run on.
//
// A vertex has an id, which is the user's own number or name, and an index,
// which is the rank of that id: numeric order where all ids are numbers, else
// order of first appearance. Everything but input and output speaks in indexes.
//
// Make a graph with a [Builder], with [FromView], or with package graphio.
package graph
