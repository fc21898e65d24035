package textscan

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// A Text is a stream of UTF-8 whose start can be looked at before reading.
type Text struct {
	*bufio.Reader
	// Head is the first BlockSize bytes. It is valid until the next read.
	Head []byte
	// Whole says that Head is all there is.
	Whole bool
	// Encoding names what the text was decoded from; it is empty for UTF-8.
	Encoding string
	// Settled says that the first bytes or the user named the encoding.
	Settled bool
	// Offset is the length of the UTF-8 byte-order mark that was dropped.
	Offset int
}

// Open decodes r from the encoding that its first bytes show, or else from
// the named one, or else not at all.
func Open(r io.Reader, name string) (*Text, error) {
	t := &Text{Reader: bufio.NewReaderSize(r, BlockSize)}
	if err := t.peek(); err != nil {
		return nil, err
	}
	e, label := detectEncoding(t.Head)
	if name != "" && e == nil {
		var err error
		if e, err = lookUpEncoding(name); err != nil {
			return nil, err
		}
		label = name
	}
	if t.Settled = e != nil; t.Settled && e != unicode.UTF8 {
		t.Reader, t.Encoding = bufio.NewReaderSize(e.NewDecoder().Reader(t.Reader), BlockSize), label
		if err := t.peek(); err != nil {
			return nil, err
		}
	}
	for bytes.HasPrefix(t.Head[t.Offset:], []byte(byteOrderMark)) {
		t.Offset += len(byteOrderMark)
	}
	t.Head = t.Head[t.Offset:]
	_, err := t.Discard(t.Offset)
	return t, err
}

func (t *Text) peek() (err error) {
	t.Head, err = t.Peek(BlockSize)
	if t.Whole = err == io.EOF; t.Whole {
		return nil
	}
	return err
}

// Lines returns the whole lines of Head.
func (t *Text) Lines() []byte {
	if t.Whole {
		return t.Head
	}
	return t.Head[:CutAtLine(t.Head)]
}

// Binary reports whether the stream starts like something other than text.
func (t *Text) Binary() bool {
	start, control := t.Head[:min(len(t.Head), 4096)], 0
	for _, c := range start {
		if c < '\t' || c > '\r' && c < 0x1a {
			control++
		}
	}
	return control > len(start)/32 || bytes.IndexByte(start, 0) >= 0
}

func lookUpEncoding(name string) (encoding.Encoding, error) {
	for _, label := range []string{name, strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(strings.ToLower(name), "macroman", "macintosh")} {
		if e, err := htmlindex.Get(label); err == nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("--encoding %s is not known; try utf-8, windows-1252, macintosh or shift_jis", name)
}

func detectEncoding(head []byte) (encoding.Encoding, string) {
	// Without a mark, UTF-16 shows in the zero halves of separators and digits.
	var zeros [2]int
	start := head[:min(len(head), 512)]
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(start)/8 && zeros[1-side] <= zeros[side]/16 }
	switch s := string(start); {
	case strings.HasPrefix(s, byteOrderMark):
		return unicode.UTF8, ""
	case strings.HasPrefix(s, "\xff\xfe\x00\x00"), strings.HasPrefix(s, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case strings.HasPrefix(s, "\xff\xfe"), strings.HasPrefix(s, "\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// FromWindows1252 appends to dst the UTF-8 form of text in that code page.
func FromWindows1252(dst, text []byte) []byte {
	for _, c := range text {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError { // one of five unassigned bytes, which must stay distinct
			r = rune(c)
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst
}

// Plain reports whether the text starts with a number or a SNAP comment, as
// most files do and no signature does.
func (t *Text) Plain() bool {
	return len(t.Head) > 1 && (t.Head[0]-'0' <= 9 || t.Head[0] == '#' && !bytes.Contains(t.Head, []byte("[")))
}

// Decode returns r as UTF-8, given the name of its encoding.
func Decode(r io.Reader, name string) (io.Reader, error) {
	e, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("the encoding %s is not known; pass --encoding", Quote(name))
	}
	return e.NewDecoder().Reader(r), nil
}

// Properties reads the "key = value" lines in the first block of a file.
func Properties(r io.Reader) (map[string]string, error) {
	t, err := Open(r, "")
	if err != nil {
		return nil, err
	}
	values := map[string]string{}
	EachLine(t.Lines(), func(line []byte) error {
		if at := bytes.IndexAny(line, "=:"); at > 0 {
			values[string(trim(line[:at]))] = string(trim(line[at+1:]))
		}
		return nil
	})
	return values, nil
}
