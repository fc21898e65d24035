package bench

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/catalog"
	"github.com/superstep/superstep/programs/partition"
)

// A Selection picks among the built-in algorithms. The zero value picks the
// default ones in all their variants, in sync and async.
type Selection struct {
	Algorithms []string
	// Variants and Modes narrow the algorithms that have any.
	Variants []string
	Modes    []pregel.Mode
	// Settings go, by the flag names of "superstep partition", to each algorithm
	// that takes them. One that the annealed variant lacks leaves that out,
	// unless Variants names it.
	Settings map[string]string

	_ struct{}
}

const variantSetting, annealed = "variant", string(partition.Annealed)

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
	if len(s.Variants) > 0 {
		return s.contenders(algorithms, slices.Contains(s.Variants, annealed))
	}
	without, err := s.contenders(algorithms, false)
	if err != nil || s.rulesOutAnnealed(algorithms) {
		return without, err
	}
	all, err := s.contenders(algorithms, true)
	for i, c := range all {
		all[i].standIn = &Contender{}
		if at := slices.IndexFunc(without, func(w Contender) bool { return w.Algorithm == c.Algorithm && w.Variant == c.Variant }); at >= 0 {
			all[i].standIn = &without[at]
		}
	}
	return all, err
}

// contenders configures each algorithm in each selected variant. Without
// annealing, that variant is left out, and a refiner is tuned.
func (s Selection) contenders(algorithms []catalog.Algorithm, annealing bool) (contenders []Contender, _ error) {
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
			if variant == annealed && !annealing {
				continue
			}
			given := map[string]string{}
			for name, value := range s.Settings {
				if takes(a, variant, name) {
					given[name] = value
				}
			}
			if variant != "" {
				given[variantSetting] = variant
			}
			partitioner, settings, err := a.Configure(given)
			if settings[variantSetting] == annealed && !annealing {
				given[variantSetting] = string(partition.Tuned)
				partitioner, _, err = a.Configure(given)
				maps.DeleteFunc(settings, func(name, _ string) bool { return !a.Takes(name) })
			}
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

// takes reports whether a setting means anything to one variant of an algorithm.
func takes(a catalog.Algorithm, variant, setting string) bool {
	if variant != annealed {
		return a.Takes(setting)
	}
	_, settings, _ := a.Configure(map[string]string{variantSetting: variant})
	return settings[setting] != ""
}

// rulesOutAnnealed reports whether a setting is one that only the other variants take.
func (s Selection) rulesOutAnnealed(algorithms []catalog.Algorithm) bool {
	for name := range s.Settings {
		for _, a := range algorithms {
			if len(a.Variants) > 0 && a.Takes(name) && !takes(a, annealed, name) {
				return true
			}
		}
	}
	return false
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
	if len(s.Variants) > 0 && !slices.ContainsFunc(s.Variants, func(v string) bool { return v != annealed }) && s.rulesOutAnnealed(algorithms) {
		return errors.New("the annealed variant takes no setting but max-steps: add the variant tuned or paper")
	}
	return nil
}

// among returns those of all that are wanted, or all if none is.
func among[T comparable](all, wanted []T) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return len(wanted) > 0 && !slices.Contains(wanted, x) })
}
