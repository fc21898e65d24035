package gml

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"regexp"
	"sync"

	"github.com/superstep/superstep/pregel/graphio/internal/attributed"
)

// A scanner cuts GML into brackets, words and strings.
type scanner struct {
	*bufio.Reader
	line int64
	// token is the last word, or the last string without its quotes.
	token []byte
}

// The kinds of token, beside the two brackets.
const (
	word   = 'w'
	quoted = '"'
)

func (s *scanner) read() (byte, error) {
	c, err := s.ReadByte()
	if c == '\r' {
		if next, _ := s.Peek(1); len(next) == 0 || next[0] != '\n' && next[0] != '\r' {
			c = '\n'
		}
	}
	if c == '\n' {
		s.line++
	}
	return c, err
}

// next returns the kind of the next token, or io.EOF between tokens.
func (s *scanner) next() (kind byte, err error) {
	c, err := s.read()
	for comment := false; err == nil && (comment || c <= ' ' || c == '#'); c, err = s.read() {
		comment = c == '#' || comment && c != '\n'
	}
	switch s.token = s.token[:0]; {
	case err != nil || c == '[' || c == ']':
		return c, err
	case c == '"':
		return quoted, s.quotation()
	}
	for {
		if s.token = append(s.token, c); len(s.token) > attributed.MaxToken {
			return 0, errLong
		}
		if c, err = s.ReadByte(); err == io.EOF {
			return word, nil
		} else if err != nil {
			return 0, err
		} else if c <= ' ' || c == '[' || c == ']' || c == '"' {
			return word, s.UnreadByte()
		}
	}
}

var errLong = fmt.Errorf("a word or string is over the limit of %d MiB", attributed.MaxToken>>20)

var entity = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&#?\w+;`) })

func (s *scanner) quotation() error {
	for start := s.line; ; {
		switch c, err := s.read(); {
		case err == io.EOF:
			s.line = start
			return errors.New("a quotation opens here and is not closed")
		case err != nil:
			return err
		case len(s.token) > attributed.MaxToken:
			s.line = start
			return errLong
		case c != '"':
			s.token = append(s.token, c)
		case bytes.IndexByte(s.token, '&') >= 0:
			s.token = entity().ReplaceAllFunc(s.token, func(name []byte) []byte { return []byte(html.UnescapeString(string(name))) })
			return nil
		default:
			return nil
		}
	}
}
