package metis

import (
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// Recognise tells METIS from an edge list of numbers. An edge list has rows of
// one width; a METIS file has n rows that list each edge both ways. The name
// decides for a file that is both or neither.
func (Format) Recognise(src *format.Source) format.Match {
	if (src.Named || !src.Part) && hasShape(src) {
		return format.Likely
	}
	return format.No
}

// konectKind matches the first comment of KONECT's edge lists.
var konectKind = pattern.New(`^%\s*(sym|asym|bip)(\s+[a-z_-]+)?\s*$`)

func hasShape(src *format.Source) bool {
	var h header
	var headerErr error
	text, width := src.Text.Lines(), 0
	for done := false; !done && headerErr == nil; {
		if len(text) == 0 {
			return src.Named
		}
		var line []byte
		line, text = textscan.NextLine(text)
		if konectKind.Match(line) {
			return false
		}
		done, headerErr = h.parse(line, nil)
		numbers, _ := format.Counts(line)
		width = len(numbers)
	}
	if width < 2 {
		return false
	}
	if src.Named && !takeSurvey(h, text[:textscan.CutAtLine(text[:min(len(text), 4096)])], width).uniform {
		return true // Most files show it in their first lines.
	}
	s := takeSurvey(h, text, width)
	agrees := headerErr == nil && s.inRange && s.oneWay == 0 && s.rows <= h.n
	valid := agrees && (!src.Text.Whole && s.bothWays > 0 || src.Text.Whole && s.rows >= h.n-1 && s.entries == 2*h.m)
	switch {
	case !s.uniform && src.Named:
		return true
	case !s.uniform:
		return valid || headerErr == nil && s.inRange && (s.rows == h.n && s.entries == 2*h.m || agrees && s.bothWays > 2)
	case src.Named:
		return agrees || s.rows == h.n || headerErr != nil && s.rows == 0
	case valid && s.rows > 0 && src.Unnamed:
		src.Doubt = "the file is also a valid edge list: if it is one, pass --format edgelist"
		return true
	case valid && s.rows > 0 && s.bothWays > 8:
		return true
	case valid && s.rows > 0:
		src.Doubt = "the file is also valid METIS: if it is that, pass --format metis"
	}
	return false
}

// A survey describes lines as if they followed a METIS header.
type survey struct {
	rows, entries    int64
	uniform          bool // all lines but comments and empty ones are as wide as the header
	inRange          bool // all lines are numbers, and all neighbours are vertices
	oneWay, bothWays int  // of the edges between the rows at hand
}

func takeSurvey(h header, text []byte, width int) survey {
	s := survey{uniform: true, inRange: true}
	var arcs []uint64
	// A file that is out of range is judged by its first rows alone.
	for len(text) > 0 && (s.inRange || s.rows < 1000) {
		var line []byte
		if line, text = textscan.NextLine(text); isComment(line) {
			continue
		}
		words := 0
		for word, rest := textscan.Word(line); len(word) > 0; word, rest = textscan.Word(rest) {
			if at := words - h.sizes - h.weights; at >= 0 && (at%2 == 0 || !h.edgeWeights) {
				u, ok := textscan.Count(word)
				s.inRange = s.inRange && ok && u >= 1 && u <= h.n && s.rows < h.n
				arcs = append(arcs, uint64(s.rows+1)<<32|uint64(uint32(u)))
			}
			words++
		}
		s.uniform = s.uniform && (words == width || words == 0)
		if words > 0 || s.rows < h.n {
			s.rows++
		}
	}
	s.entries = int64(len(arcs))
	if !s.inRange {
		return s
	}
	slices.Sort(arcs)
	for _, arc := range arcs {
		if _, found := slices.BinarySearch(arcs, arc<<32|arc>>32); found && uint32(arc) != uint32(arc>>32) {
			s.bothWays++
		} else if !found && int64(uint32(arc)) < s.rows { // The last row may be cut short.
			s.oneWay++
		}
	}
	return s
}
