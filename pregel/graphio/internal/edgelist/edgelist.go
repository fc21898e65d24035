// Package edgelist reads and writes tables of text with an edge in each row.
package edgelist

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

// Format is the edge list. It is written with tabs, or as [CSV].
type Format struct {
	// shared is the layout of all the parts, if the file is one, and preamble the
	// text that it skips.
	shared   *layout
	preamble []byte
}

func (Format) Recognise(src *format.Source) format.Match {
	if strings.Contains(src.Columns, ",") || src.Separator != "" || src.Header != format.DetectHeader {
		return format.Asked
	}
	return format.Possible
}

func (Format) Judge(src *format.Source) format.Verdict {
	y, err := sniffFile(src)
	if _, ofCompanion := err.(*format.FileError); ofCompanion {
		return format.Graph
	} else if err != nil {
		return format.NoGraph
	}
	return y.verdict
}

// Divisible holds if any line feed seems to end a row.
func (Format) Divisible(src *format.Source) bool {
	y, err := sniffFile(src)
	return err == nil && !y.multiline && src.Text.Encoding == "" && slices.Contains(src.Text.Head, '\n')
}

func (f Format) Read(src *format.Source, sink *format.Sink) error {
	y, err := f.layOut(src)
	if err != nil {
		return err
	}
	c := y.claim
	if err := format.CheckClaim(c.vertices, c.promise.Rows); err != nil && c.promise.Line > 0 {
		return format.AtLine(c.promise.Line, "%w", err)
	} else if err != nil {
		return err
	}
	sink.Findings = y.found
	if sink.Mirror = c.undirected != ""; sink.Mirror && !src.Undirected && !src.Directed {
		sink.Note("%s says that it is undirected (--directed overrules that)", c.undirected)
	}
	if c.bipartite {
		sink.Note("bipartite: ids start with L on the left and R on the right")
	}
	if src.Ranks > 0 {
		err = y.readRange(src, sink)
	} else {
		src.Text.Discard(y.offset)
		err = textscan.Shift(y.read(src.Text, sink), y.line)
	}
	if err != nil || src.Rank > 0 {
		return err
	}
	if sink.Promise = c.promise; c.vertices == 0 {
		return nil
	}
	if err := format.CheckSparseClaim(c.vertices, sink.Rows*int64(max(1, src.Ranks))); err != nil {
		return err
	}
	sink.Listed = c.vertices
	sink.Note("%s by num-node-list.csv", format.Plural(c.vertices, "vertex"))
	return sink.Declare(0, c.vertices)
}

func (f Format) layOut(src *format.Source) (*layout, error) {
	if f.shared != nil {
		return f.layOutPart(src)
	}
	y, err := sniffFile(src)
	if err == nil && src.Legacy {
		today := *src
		today.Legacy = false
		z, refusal := sniffFile(&today)
		if refusal == nil && (src.Undirected || src.Directed) {
			z.claim.undirected = y.claim.undirected
		}
		y.found.Outdated = refusal != nil || !y.sameGraph(z)
	}
	return y, err
}

func (y *layout) read(r io.Reader, sink *format.Sink) error {
	return sink.ParseBlocks(&textscan.Blocks{Reader: r, Cut: y.split.Cut, Limit: textscan.MaxRow}, y.parse)
}

// readRange parses one rank's range of the file.
func (y *layout) readRange(src *format.Source, sink *format.Sink) (err error) {
	file, size, start := src.In.File, src.In.Size, int64(src.Text.Offset+y.offset)
	bounds := [2]int64{start, start}
	for i := range bounds {
		if at := start + (size-start)*int64(src.Rank+i)/int64(src.Ranks); at > start {
			if bounds[i], err = lineAfter(io.NewSectionReader(file, 0, size), at-1); err != nil {
				return err
			}
		}
	}
	length := bounds[1] - bounds[0]
	fault := y.read(&unpack.Meter{Context: src.Context, Reader: io.NewSectionReader(file, bounds[0], length), Total: length, Progress: src.Progress}, sink)
	if _, inLine := fault.(*textscan.LineError); !inLine {
		return fault
	}
	before, _ := format.LineBlocks(io.NewSectionReader(file, start, bounds[0]-start)).Parse(func(_ int, block []byte) (int64, error) {
		return textscan.EachLine(block, func([]byte) error { return nil })
	})
	return textscan.Shift(fault, y.line+before)
}

// lineAfter returns where the first line starts that starts after at.
func lineAfter(file *io.SectionReader, at int64) (int64, error) {
	file.Seek(at, io.SeekStart)
	for r := bufio.NewReader(file); ; {
		part, err := r.ReadSlice('\n')
		if at += int64(len(part)); err == nil || err == io.EOF {
			return at, nil
		} else if err != bufio.ErrBufferFull {
			return 0, err
		}
	}
}
