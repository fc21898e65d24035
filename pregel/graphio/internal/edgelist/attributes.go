package edgelist

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// maxAttributes is the limit on the keys among which the weight is chosen.
const maxAttributes = 64

// findAttributes returns the column in which NetworkX has written dictionaries,
// or -1, and those of their keys that have a number.
func findAttributes(rows []textscan.Row) (column int, keys []string) {
	column = -1
	for _, r := range rows {
		c := slices.IndexFunc(r.Fields, func(f string) bool { return strings.HasPrefix(f, "{") })
		if c < 2 {
			continue
		}
		column = c
		for key, value := range attributes([]byte(r.Fields[c])) {
			if len(keys) < maxAttributes && !slices.Contains(keys, string(key)) && (string(key) == "weight" || textscan.IsNumber(string(value))) {
				keys = append(keys, string(key))
			}
		}
	}
	return column, keys
}

// attributes yields the keys and values of a Python or JSON dictionary, without
// their quotes or NumPy's np.float64(...).
func attributes(dictionary []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for rest := dictionary[1:]; len(rest) > 0; {
			var key, value []byte
			key, rest = cutOutside(rest, ':')
			value, rest = cutOutside(rest, ',')
			if open := bytes.IndexByte(value, '('); open > 0 && value[len(value)-1] == ')' {
				value = value[open+1 : len(value)-1]
			}
			if len(key) > 0 && !yield(bytes.Trim(key, `'"`), bytes.Trim(value, `'"`)) {
				return
			}
		}
	}
}

// cutOutside cuts at the first mark that is outside quotes and brackets, or
// where the dictionary closes.
func cutOutside(text []byte, mark byte) (before, after []byte) {
	depth, quote := 0, byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case depth == 0 && (c == mark || c == '}'):
			return bytes.TrimSpace(text[:i]), text[i+1:]
		case c == ')' || c == ']' || c == '}':
			depth--
		}
	}
	return bytes.TrimSpace(text), nil
}

// weighAttribute gives the last edge the weight that a dictionary has under a key.
func weighAttribute(p *format.Parser, dictionary []byte, want string) error {
	for key, value := range attributes(dictionary) {
		if string(key) == want {
			return p.WeighField(value)
		}
	}
	p.Unweighed++
	return nil
}
