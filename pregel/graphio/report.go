package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// A Report says how a file was read, so that a wrong guess can be seen.
type Report struct {
	Format Format
	// Containers names the compression and archives, the outermost first.
	Containers []string
	// Members names the file that was read in a folder or archive, or the parts.
	Members []string
	// Encoding is empty for UTF-8 and for binary formats.
	Encoding   string
	Undirected bool
	// Weighted says that edge weights were kept, and OptionalWeights that they
	// were kept only because [AllWeights] asked for them.
	Weighted, OptionalWeights bool
	// Header says that a row of column names was skipped.
	Header bool
	// Columns names the columns that were read, if there was a choice.
	Columns []string
	// SelfLoops counts the edges from a vertex to itself, which were dropped
	// unless LoopsKept.
	SelfLoops int64
	LoopsKept bool
	// Duplicates counts the other edges that were merged with an earlier one.
	Duplicates int64
	// Notes tells of guesses and of what else was passed over, a clause each.
	Notes []string
	// Outdated says that Options.Legacy changed how the file was read.
	Outdated bool

	_ struct{}
}

// String returns the report as one line.
func (r Report) String() string {
	parts := []string{cmp.Or(r.Format.codec().title, "graph")}
	if len(r.Containers) > 0 {
		parts[0] += " (" + strings.Join(r.Containers, ", ") + ")"
	}
	add := func(when bool, text string) {
		if when {
			parts = append(parts, text)
		}
	}
	if n := len(r.Members); n == 1 {
		parts = append(parts, "member "+r.Members[0])
	} else if n > 1 {
		parts = append(parts, fmt.Sprintf("%d parts from %s to %s", n, r.Members[0], r.Members[n-1]))
	}
	add(r.Encoding != "", r.Encoding)
	add(r.Undirected, "undirected")
	add(!r.Undirected, "directed")
	add(r.Weighted, "weighted")
	add(r.Header, "header skipped")
	add(len(r.Columns) > 0, "columns "+strings.Join(r.Columns, "/"))
	add(r.SelfLoops > 0 && r.LoopsKept, format.Plural(r.SelfLoops, "self-loop")+" kept")
	add(r.SelfLoops > 0 && !r.LoopsKept, format.Plural(r.SelfLoops, "self-loop")+" dropped")
	add(r.Duplicates > 0, format.Plural(r.Duplicates, "duplicate")+" merged")
	return strings.Join(append([]string{strings.Join(parts, ", ")}, r.Notes...), "; ")
}

// A ParseError says why a file could not be read.
type ParseError struct {
	File string
	// Line counts from 1. It is 0 if the fault is not in one line.
	Line int64
	Err  error

	_ struct{}
}

func (e *ParseError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
}

func (e *ParseError) Unwrap() error { return e.Err }

// inFile makes err a *ParseError, unless it is nil or one already.
func inFile(name string, err error) error {
	if _, named := errors.AsType[*ParseError](err); named || err == nil {
		return err
	}
	if e, ok := err.(*format.FileError); ok {
		name, err = e.Path, e.Err
	}
	if e, ok := err.(*textscan.LineError); ok {
		return &ParseError{File: name, Line: e.Line, Err: e.Err}
	}
	return &ParseError{File: name, Err: err}
}
