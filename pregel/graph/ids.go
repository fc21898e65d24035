package graph

import "github.com/superstep/superstep/pregel/internal/idtable"

// IDs holds the users' own ids of a graph's vertices, by index. An id is text,
// kept exactly: 007 and 7 are different ids. It is safe for concurrent use.
type IDs idtable.Table

// Sequence returns the n ids first, first+1, and so on.
func Sequence(first uint64, n int) *IDs { return (*IDs)(idtable.Sequence(first, n)) }

// Len returns the number of ids.
func (d *IDs) Len() int { return (*idtable.Table)(d).Len() }

// Append appends the id of v to dst.
func (d *IDs) Append(dst []byte, v uint32) []byte { return (*idtable.Table)(d).Append(dst, v) }

// Text returns the id of v.
func (d *IDs) Text(v uint32) string { return string(d.Append(nil, v)) }

// Find returns the index of the vertex with the given id.
func (d *IDs) Find(id string) (v uint32, ok bool) { return (*idtable.Table)(d).Find([]byte(id)) }
