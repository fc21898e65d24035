package format

import (
	"errors"
	"fmt"
	"io"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// maxArcs is the limit on the entries that a header may promise.
const maxArcs = 1 << 40

// Preamble gives f the lines at the start of the text, each with some of what
// follows, until it is done. It drops them, and returns their number.
func (s *Source) Preamble(f func(line, after []byte) (done bool, err error)) (lines int64, err error) {
	for {
		head, err := s.Text.Peek(textscan.BlockSize)
		if err == nil {
			head = head[:textscan.CutAtLine(head)]
		} else if err != io.EOF {
			return lines, err
		}
		if len(head) == 0 {
			return lines, AtLine(lines+1, "the header is missing, or over the limit of 1 MiB")
		}
		done := false
		for rest := head; len(rest) > 0 && !done; {
			line, after := textscan.NextLine(rest)
			lines++
			if done, err = f(line, after); err != nil {
				return lines, AtLine(lines, "%w", err)
			}
			s.Text.Discard(len(rest) - len(after))
			rest = after
		}
		if done {
			return lines, nil
		}
	}
}

// Counts parses a line of whole numbers.
func Counts(line []byte) (numbers []int64, ok bool) {
	for word, rest := textscan.Word(line); len(word) > 0; word, rest = textscan.Word(rest) {
		n, ok := textscan.Count(word)
		if !ok {
			return nil, false
		}
		numbers = append(numbers, n)
	}
	return numbers, true
}

// VertexNumber parses a vertex of a format that numbers them from 1 to n.
func VertexNumber(word []byte, n int64) (uint32, error) {
	v, ok := textscan.Count(word)
	switch {
	case len(word) == 0:
		return 0, errors.New("a vertex number is missing")
	case !ok:
		return 0, fmt.Errorf("%s is not a vertex number from 1 to %d", textscan.Quote(word), n)
	case v < 1 || v > n:
		return 0, fmt.Errorf("vertex %.30s is outside 1 to %d", word, n)
	}
	return uint32(v), nil
}

// CheckClaim refuses a header that promises more than the limits.
func CheckClaim(vertices, entries int64) error {
	switch {
	case vertices > graph.MaxVertices:
		return fmt.Errorf("the header claims more vertices than the limit of %d", graph.MaxVertices)
	case entries > maxArcs:
		return fmt.Errorf("the header claims more edges than the limit of %d", int64(maxArcs))
	}
	return nil
}

// CheckSparseClaim is CheckClaim for a format in which a vertex without edges
// takes no room, so that a few bytes could ask for gigabytes.
func CheckSparseClaim(vertices, entries int64) error {
	if err := CheckClaim(vertices, entries); err != nil {
		return err
	}
	if limit := 1<<24 + 16*entries; vertices > limit {
		return fmt.Errorf("the header claims %d vertices, over the limit of %d for a file with %s", vertices, limit, Plural(entries, "edge"))
	}
	return nil
}

// CheckPromise compares the rows that were found with what a header promised.
func CheckPromise(line, promised, found int64, noun string) error {
	switch {
	case found < promised:
		return AtLine(line, "the header promises %s, but the file ends after %d: it is cut short", Plural(promised, noun), found)
	case found > promised:
		return AtLine(line, "the header promises %s, but the file has %d", Plural(promised, noun), found)
	}
	return nil
}
