package textscan

import (
	"bytes"
	"errors"
	"unicode"
	"unicode/utf8"
)

var errOpenQuote = errors.New("a quotation opens here and is not closed")

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// A Splitter cuts the rows of a table into fields. A field in double quotes
// is taken as it stands, with a doubled quote for one; any other is trimmed.
// From the third field on, a { starts a field that runs to the end of the line,
// and between blanks a # starts a comment.
type Splitter struct {
	Separator byte
	// Hashtags makes a line data if it starts with # or % and a letter, and
	// holds the separator.
	Hashtags bool

	// Fields and Comment describe the last row. They are valid until the next.
	Fields  [][]byte
	Comment []byte
	// Lines is the number of lines that the last row took.
	Lines int64

	unquoted []byte
}

// Next splits the first row of data and returns what follows it. It leaves no
// field for a comment or an empty row.
func (s *Splitter) Next(data []byte) (rest []byte, err error) {
	s.Fields, s.unquoted, s.Comment, s.Lines = s.Fields[:0], s.unquoted[:0], nil, 1
	if start := s.skipBlanks(data); len(start) > 0 && (start[0] == '#' || start[0] == '%' || bytes.HasPrefix(start, []byte("// "))) {
		line, rest := NextLine(start)
		first, _ := utf8.DecodeRune(line[1:])
		if !s.Hashtags || !unicode.IsLetter(first) || bytes.IndexByte(line, s.Separator) < 0 {
			s.Comment = line
			return rest, nil
		}
	}
	for {
		data = s.skipBlanks(data)
		if s.Separator == Blanks && atLineEnd(data) {
			break
		}
		if len(s.Fields) >= 2 && len(data) > 0 && (data[0] == '{' || data[0] == '#' && s.Separator == Blanks) {
			line, _ := NextLine(data)
			if data = data[len(line):]; line[0] == '{' {
				s.Fields = append(s.Fields, trim(line))
			}
			break
		}
		if data, err = s.field(data); err != nil {
			return nil, err
		}
		if atLineEnd(data) {
			break
		}
		if s.Separator != Blanks {
			data = data[1:]
		}
	}
	if Width(s.Fields) == 0 {
		s.Fields = s.Fields[:0]
	}
	return skipLineEnd(data), nil
}

// Width returns the number of fields up to the last that is not empty.
func Width[T string | []byte](fields []T) int {
	n := len(fields)
	for n > 0 && len(fields[n-1]) == 0 {
		n--
	}
	return n
}

func (s *Splitter) field(data []byte) (rest []byte, err error) {
	if len(data) > 0 && data[0] == '"' {
		if rest, ok, err := s.quoted(data); ok || err != nil {
			return rest, err
		}
	}
	end := 0
	for end < len(data) && !s.ends(data[end]) {
		end++
	}
	s.Fields = append(s.Fields, trim(data[:end]))
	return data[end:], nil
}

// quoted takes a field in quotes, unless text follows the closing quote.
func (s *Splitter) quoted(data []byte) (rest []byte, ok bool, err error) {
	start := len(s.unquoted)
	for rest = data[1:]; ; rest = rest[1:] {
		text, after, closed := bytes.Cut(rest, []byte{'"'})
		if !closed {
			return nil, false, errOpenQuote
		}
		s.unquoted = append(s.unquoted, text...)
		if rest = after; len(rest) == 0 || rest[0] != '"' {
			break
		}
		s.unquoted = append(s.unquoted, '"')
	}
	field := s.unquoted[start:]
	breaks := bytes.Count(field, []byte("\n")) + bytes.Count(field, []byte("\r")) - bytes.Count(field, []byte("\r\n"))
	if s.Separator != Blanks {
		rest = s.skipBlanks(rest)
	}
	if len(rest) > 0 && !s.ends(rest[0]) {
		if breaks > 0 {
			err = errOpenQuote
		}
		return nil, false, err
	}
	s.Fields, s.Lines = append(s.Fields, field), s.Lines+int64(breaks)
	return rest, true, nil
}

func (s *Splitter) ends(c byte) bool {
	return c == s.Separator || c <= '\r' && (c == '\n' || c == '\r' || c == '\t' && s.Separator == Blanks)
}

func (s *Splitter) skipBlanks(data []byte) []byte {
	for len(data) > 0 && (data[0] == ' ' || data[0] == '\t' && s.Separator != '\t') {
		data = data[1:]
	}
	return data
}

// Cut returns the length of the whole rows at the start of data, given that a
// quoted field may hold a line end.
func (s Splitter) Cut(data []byte) int {
	lines := data[:CutAtLine(data)]
	if bytes.IndexByte(lines, '"') < 0 {
		return len(lines)
	}
	s.Fields, s.unquoted = nil, nil
	for rest := lines; len(rest) > 0; {
		after, err := s.Next(rest)
		if err != nil {
			return len(lines) - len(rest)
		}
		rest = after
	}
	return len(lines)
}

func atLineEnd(data []byte) bool { return len(data) == 0 || data[0] == '\n' || data[0] == '\r' }

// invisible matches white space, a stray byte-order mark, a zero-width space,
// and the Ctrl-Z that ends a DOS file.
func invisible(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == 0x1a }

func trim(field []byte) []byte {
	if n := len(field); n == 0 || field[0]-'!' < 94 && field[n-1]-'!' < 94 {
		return field
	}
	return bytes.TrimFunc(field, invisible)
}
