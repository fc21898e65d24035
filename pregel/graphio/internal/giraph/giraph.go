// Package giraph reads the lines of Giraph's JSON vertex input formats. It has
// no use for a vertex's value.
package giraph

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

var errShape = errors.New("the line is not of the form [id, value, [[target, weight], ...]]")

var start = pattern.New(`^\s*(#[^\t\r\n]*[\r\n]\s*)*\[\s*("[^"]*"|[^\s,"\[]+)\s*,[^\[\r\n]*\[\s*[\[\]]`)

// Format is a JSON array a line.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	return format.SureIf(!src.Text.Plain() && start.Match(src.Text.Head))
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	weighted := sink.KeepsWeights()
	sink.Offered = true
	return sink.ParseLines(src.Text, 0, func(p *format.Parser, line []byte) error {
		if word, _ := textscan.Word(line); len(word) == 0 || word[0] == '#' {
			return nil
		}
		c := cursor{rest: line}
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
					c.err = p.WeighField(w)
				}
			} else {
				p.Unweighed++
			}
			c.expect(']')
		}
		c.expect(']')
		if word, _ := textscan.Word(c.rest); c.err == nil && len(word) > 0 {
			return errShape
		}
		return c.err
	})
}

// A cursor walks one line without the allocations of encoding/json, and
// keeps its first fault.
type cursor struct {
	rest []byte
	err  error
}

func (c *cursor) accept(mark byte) bool {
	c.rest = bytes.TrimLeft(c.rest, " \t")
	found := len(c.rest) > 0 && c.rest[0] == mark
	if found {
		c.rest = c.rest[1:]
	}
	return found
}

func (c *cursor) expect(mark byte) {
	if !c.accept(mark) {
		c.fail(errShape)
	}
}

func (c *cursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// scalar returns a number as it is written, or the value of a string.
func (c *cursor) scalar() []byte {
	c.rest = bytes.TrimLeft(c.rest, " \t")
	text := c.rest
	if !c.accept('"') {
		end := bytes.IndexAny(text, ",[] \t")
		if end <= 0 {
			c.fail(errShape)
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
	c.fail(errShape)
	return nil
}

func (c *cursor) key(p *format.Parser) uint32 {
	key, err := p.FieldKey(c.scalar())
	c.fail(err)
	return key
}
