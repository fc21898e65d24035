package graph

import "strconv"

// IDs holds the users' own ids of a graph's vertices, by index.
type IDs struct {
	n     int
	first uint64
}

// Sequence returns the n ids first, first+1, and so on.
func Sequence(first uint64, n int) *IDs { return &IDs{n: n, first: first} }

// Len returns the number of ids.
func (d *IDs) Len() int { return d.n }

// Append appends the id of v to dst.
func (d *IDs) Append(dst []byte, v uint32) []byte {
	return strconv.AppendUint(dst, d.first+uint64(v), 10)
}

// Text returns the id of v.
func (d *IDs) Text(v uint32) string { return string(d.Append(nil, v)) }

// Find returns the index of the vertex with the given id.
func (d *IDs) Find(id string) (v uint32, ok bool) {
	x, err := strconv.ParseUint(id, 10, 64)
	return uint32(x - d.first), err == nil && x >= d.first && x-d.first < uint64(d.n)
}
