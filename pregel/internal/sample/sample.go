// Package sample embeds the graph that the command line calls "sample": the
// static call graph of Go's standard library, with function names as ids. It
// keeps the functions that have at least five callers and callees in the library.
//
// It was drawn from go1.26.8 for linux/amd64. The library is the work of the Go
// Authors, under the BSD licence at https://go.dev/LICENSE; the graph holds the
// names of its functions and none of its code.
package sample

import (
	_ "embed"
	"io"
	"strings"
)

//go:generate go run ./callgraph calls.txt.gz

//go:embed calls.txt.gz
var calls string

// Open returns the graph as a gzip-compressed edge list, with an arc from each
// caller to each function that it calls.
func Open() io.Reader { return strings.NewReader(calls) }
