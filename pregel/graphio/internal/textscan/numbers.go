package textscan

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// Digits reads the run of digits at data[at:], or its first 18, and returns
// their value and where they end. It takes the first eight at once, because a
// loop's exit would be mispredicted for every other number.
func Digits(data []byte, at int) (x uint64, end int) {
	end = at
	if at+8 <= len(data) {
		w := binary.LittleEndian.Uint64(data[at:]) ^ 0x3030303030303030
		n := bits.TrailingZeros64((w+0x0606060606060606|w)&0xf0f0f0f0f0f0f0f0) / 8
		w <<= uint(64 - 8*n)
		w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
		w = (w*100 + w>>16) & 0x0000ffff0000ffff
		x, end = (w*10000+w>>32)&0xffffffff, at+n
		if n < 8 {
			return x, end
		}
	}
	for ; end < len(data) && data[end]-'0' <= 9 && end-at < 18; end++ {
		x = x*10 + uint64(data[end]-'0')
	}
	return x, end
}

// Word returns the first run of bytes in line that are not blank, and what follows.
func Word(line []byte) (word, rest []byte) {
	start := 0
	for start < len(line) && isBlank(line[start]) {
		start++
	}
	end := start
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}

func isBlank(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t' || c == 0x1a) }

// Count parses a whole number that is not negative. One of 19 digits or more
// comes back as math.MaxInt64, which is over every limit.
func Count(word []byte) (n int64, ok bool) {
	x, end := Digits(word, 0)
	if end == len(word) {
		return int64(x), end > 0
	}
	return math.MaxInt64, word[0] != '-' && idtable.IsNumber(word)
}

var grouped = pattern.New(`^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$|^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)

var spaced = pattern.New(`^-?[1-9]\d{0,2}([ '\x{a0}\x{202f}\x{2019}]\d{3})+([.,]\d+)?$`)

// A Decimal says what marks the decimals in a column.
type Decimal uint8

const (
	Unknown Decimal = iota // 1.234 has decimals, and 1,234 is an error
	Either                 // both have decimals
	Point                  // 1,234 is whole
	Comma                  // 1.234 is whole
)

// DecimalOf returns the mark that a column's numbers show, or else otherwise.
func DecimalOf(rows []Row, column int, otherwise Decimal) Decimal {
	var point, comma bool
	for _, r := range rows {
		field := r.Field(column)
		last := strings.LastIndexAny(field, ".,")
		if last >= 0 && IsNumber(field) && (!grouped.MatchString(field) || len(field)-last != 4) {
			point, comma = point || field[last] == '.', comma || field[last] == ','
		}
	}
	if point && !comma {
		return Point
	} else if comma && !point {
		return Comma
	}
	return otherwise
}

// Float parses a finite number. It takes a decimal comma, and marks between
// thousands where the number shows which mark is which. Where it does not,
// decimal tells.
func Float(field []byte, decimal Decimal) (float64, error) {
	if x, end := Digits(field, 0); end == len(field) && end > 0 {
		return float64(x), nil
	} else if slices.ContainsFunc(field[:min(len(field), 5)], func(c byte) bool { return c < '(' || c >= utf8.RuneSelf }) && spaced.Match(field) {
		field = bytes.Map(func(r rune) rune {
			if r == ' ' || r == '\'' || r >= utf8.RuneSelf {
				return -1
			}
			return r
		}, field)
	}
	text := field
	if commas, dots := bytes.Count(text, []byte(",")), bytes.Count(text, []byte(".")); commas > 0 || dots > 1 || dots == 1 && decimal == Comma {
		switch {
		case !grouped.Match(text), commas == 1 && dots == 0 && (decimal == Comma || decimal == Either):
		case commas == 1 && dots == 0 && decimal == Unknown:
			return 0, fmt.Errorf("the comma in %s may mark decimals or thousands; save the numbers with a decimal point and no grouping", Quote(field))
		default:
			mark := bytes.IndexAny(text, ",.")
			text = bytes.ReplaceAll(text, text[mark:mark+1], nil)
		}
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	if rest, ok := bytes.CutPrefix(text, []byte("\u2212")); ok {
		text = append([]byte("-"), rest...)
	}
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is not a finite number", Quote(field))
	}
	return x, nil
}

// Integer returns the digits of a whole number that was written as a float
// (2.0, 2,0, 1e+05, 2.000000000000000000e+00), and any other field as it is.
// rounded says that the field is a spreadsheet's short form of a long number.
func Integer(field []byte) (digits []byte, rounded bool) {
	start := 0
	if len(field) > 0 && field[0] == '-' {
		start = 1
	}
	point := skipDigits(field, start)
	if point == start || point == len(field) || field[start] == '0' && point > start+1 {
		return field, false
	}
	end, fraction := point, []byte(nil)
	if field[point] == '.' || field[point] == ',' {
		end = skipDigits(field, point+1)
		if fraction = field[point+1 : end]; len(fraction) == 0 || field[point] == ',' && len(fraction) == 3 {
			return field, false
		}
	}
	significant := bytes.TrimRight(fraction, "0")
	if end == len(field) && len(significant) == 0 {
		return field[:point], false
	}
	// An exponent needs its sign, or a hash such as 12e34 would pass for one.
	exponent := field[end:]
	if len(exponent) < 3 || len(exponent) > 4 || exponent[0]|0x20 != 'e' || exponent[1] != '+' || point != start+1 {
		return field, false
	}
	shift, ok := Count(exponent[2:])
	if !ok || int(shift) < len(significant) || field[start] == '0' && shift > 0 {
		return field, false
	}
	digits = append(append(make([]byte, 0, point+int(shift)), field[:point]...), significant...)
	for len(digits) < cap(digits) {
		digits = append(digits, '0')
	}
	return digits, exponent[0] == 'E' && shift >= 11 && len(significant) > 0 && len(fraction) < int(shift)
}

func skipDigits(text []byte, at int) int {
	for at < len(text) && text[at]-'0' <= 9 {
		at++
	}
	return at
}

// Quote quotes the start of a field for a message.
func Quote[T string | []byte](field T) string {
	if len(field) > 60 {
		return strconv.Quote(string(field[:57]) + "...")
	}
	return strconv.Quote(string(field))
}

// IsInteger reports whether a field is a whole number, however it is written.
func IsInteger(field string) bool {
	id, _ := Integer([]byte(field))
	return idtable.IsNumber(id)
}

// IsNumber reports whether a field is a finite number.
func IsNumber(field string) bool {
	_, err := Float(bytes.TrimSpace([]byte(field)), Either)
	return err == nil
}
