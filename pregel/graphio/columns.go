package graphio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// The names of columns, as plainName leaves them.
var (
	sourceName = pattern.New(`^(node|vertex|id)?(source|src|from|origin|sender|start|citing|follower|parent|quelle|von)(node|vertex)?(id|name)?$`)
	targetName = pattern.New(`^(node|vertex|id)?(target|tgt|trg|dst|dest|destination|to|receiver|recipient|end|sink|cited|followee|followed|child|ziel|nach)(node|vertex)?(id|name)?$`)
	weightName = pattern.New(`^(edge)?(weights?|wt|w)$`)
	amountName = pattern.New(`^(value|cost|distance|dist|length|count|strength|score|capacity|gewicht)$`)
	indexName  = pattern.New(`^(|unnamed0|index|row|edgeid)$`)
)

var arrow = pattern.New(`^(-+>?|=>|→)$`)

// every is false if there are no rows.
func every(rows []textscan.Row, holds func(textscan.Row) bool) bool {
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(r textscan.Row) bool { return !holds(r) })
}

// isMatrixRow reports whether a row is zeros and ones, after any label.
func isMatrixRow(r textscan.Row) bool {
	return !slices.ContainsFunc(r.Fields[1:], func(f string) bool {
		id, _ := textscan.Integer([]byte(f))
		return string(id) != "0" && string(id) != "1"
	})
}

func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func findColumn(names []string, like *pattern.Pattern) int {
	return slices.IndexFunc(names, func(name string) bool { return len(name) < 32 && like.MatchString(plainName(name)) })
}

// endColumns finds the source and target by name, "source" before "start".
func endColumns(names []string) (from, to int) {
	exact := func(want string) int {
		return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, want) })
	}
	if from, to = exact("source"), exact("target"); from >= 0 && to >= 0 {
		return from, to
	}
	return findColumn(names, sourceName), findColumn(names, targetName)
}

// knownHeader reports whether a row names a source and a target column.
func knownHeader(names []string) bool {
	from, to := endColumns(names)
	return from >= 0 && to >= 0
}

// pairedNames reports whether two names go together as node1 and node2 do.
func pairedNames(a, b string) bool {
	a, b = plainName(a), plainName(b)
	for _, ends := range []string{"12", "ab", "uv", "ij"} {
		stem, ok := strings.CutSuffix(a, ends[:1])
		if ok && b == stem+ends[1:] && (ends > "b" && stem == "" || ends < "b" && len(stem) > 1 && !isNumericID(stem) || a == "v1") {
			return true
		}
	}
	return false
}

func columnNamed(names []string, want string) int {
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, strings.TrimSpace(want)) })
}

// namesColumns reports whether a row holds a name that Options.Columns gives.
func (l *loader) namesColumns(row []string) bool {
	return slices.ContainsFunc(strings.Split(l.Columns, ","), func(want string) bool {
		return want != "" && !isNumericID(want) && columnNamed(row, want) >= 0
	})
}

// pickColumns settles which columns are read. names may be nil.
func (l *loader) pickColumns(y *layout, names []string, rows []textscan.Row) error {
	from, to := endColumns(names)
	switch {
	case l.Columns != "":
		if err := l.askedColumns(y, names); err != nil {
			return err
		}
	case from >= 0 && to >= 0:
		y.from, y.to = from, to
	case y.maxWidth > 2 && every(rows, func(r textscan.Row) bool { return arrow.MatchString(r.Field(1)) }):
		y.to = 2
	case y.maxWidth > 4 && len(rows) >= min(y.maxWidth-1, 100) && every(rows, isMatrixRow):
		return errors.New("this seems to be an adjacency matrix, which cannot be read; if it is an edge list, pass --columns 1,2")
	case textscan.Width(names) > 2 && y.maxWidth > 2 && findColumn(names, indexName) == 0:
		y.from, y.to = 1, 2
	default:
		for i := 1; i+1 < min(len(names), y.maxWidth); i++ {
			if pairedNames(names[i], names[i+1]) && !pairedNames(names[0], names[1]) {
				y.from, y.to = i, i+1
				break
			}
		}
	}
	if kind := columnNamed(names, "type"); kind != y.from && kind != y.to {
		y.kind = kind
	}
	if y.weight < 0 {
		y.weight = guessWeight(y, names, rows)
	}
	switch {
	case l.keepsWeights() && y.weight < 0 && y.minWidth > 2:
		l.note("no column holds weights")
	case !l.keepsWeights():
		y.weight = -1
	}
	if y.minWidth > 2 || y.from > 0 {
		for _, c := range []int{y.from, y.to, y.weight} {
			if c >= 0 && c < len(names) && names[c] != "" {
				l.Report.Columns = append(l.Report.Columns, strings.ToValidUTF8(strings.Join(strings.Fields(names[c]), " "), "?"))
			} else if c >= 0 {
				l.Report.Columns = append(l.Report.Columns, strconv.Itoa(c+1))
			}
		}
	}
	return nil
}

// guessWeight returns the column with a weight's name, or else the one after
// the ends if it holds numbers, or else -1.
func guessWeight(y *layout, names []string, rows []textscan.Row) int {
	if c := findColumn(names, weightName); c >= 0 && c != y.from && c != y.to {
		return c
	}
	for _, c := range []int{findColumn(names, amountName), max(y.from, y.to) + 1} {
		numeric := func(r textscan.Row) bool { return isNumber(r.Field(c)) || strings.HasPrefix(r.Field(c), "{") }
		counter := c == columnNamed(names, "id") || c == findColumn(names, indexName)
		if c >= 0 && c < y.maxWidth && c != y.from && c != y.to && !counter && slices.ContainsFunc(rows, numeric) {
			return c
		}
	}
	return -1
}

func (l *loader) askedColumns(y *layout, names []string) error {
	asked := strings.Split(l.Columns, ",")
	if len(asked) < 2 || len(asked) > 3 {
		return fmt.Errorf("--columns %q must give a source, a target and at most a weight, such as from,to or 1,2,3", l.Columns)
	}
	columns := []int{-1, -1, -1}
	for i, want := range asked {
		c, err := strconv.Atoi(strings.TrimSpace(want))
		if c--; err != nil {
			c = columnNamed(names, want)
		}
		switch {
		case c < 0 && err != nil && names != nil:
			return fmt.Errorf("--columns names %q, but the header has %s", want, textscan.Quote(strings.Join(names, ", ")))
		case c < 0 || c >= y.maxWidth:
			return fmt.Errorf("--columns names %q, but the columns are numbered 1 to %d", want, y.maxWidth)
		case slices.Contains(columns, c):
			return fmt.Errorf("--columns names %q twice", want)
		}
		columns[i] = c
	}
	y.from, y.to, y.weight = columns[0], columns[1], columns[2]
	return nil
}
