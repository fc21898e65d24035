package graphio

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

var errGiraphShape = errors.New("the line is not of the form [id, value, [[target, weight], ...]]")

// readGiraph reads the lines of Giraph's JSON vertex input formats. It has no
// use for a vertex's value.
func readGiraph(l *loader) error {
	weighted := l.keepsWeights()
	_, err := l.parseLines(l.text, 0, func(p *parser, line []byte) error {
		if word, _ := textscan.Word(line); len(word) == 0 || word[0] == '#' {
			return nil
		}
		c := jsonCursor{rest: line}
		c.expect('[')
		from := c.key(p)
		c.expect(',')
		c.scalar()
		c.expect(',')
		c.expect('[')
		p.Add(from, assemble.None)
		for first := true; c.err == nil && !c.accept(']'); first = false {
			if !first {
				c.expect(',')
			}
			c.expect('[')
			p.Add(from, c.key(p))
			if c.accept(',') {
				if w := c.scalar(); weighted && c.err == nil {
					c.err = p.weigh(w)
				}
			}
			c.expect(']')
		}
		c.expect(']')
		if word, _ := textscan.Word(c.rest); c.err == nil && len(word) > 0 {
			return errGiraphShape
		}
		return c.err
	})
	return err
}

// A jsonCursor walks one line without the allocations of encoding/json, and
// keeps its first fault.
type jsonCursor struct {
	rest []byte
	err  error
}

func (c *jsonCursor) accept(mark byte) bool {
	c.rest = bytes.TrimLeft(c.rest, " \t")
	found := len(c.rest) > 0 && c.rest[0] == mark
	if found {
		c.rest = c.rest[1:]
	}
	return found
}

func (c *jsonCursor) expect(mark byte) {
	if !c.accept(mark) {
		c.fail(errGiraphShape)
	}
}

func (c *jsonCursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// scalar returns a number as it is written, or the value of a string.
func (c *jsonCursor) scalar() []byte {
	c.rest = bytes.TrimLeft(c.rest, " \t")
	text := c.rest
	if !c.accept('"') {
		end := bytes.IndexAny(text, ",[] \t")
		if end <= 0 {
			c.fail(errGiraphShape)
			return nil
		}
		c.rest = text[end:]
		return text[:end]
	}
	for end := 1; end < len(text); end++ {
		if text[end] == '\\' {
			end++
		} else if text[end] == '"' {
			if c.rest = text[end+1:]; bytes.IndexByte(text[:end], '\\') < 0 {
				return text[1:end]
			}
			var value string
			if json.Unmarshal(text[:end+1], &value) != nil {
				c.fail(fmt.Errorf("%s is not a JSON string", textscan.Quote(text[1:end])))
			}
			return []byte(value)
		}
	}
	c.fail(errGiraphShape)
	return nil
}

func (c *jsonCursor) key(p *parser) uint32 {
	key, err := p.key(c.scalar())
	c.fail(err)
	return key
}
