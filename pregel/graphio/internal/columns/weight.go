package columns

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

var (
	weight = pattern.New(`^(edge)?(weights?|wt|w)$`)
	// usual is the names that stand for a weight more often than any other amount.
	usual = pattern.New(`^(value|cost|distance|dist|length|count|strength|score|capacity|gewicht)$`)

	// These match one word of a name.
	amountWord = pattern.New(`^(weights?|values?|costs?|distances?|dist|lengths?|len|count|strength|score|capacity|gewicht|amount|price|duration|delay|latency|` +
		`km|miles?|met(er|re)s?|minutes?|mins?|seconds?|secs?|hours?|traveltime|frequency|freq|rating|similarity)$`)
	identifierWord = pattern.New(`^((osm|edge|node|way|link|u|gu|uu|f|object|row)?ids?|key|index|idx|row|unnamed|label|type|code|ref)$`)
	momentWord     = pattern.New(`^(timestamp|ts|date|datetime|year|epoch|unixtime|created|updated|modified)$`)
)

// words cuts a name such as travel_time or creationDate into lower-case words.
func words(name string) []string {
	var spaced []rune
	last := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && !unicode.IsUpper(last) {
			spaced = append(spaced, ' ')
		}
		spaced, last = append(spaced, unicode.ToLower(r)), r
	}
	return strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
}

func hasWord(name string, like *pattern.Pattern) bool {
	return slices.ContainsFunc(words(name), like.MatchString)
}

func isIdentifier(name string) bool {
	w := words(name)
	return len(w) > 0 && w[len(w)-1] != "label" && w[len(w)-1] != "type" && identifierWord.MatchString(w[len(w)-1])
}

func isMoment(name string) bool { return hasWord(name, momentWord) && !hasWord(name, amountWord) }

// IsWeight reports whether a name says "weight".
func IsWeight(name string) bool { return is(name, weight) }

// IsAmount reports whether a name is that of something which can weigh an edge.
func IsAmount(name string) bool {
	return IsWeight(name) || !isIdentifier(name) && (hasWord(name, amountWord) || plain(name) == "traveltime")
}

// Weight picks the weights among the columns that hold numbers, and returns -1
// if none fits. It leaves a note of any guess, and where there is no telling it
// lists the choices in an error.
func Weight(names []string, use format.WeightUse, f *format.Findings) (int, error) {
	if c := slices.IndexFunc(names, IsWeight); c >= 0 {
		return c, nil
	}
	keep := func(holds func(string) bool) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !holds(name) })
	}
	fit := keep(IsAmount)
	if len(fit) == 0 {
		fit = keep(func(name string) bool { return !hasWord(name, identifierWord) && !isMoment(name) })
	}
	if len(fit) == 0 && use == format.AnyWeights {
		fit = keep(isMoment)
	}
	likeliest := Find(fit, usual)
	switch {
	case len(names) == 0:
		return -1, nil
	case len(fit) == 0:
		f.Note("not taken as weights: %s (--columns NAME takes one)", list(names))
		return -1, nil
	case len(fit) > 1 && likeliest < 0 && use != format.AnyWeights:
		return -1, fmt.Errorf("the weights could be any of %s; pick one with --columns NAME", list(fit))
	}
	c := slices.Index(names, fit[max(likeliest, 0)])
	if others := slices.Delete(slices.Clone(names), c, c+1); len(others) > 0 {
		f.Note("the weights are %s, not %s (--columns NAME picks another)", textscan.Quote(names[c]), list(others))
	} else if !IsAmount(names[c]) {
		f.Note("the weights are %s, the only other numbers", textscan.Quote(names[c]))
	}
	return c, nil
}

// LegacyWeight returns the columns in which the first release looked for
// weights, with -1 for none: one that says so, one with a usual name, and the
// one after the ends.
func LegacyWeight(names []string, from, to int) [3]int {
	order := [3]int{Find(names, weight), Find(names, usual), max(from, to) + 1}
	for i, c := range order {
		if c == from || c == to || c == Named(names, "id") || c == Find(names, Index) {
			order[i] = -1
		}
	}
	return order
}

// WeightIsEnd is the fault of a --columns that names one end of the edges alone.
func WeightIsEnd(asked string) error {
	return fmt.Errorf("--columns %q alone names the weight, but that column is an end of the edges; give a source and a target, as in from,to or from,to,km", asked)
}
