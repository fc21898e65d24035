package textscan

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/internal/idtable"
)

// appendField appends a field so that a Splitter gives it back, in quotes if need be.
func appendField(dst, field []byte, separator byte) []byte {
	plain := len(field) > 0 && len(trim(field)) == len(field) && field[0] != '#' && field[0] != '%' && !bytes.HasPrefix(field, []byte("// "))
	for _, c := range field {
		plain = plain && c != separator && c != '"' && c >= ' ' && (c != ';' || separator != ',')
	}
	if plain {
		return append(dst, field...)
	}
	dst = append(dst, '"')
	for _, c := range field {
		if dst = append(dst, c); c == '"' {
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

// QuoteFrom puts the field in dst[start:] in quotes if it needs them.
func QuoteFrom(dst []byte, start int, separator byte) []byte {
	if idtable.IsNumber(dst[start:]) {
		return dst
	}
	// The field is built behind the text and then moved over it.
	end := len(dst)
	dst = appendField(dst, dst[start:], separator)
	return append(dst[:start], dst[end:]...)
}

// IsFormula reports whether a spreadsheet would compute a field, and not show it.
func IsFormula(field []byte) bool {
	first, _ := utf8.DecodeRune(bytes.TrimLeft(field, " \t\r\n"))
	if first == '-' {
		x, err := strconv.ParseFloat(string(field), 64)
		return err != nil || math.IsInf(x, 0) || bytes.ContainsAny(field, "xX_")
	}
	return strings.ContainsRune("=+@＝＋－＠", first)
}

// GuardFrom puts an apostrophe before a formula in dst[start:], and before a
// field that would be taken for a formula with one.
func GuardFrom(dst []byte, start int) []byte {
	if IsFormula(bytes.TrimLeft(dst[start:], "'")) {
		return slices.Insert(dst, start, '\'')
	}
	return dst
}

// Unguard undoes GuardFrom.
func Unguard(field []byte) []byte {
	if len(field) > 1 && field[0] == '\'' && IsFormula(bytes.TrimLeft(field, "'")) {
		return field[1:]
	}
	return field
}
