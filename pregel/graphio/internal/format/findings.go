package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// A Tally counts what parsers saw.
type Tally struct {
	Rows               int64
	Weighed, Unweighed int64 // rows that had a weight, and that should have had one
	TwoWay             int64 // rows that were marked as undirected
	Comments           int64
	Recoded            int64  // ids that were not UTF-8
	Unterminated       int64  // last lines without an end
	Words              int64  // ends of edges that were not numbers
	Word               []byte // the least of those
}

func (t *Tally) add(u Tally) {
	if t.Words == 0 || u.Words > 0 && bytes.Compare(u.Word, t.Word) < 0 {
		t.Word = u.Word
	}
	*t = Tally{
		t.Rows + u.Rows, t.Weighed + u.Weighed, t.Unweighed + u.Unweighed, t.TwoWay + u.TwoWay,
		t.Comments + u.Comments, t.Recoded + u.Recoded, t.Unterminated + u.Unterminated, t.Words + u.Words, t.Word,
	}
}

// A Promise is the number of rows that a comment or a companion file gives.
type Promise struct {
	Rows int64
	// Line is the comment's, or By names the file.
	Line int64
	By   string
	// Strict makes fewer rows an error. People cut samples from published files
	// and keep the comments, so else it is one only if the file stops within a line.
	Strict bool
}

// Findings is what a reader learns beside the edges. Those of a graph's parts
// or ranges are merged, and then concluded once.
type Findings struct {
	Tally
	Promise Promise
	// Mirror says that each edge stands for two arcs, Symmetric that the file is
	// undirected and lists both, and OneWay that it calls itself directed.
	Mirror, Symmetric, OneWay bool
	// Weighted says that weights were kept, and Declared that they are of the
	// kind that is used unasked.
	Weighted, Declared bool
	WeightsPerVertex   int
	// Offered says that the edges have something beside their ends that may be a weight.
	Offered bool
	// Listed is the number of vertices that a file of them gave.
	Listed int64
	// Outdated says that Options.Legacy changed the reading.
	Outdated bool

	// These go into the report.
	Commas, Header bool
	Encoding       string
	Columns, Notes []string
	SelfLoops      int64
}

// Note adds a clause to the summary.
func (f *Findings) Note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
}

// maxNotes keeps thousands of parts from filling the summary.
const maxNotes = 12

// Merge returns the findings of a graph from those of its pieces.
func Merge(pieces []Findings) Findings {
	if len(pieces) == 0 {
		return Findings{}
	}
	f := pieces[0]
	for _, p := range pieces[1:] {
		f.Tally.add(p.Tally)
		promised := f.Promise.Rows + p.Promise.Rows
		f.Promise = cmp.Or(f.Promise, p.Promise)
		f.Promise.Rows = promised
		f.Mirror, f.Symmetric, f.OneWay = f.Mirror || p.Mirror, f.Symmetric || p.Symmetric, f.OneWay || p.OneWay
		f.Weighted, f.Outdated, f.Header = f.Weighted || p.Weighted, f.Outdated || p.Outdated, f.Header || p.Header
		f.Declared, f.Offered, f.Commas = f.Declared || p.Declared, f.Offered || p.Offered, f.Commas || p.Commas
		f.Encoding = cmp.Or(f.Encoding, p.Encoding)
		if f.Columns == nil {
			f.Columns = p.Columns
		}
		for _, note := range p.Notes {
			if len(f.Notes) < maxNotes {
				f.Note("%s", note)
			}
		}
	}
	return f
}

// Undirected reports whether the graph is undirected, by the file or by o.
func (f *Findings) Undirected(o *Options) bool {
	return !o.Directed && (o.Undirected || f.Mirror || f.Symmetric)
}

// Conclude draws the conclusions that need all the rows.
func (f *Findings) Conclude(o *Options) error {
	if f.OneWay && (f.Symmetric || f.Mirror && !o.Undirected) && !o.Directed {
		return errors.New("some parts are directed and some are not; --directed reads each as it is written")
	}
	f.Weighted = f.Weighted || f.Weighed > 0
	f.Mirror = f.Mirror || f.TwoWay > 0 && f.TwoWay == f.Rows
	if f.Recoded > 0 && f.Encoding == "" {
		f.Encoding = "Windows-1252"
		f.Note("the text is not UTF-8: if names look wrong, pass --encoding")
	}
	if f.TwoWay > 0 && !f.Undirected(o) && !o.Directed {
		f.Note("%s undirected", Plural(f.TwoWay, "row"))
	}
	if f.Comments > 0 {
		f.Note("%s among the edges skipped", Plural(f.Comments, "comment or repeated header line"))
	}
	if f.Words > 0 && f.Words <= f.Rows/2 {
		f.Note("most ids are numbers, but %s was read as a vertex too", textscan.Quote(f.Word))
	}
	if !f.Weighted && o.Weights == AllWeights {
		f.Note("no weights were found, so each edge weighs 1")
	} else if f.Weighted && f.Unweighed > 0 {
		f.Note("%s without a weight got the weight 1", Plural(f.Unweighed, "edge"))
	}
	switch p := f.Promise; {
	case f.Rows >= p.Rows:
	case !p.Strict && (f.Unterminated == 0 || p.By != ""):
		f.Note("%s promises %d edges but the file has %d, so it may be cut short", cmp.Or(p.By, fmt.Sprint("line ", p.Line)), p.Rows, f.Rows)
	default:
		return CheckPromise(p.Line, p.Rows, f.Rows, "edge")
	}
	return nil
}
