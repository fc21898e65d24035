// Package columns tells from their names what the columns of a table hold.
package columns

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// The names of columns, as plain leaves them.
var (
	source = pattern.New(`^(node|vertex|id)?(source|src|from|origin|sender|start|citing|follower|parent|quelle|von)(node|vertex)?(id|name)?$`)
	target = pattern.New(`^(node|vertex|id)?(target|tgt|trg|dst|dest|destination|to|receiver|recipient|end|sink|cited|followee|followed|child|ziel|nach)(node|vertex)?(id|name)?$`)
	// Index is that of a column which counts the rows.
	Index = pattern.New(`^(|unnamed0|index|row|edgeid)$`)
	// Vertex and Part are those of the columns of a partition.
	Vertex = pattern.New(`^(id|(node|vertex)(id)?|name)$`)
	Part   = pattern.New(`^(part|partition|block|cluster|community|modularityclass)(id)?$`)
)

func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Alike reports whether two names differ at most in case and punctuation.
func Alike(a, b string) bool { return plain(a) == plain(b) && plain(a) != "" }

func is(name string, like *pattern.Pattern) bool {
	return len(name) < 32 && like.MatchString(plain(name))
}

// Find returns the first column whose name is of a kind, or -1.
func Find(names []string, like *pattern.Pattern) int {
	return slices.IndexFunc(names, func(name string) bool { return is(name, like) })
}

// Named returns the first column of a name, in any case, or -1.
func Named(names []string, want string) int {
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, strings.TrimSpace(want)) })
}

// KnownEnds finds the source and target by name, "source" before "start".
func KnownEnds(names []string) (from, to int, ok bool) {
	if from, to = Named(names, "source"), Named(names, "target"); from < 0 || to < 0 {
		from, to = Find(names, source), Find(names, target)
	}
	return from, to, from >= 0 && to >= 0
}

// Known reports whether a row names a source and a target column.
func Known(names []string) bool {
	_, _, ok := KnownEnds(names)
	return ok
}

// Paired reports whether two names go together as node1 and node2 do.
func Paired(a, b string) bool {
	a, b = plain(a), plain(b)
	for _, ends := range []string{"12", "ab", "uv", "ij"} {
		stem, ok := strings.CutSuffix(a, ends[:1])
		if ok && b == stem+ends[1:] && (ends > "b" && stem == "" || ends < "b" && len(stem) > 1 && !textscan.IsInteger(stem) || a == "v1") {
			return true
		}
	}
	return false
}

// GuessEnds returns the ends among width columns whose names are not [Known]:
// the first two, unless an index or a date comes first, or two others are a pair.
// names may be nil.
func GuessEnds(names []string, width int, legacy bool) (from, to int) {
	if textscan.Width(names) > 2 && width > 2 && Find(names, Index) == 0 {
		return 1, 2
	}
	names = names[:min(len(names), width)]
	for i := 1; i+1 < len(names); i++ {
		if Paired(names[i], names[i+1]) && !Paired(names[0], names[1]) {
			return i, i + 1
		}
	}
	for !legacy && from+2 < len(names) && isMoment(names[from]) && !isMoment(names[from+2]) {
		from++
	}
	return from, from + 1
}

// OfVertices reports whether a header is that of a table of vertices: an id,
// and then something that is none.
func OfVertices(names []string) bool {
	if len(names) == 0 || Known(names) || !is(names[0], Vertex) && !isIdentifier(names[0]) {
		return false
	}
	return !slices.ContainsFunc(names[1:], func(name string) bool {
		return isIdentifier(name) || is(name, source) || is(name, target) || Paired(names[0], name)
	})
}

// Needed reports whether reading would want the column of this name.
func Needed(name, asked string) bool {
	return is(name, source) || is(name, target) || IsWeight(name) || Mentions(asked, []string{name})
}

// Mentions reports whether --columns gives one of the names.
func Mentions(asked string, names []string) bool {
	return slices.ContainsFunc(strings.Split(asked, ","), func(want string) bool {
		return want != "" && !textscan.IsInteger(want) && Named(names, want) >= 0
	})
}

// Asked returns the source, target and weight that --columns gives, with -1 for
// each that it leaves open. Names past the width are attributes, which have no
// number and can only be the weight.
func Asked(asked string, names []string, width int) ([3]int, error) {
	chosen := [3]int{-1, -1, -1}
	if asked == "" {
		return chosen, nil
	}
	wanted, first := strings.Split(asked, ","), 0
	if len(wanted) == 1 {
		first = 2
	} else if len(wanted) > 3 {
		return chosen, fmt.Errorf("--columns %q must give a source and a target, a weight, or all three, such as from,to or km or 1,2,3", asked)
	}
	for i, want := range wanted {
		c, err := strconv.Atoi(strings.TrimSpace(want))
		if c--; err != nil {
			c = Named(names, want)
		}
		switch {
		case c < 0 && err != nil && textscan.Width(names) > 0:
			return chosen, fmt.Errorf("--columns names %q, but the file has %s", want, list(names))
		case c < 0 || c >= width && (err == nil || first+i < 2):
			return chosen, fmt.Errorf("--columns names %q, but the columns are numbered 1 to %d", want, width)
		case slices.Contains(chosen[:], c):
			return chosen, fmt.Errorf("--columns names %q twice", want)
		}
		chosen[first+i] = c
	}
	return chosen, nil
}

// Label returns what the summary calls column c.
func Label(names []string, c int) string {
	if c >= len(names) || names[c] == "" {
		return strconv.Itoa(c + 1)
	}
	return strings.ToValidUTF8(strings.Join(strings.Fields(names[c]), " "), "?")
}

func list(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, textscan.Quote(name))
		}
	}
	if len(quoted) > most {
		quoted = append(quoted[:most], "...")
	}
	return strings.Join(quoted, ", ")
}
