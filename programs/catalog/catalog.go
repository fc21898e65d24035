// Package catalog finds the partitioners by name and configures them from text,
// for command lines and experiments.
package catalog

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/partition"
)

// An Algorithm describes one partitioner.
type Algorithm struct {
	Name string
	// Default says that a comparison includes it unless told otherwise.
	Default bool
	// Modes lists those it runs in, the default first. It is empty if the
	// algorithm does not use the engine.
	Modes []pregel.Mode
	// Variants lists the values of its "variant" setting, the default first.
	Variants []string
	// Seeded says that its result depends on the seed.
	Seeded bool
	// WholeGraph says that it cannot run on the shares of a cluster.
	WholeGraph bool

	// build makes the partitioner, taking each of its settings from the form.
	build func(*form) (partition.Partitioner, error)
}

// Algorithms returns all the algorithms, the default first.
func Algorithms() []Algorithm {
	variants := []string{string(partition.Annealed), string(partition.Tuned), string(partition.Paper)}
	return []Algorithm{
		{Name: "revolver", Default: true, Seeded: true, Modes: []pregel.Mode{pregel.Async, pregel.Sync}, Variants: variants, build: buildRevolver},
		{Name: "spinner", Default: true, Seeded: true, Modes: []pregel.Mode{pregel.Sync, pregel.Async}, Variants: variants, build: buildSpinner},
		{Name: "multilevel", Default: true, Seeded: true, Modes: []pregel.Mode{pregel.Sync, pregel.Async}, build: buildMultilevel},
		{Name: "hash", Default: true, build: fixed(partition.Hash{})},
		{Name: "range", Default: true, build: fixed(partition.Range{})},
		{Name: "metis", Seeded: true, WholeGraph: true, build: buildMetis},
	}
}

// Find returns the algorithm with the given name.
func Find(name string) (Algorithm, error) {
	var names []string
	for _, a := range Algorithms() {
		if a.Name == name {
			return a, nil
		}
		names = append(names, a.Name)
	}
	return Algorithm{}, fmt.Errorf("unknown algorithm %q: use one of %s", name, strings.Join(names, ", "))
}

// Configure makes the partitioner from settings given by name; see [Settings].
// It also returns every setting in effect. A setting that means nothing to the
// algorithm is an error.
func (a Algorithm) Configure(given map[string]string) (partition.Partitioner, map[string]string, error) {
	f := &form{given: given, effective: map[string]string{}}
	p, err := a.build(f)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		switch _, taken := f.effective[name]; {
		case taken:
		case a.Takes(name):
			return nil, nil, fmt.Errorf("--%s has no meaning for the %s variant of %s", name, f.effective["variant"], a.Name)
		default:
			return nil, nil, fmt.Errorf("--%s has no meaning for %s", name, a.Name)
		}
	}
	if f.err != nil {
		err = f.err
	}
	if err != nil {
		return nil, nil, err
	}
	return p, f.effective, nil
}

// Takes reports whether a setting means anything to any variant of the algorithm.
func (a Algorithm) Takes(setting string) bool {
	f := &form{given: map[string]string{setting: ""}, effective: map[string]string{}}
	a.build(f)
	_, ok := f.effective[setting]
	return ok
}
