package bench

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/catalog"
)

// A Selection picks among the built-in algorithms. The zero value picks the
// default ones in all their variants, in sync and async.
type Selection struct {
	Algorithms []string
	// Variants and Modes narrow the algorithms that have any.
	Variants []string
	Modes    []pregel.Mode
	// Settings go, by the flag names of "superstep partition", to each algorithm
	// that takes them.
	Settings map[string]string

	_ struct{}
}

const variantSetting = "variant"

// Builtin returns the selected algorithms as contenders. It is an error for a
// variant, a mode or a setting to mean nothing to all of them.
func Builtin(s Selection) ([]Contender, error) {
	algorithms, err := s.algorithms()
	if err != nil {
		return nil, err
	}
	if err := s.checkMeaning(algorithms); err != nil {
		return nil, err
	}
	if len(s.Modes) == 0 {
		s.Modes = []pregel.Mode{pregel.Sync, pregel.Async}
	}
	var contenders []Contender
	for _, a := range algorithms {
		modes, variants := among(a.Modes, s.Modes), among(a.Variants, s.Variants)
		switch {
		case len(modes) == 0 && len(a.Modes) > 0:
			return nil, fmt.Errorf("%s runs only in the modes %v", a.Name, a.Modes)
		case len(a.Variants) == 0:
			variants = []string{""}
		case len(variants) == 0:
			return nil, fmt.Errorf("%s has only the variants %v", a.Name, a.Variants)
		}
		for _, variant := range variants {
			given := map[string]string{}
			for name, value := range s.Settings {
				if a.Takes(name) {
					given[name] = value
				}
			}
			if variant != "" {
				given[variantSetting] = variant
			}
			partitioner, settings, err := a.Configure(given)
			if err != nil {
				return nil, err
			}
			delete(settings, variantSetting)
			contenders = append(contenders, Contender{
				Algorithm: a.Name, Variant: variant, Partitioner: partitioner,
				Modes: modes, Deterministic: !a.Seeded, Settings: settings,
			})
		}
	}
	return contenders, nil
}

func (s Selection) algorithms() ([]catalog.Algorithm, error) {
	for _, name := range s.Algorithms {
		if _, err := catalog.Find(name); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(catalog.Algorithms()), func(a catalog.Algorithm) bool {
		return !slices.Contains(s.Algorithms, a.Name) && (len(s.Algorithms) > 0 || !a.Default)
	}), nil
}

func (s Selection) checkMeaning(algorithms []catalog.Algorithm) error {
	var names, variants []string
	var modes []pregel.Mode
	for _, a := range algorithms {
		names, variants, modes = append(names, a.Name), append(variants, a.Variants...), append(modes, a.Modes...)
	}
	meaningless := func(what string, name any) error {
		return fmt.Errorf("the %s %q has no meaning for %s", what, name, strings.Join(names, " or "))
	}
	for _, variant := range s.Variants {
		if !slices.Contains(variants, variant) {
			return meaningless("variant", variant)
		}
	}
	for _, mode := range s.Modes {
		if !slices.Contains(modes, mode) {
			return meaningless("mode", mode)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Settings)) {
		if name == variantSetting || !slices.ContainsFunc(algorithms, func(a catalog.Algorithm) bool { return a.Takes(name) }) {
			return meaningless("setting", name)
		}
	}
	return nil
}

// among returns those of all that are wanted, or all if none is.
func among[T comparable](all, wanted []T) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return len(wanted) > 0 && !slices.Contains(wanted, x) })
}
