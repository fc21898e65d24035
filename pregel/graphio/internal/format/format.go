// Package format is what a graph format implements, and the means that the
// formats share. A format recognises a [Source], reads it into a [Sink], and
// perhaps writes to an [Output].
package format

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
	"github.com/superstep/superstep/pregel/internal/memory"
)

// A Format is a kind of graph file.
type Format interface {
	// Recognise looks at the start of the source, and leaves it unread.
	Recognise(*Source) Match
	Read(*Source, *Sink) error
}

// A Match says how surely a file is in a format. The best one wins.
type Match uint8

const (
	No       Match = iota
	Possible       // nothing rules it out
	Named          // its name says so
	Likely         // its content has the shape
	Asked          // the user gave a name or a flag that only this format has
	Sure           // its content says so
)

// SureIf is the match of a format that has a signature.
func SureIf(signed bool) Match {
	if signed {
		return Sure
	}
	return No
}

// A Writer is a format that can be written.
type Writer interface{ Write(*Output) }

// A Table is a format that holds other things than graphs too, and whose rows
// can be read in ranges.
type Table interface {
	// Judge says whether the table seems to hold edges.
	Judge(*Source) Verdict
	// Divisible reports whether Read can follow Source.Rank.
	Divisible(*Source) bool
}

// A Verdict says how much a file looks like a graph.
type Verdict uint8

const (
	NoGraph Verdict = iota
	Words           // rows of names, as other tables and prose have too
	Numbers         // rows of numbers
	Graph           // it says that it is one
)

// A Joiner is a format that guesses at a file's shape, and must guess alike for
// all the parts of a graph.
type Joiner interface {
	// Join returns the reader of parts of which some start with the given lines.
	Join(o Options, heads [][]byte) (Format, error)
}

// WeightUse and HeaderUse have the values of their namesakes in package graphio.
type (
	WeightUse uint8
	HeaderUse uint8
)

const (
	DeclaredWeights WeightUse = iota
	AllWeights
	NoWeights
	AnyWeights
)

const (
	DetectHeader HeaderUse = iota
	WithHeader
	NoHeader
)

// Options holds those of graphio.Options that formats follow.
type Options struct {
	Context                 context.Context
	Undirected, Directed    bool
	KeepLoops, NonNegative  bool
	Least, Legacy           bool
	Weights                 WeightUse
	Header                  HeaderUse
	Columns, Separator, IDs string
	Workers                 int
	Budget                  *memory.Budget
	Progress                func(done, total int64)
}

// AskedSeparator returns the separator that was asked for, or "".
func (o *Options) AskedSeparator() (string, error) {
	named := map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
	if s, ok := named[strings.ToLower(o.Separator)]; ok {
		return s, nil
	}
	if s := o.Separator; len(s) > 1 || strings.ContainsAny(s, "\"\r\n0123456789") {
		return "", fmt.Errorf("--separator %q is not one separating character, nor tab, space, comma, semicolon or pipe", s)
	}
	return o.Separator, nil
}

// A Source is a file to be read.
type Source struct {
	Options
	In *unpack.Input
	// Text is nil for a binary format.
	Text *textscan.Text
	// Named says that the file's name ends as this format's do, and Unnamed that
	// it ends as no format's.
	Named, Unnamed bool
	// Part says that the file is one of several.
	Part bool
	// If Ranks is not 0, only the range of that many with the number Rank is read.
	Rank, Ranks int
	// Doubt is a note that Recognise may leave for the summary.
	Doubt string
}

// ErrNoEdges is the fault of an empty graph.
var ErrNoEdges = errors.New("the file has no edges")

// AtLine returns a fault in a line, counted from 1.
func AtLine(line int64, format string, args ...any) error {
	return &textscan.LineError{Line: line, Err: fmt.Errorf(format, args...)}
}

// A FileError is a fault in another file than the one that the user named.
type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string { return fmt.Sprintf("%s: %v", e.Path, e.Err) }

// InFile makes err a *FileError, unless it is nil or one already.
func InFile(path string, err error) error {
	if _, named := err.(*FileError); named || err == nil {
		return err
	}
	return &FileError{path, err}
}

// Plural returns a count with its noun.
func Plural[T int | int64](n T, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "vertex"):
		noun = strings.TrimSuffix(noun, "ex") + "ices"
	case strings.HasSuffix(noun, "y"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
