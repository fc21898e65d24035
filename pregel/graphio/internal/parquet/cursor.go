package parquet

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"

	"github.com/superstep/superstep/pregel/internal/assemble"
)

// A cursor walks one column of a row group.
type cursor struct {
	*column
	pages parquet.Pages
	page  parquet.Page
	// left counts the page's values that are yet to be taken.
	left   int
	reader parquet.ValueReader
	values [512]parquet.Value

	// keys holds the page's values if they are all small numbers, which are their
	// own keys, and known those of the dictionary.
	keys, known []uint32
	// err is what the check of the pages found.
	err error
}

func (f *File) cursor(group, c int) *cursor {
	return &cursor{column: &f.columns[c], pages: f.groups[group].ColumnChunks()[f.columns[c].leaf].Pages(), err: f.checkPages(group, &f.columns[c])}
}

func (c *cursor) close() { c.pages.Close() }

// turn goes on to the next page if this one is used up, and reports whether it did.
func (c *cursor) turn() (turned bool) {
	for c.left == 0 && c.err == nil {
		if c.page != nil {
			parquet.Release(c.page)
		}
		var err error
		if c.page, err = c.pages.ReadPage(); err == io.EOF {
			c.err = damage{fmt.Sprintf("the column %q lacks rows", c.name)}
		} else if err != nil {
			c.err = damage{err}
		} else {
			c.left, c.reader, turned = int(c.page.NumValues()), c.page.Values(), true
		}
	}
	return turned
}

// next returns from 1 to n values, which are valid until the next call.
func (c *cursor) next(n int) ([]parquet.Value, error) {
	if c.turn(); c.err != nil {
		return nil, c.err
	}
	got, err := c.reader.ReadValues(c.values[:min(n, c.left, len(c.values))])
	if c.left -= got; got == 0 {
		return nil, damage{cmp.Or(err, io.ErrUnexpectedEOF)}
	}
	return c.values[:got], nil
}

// nextKeys is the fast path of next for ids. It returns up to n keys, or none if
// the page holds anything but small numbers.
func (c *cursor) nextKeys(n int) []uint32 {
	if c.turn() {
		if c.keys = c.pageKeys(c.keys[:0]); len(c.keys) != c.left {
			c.keys = c.keys[:0]
		}
	}
	if len(c.keys) == 0 {
		return nil
	}
	keys := c.keys[len(c.keys)-c.left:][:min(n, c.left)]
	c.left -= len(keys)
	return keys
}

func (c *cursor) pageKeys(keys []uint32) []uint32 {
	if c.kind != signed && c.kind != unsigned || c.page.NumNulls() > 0 {
		return keys
	}
	data, dictionary := c.page.Data(), c.page.Dictionary()
	if dictionary == nil {
		return appendSmall(keys, data)
	}
	if c.known == nil {
		c.known = appendSmall([]uint32{}, dictionary.Page().Data())
	}
	if len(c.known) > 0 {
		for _, index := range data.Int32() {
			keys = append(keys, c.known[index])
		}
	}
	return keys
}

// appendSmall fills an empty slice with integers, unless one is too large for a key.
func appendSmall(keys []uint32, data encoding.Values) []uint32 {
	if data.Kind() == encoding.Int32 {
		return narrow(keys, data.Int32())
	}
	return narrow(keys, data.Int64())
}

func narrow[T int32 | int64](keys []uint32, values []T) []uint32 {
	keys = slices.Grow(keys, len(values))[:len(values)]
	var all uint64
	for i, x := range values {
		keys[i], all = uint32(x), all|uint64(x)
	}
	if all >= assemble.Named {
		return keys[:0]
	}
	return keys
}
