package graphio

import (
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/internal/textscan"
)

// readDIMACS reads "p sp n m" and lines "a from to length", and also the
// undirected "p edge n m" and "e from to" of the earlier challenges.
func readDIMACS(l *loader) error {
	var n, m int64
	tag := "a"
	header, err := l.preamble(func(line []byte) (bool, error) {
		word, rest := textscan.Word(line)
		if len(word) == 0 || word[0] == 'c' {
			return false, nil
		}
		problem, rest := textscan.Word(rest)
		size, _ := counts(rest)
		if string(word) != "p" || len(size) != 2 {
			return false, errors.New(`a DIMACS file must have "p sp VERTICES ARCS" before its arcs`)
		}
		switch n, m = size[0], size[1]; string(problem) {
		case "sp":
		case "edge", "col":
			tag, l.Mirror = "e", true
		default:
			return false, fmt.Errorf("the DIMACS problem %s cannot be read, only sp and edge", textscan.Quote(problem))
		}
		return true, checkSparseClaim(n, m)
	})
	if err != nil {
		return err
	}
	weighted := l.keepsWeights()
	t, err := l.parseLines(l.text, header, func(p *parser, line []byte) error {
		word, rest := textscan.Word(line)
		if len(word) == 0 || word[0] == 'c' {
			return nil
		} else if string(word) != tag {
			return fmt.Errorf("the line starts with %s, not %q", textscan.Quote(word), tag)
		}
		rest, err := p.addEntry(rest, n, n, 0)
		if err != nil {
			return err
		}
		length, rest := textscan.Word(rest)
		if extra, _ := textscan.Word(rest); len(extra) > 0 || len(length) == 0 && tag == "a" {
			return errors.New("an arc needs a source, a target, a length and no more")
		}
		if weighted && len(length) > 0 {
			return p.weigh(length)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := checkPromise(header, m, t.Rows, "arc"); err != nil {
		return err
	}
	return l.declare(n)
}
