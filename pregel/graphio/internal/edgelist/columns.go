package edgelist

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

var arrow = pattern.New(`^(-+>?|=>|→)$`)

// isMatrixRow reports whether a row is zeros and ones, after any label.
func isMatrixRow(r textscan.Row) bool {
	return !slices.ContainsFunc(r.Fields[1:], func(f string) bool {
		id, _ := textscan.Integer([]byte(f))
		return string(id) != "0" && string(id) != "1"
	})
}

// pickColumns settles which columns are read. names may be nil.
func (l *sniffer) pickColumns(names []string, rows []textscan.Row) error {
	// The attributes in NetworkX's dictionaries count as further columns.
	dictionaries, keys := findAttributes(rows)
	all := append(make([]string, 0, l.maxWidth+len(keys)), names[:min(len(names), l.maxWidth)]...)
	all = append(all[:l.maxWidth], keys...)
	if names == nil && len(keys) > 0 {
		copy(all, []string{"source", "target"})
	}
	asked, err := columns.Asked(cmp.Or(l.Columns, l.claim.weight), all, l.maxWidth)
	if err != nil {
		return err
	}
	if l.from, l.to = asked[0], asked[1]; l.from < 0 {
		if l.from, l.to, err = l.guessEnds(names, rows); err != nil {
			return err
		}
	}
	if kind := columns.Named(names, "type"); kind != l.from && kind != l.to {
		l.kind = kind
	}
	switch l.weight = asked[2]; {
	case l.weight == l.from || l.weight == l.to:
		return columns.WeightIsEnd(l.Columns)
	case l.Weights == format.DeclaredWeights || l.Weights == format.NoWeights:
		l.weight, l.found.Offered = -1, len(all) > 2
	case l.Legacy && l.weight < 0:
		l.weight = l.legacyWeight(names, rows)
	case !l.Legacy && (l.weight < 0 || l.weight == dictionaries):
		if l.weight, err = l.guessWeight(all, names != nil, rows); err != nil {
			return err
		}
	}
	for _, c := range []int{l.from, l.to, l.weight} {
		if c >= 0 && (l.minWidth > 2 || l.from > 0) {
			l.found.Columns = append(l.found.Columns, columns.Label(all, c))
		}
	}
	if l.attribute = "weight"; l.weight >= l.maxWidth {
		l.weight, l.attribute = dictionaries, all[l.weight]
	} else if l.weight < 0 && len(keys) == 0 && l.Weights != format.DeclaredWeights && l.Weights != format.NoWeights {
		l.weight = dictionaries // They are empty so far.
	}
	return nil
}

func (l *sniffer) guessEnds(names []string, rows []textscan.Row) (from, to int, err error) {
	from, to, known := columns.KnownEnds(names)
	switch {
	case known:
	case l.maxWidth > 2 && textscan.Every(rows, func(r textscan.Row) bool { return arrow.MatchString(r.Field(1)) }):
		from, to = 0, 2
	case l.maxWidth > 4 && len(rows) >= min(l.maxWidth-1, 100) && textscan.Every(rows, isMatrixRow):
		err = errors.New("this seems to be an adjacency matrix, which cannot be read; if it is an edge list, pass --columns 1,2")
	default:
		from, to = columns.GuessEnds(names, l.maxWidth, l.Legacy)
	}
	return from, to, err
}

// guessWeight picks among the columns that hold numbers, and the attributes.
// Where neither has names, it takes the column after the ends.
func (l *sniffer) guessWeight(all []string, named bool, rows []textscan.Row) (int, error) {
	var numeric []int
	var labels []string
	for c, name := range all {
		numbers, words := 0, 0
		for _, r := range rows {
			if field := r.Field(c); !isGap(field) && textscan.IsNumber(field) {
				numbers++
			} else if !isGap(field) {
				words++
			}
		}
		counter := c == 0 && named && name == ""
		if c != l.from && c != l.to && !counter && (numbers > words || numbers > 0 && (columns.IsAmount(name) || !named) || columns.IsWeight(name) || c >= l.maxWidth) {
			numeric, labels = append(numeric, c), append(labels, columns.Label(all, c))
		}
	}
	if next := max(l.from, l.to) + 1; !named && len(all) == l.maxWidth && slices.Contains(numeric, next) {
		if len(numeric) > 1 && !l.claim.konect {
			l.found.Note("the weights are column %d of %d (--columns NUMBER picks another)", next+1, l.maxWidth)
		}
		return next, nil
	}
	i, err := columns.Weight(labels, l.Weights, &l.found)
	if i < 0 {
		return -1, err
	}
	return numeric[i], nil
}

func (l *sniffer) legacyWeight(names []string, rows []textscan.Row) int {
	for i, c := range columns.LegacyWeight(names, l.from, l.to) {
		numeric := func(r textscan.Row) bool { return textscan.IsNumber(r.Field(c)) || strings.HasPrefix(r.Field(c), "{") }
		if c >= 0 && (i == 0 || c < l.maxWidth && slices.ContainsFunc(rows, numeric)) {
			return c
		}
	}
	return -1
}
