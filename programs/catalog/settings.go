package catalog

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/superstep/superstep/programs/metis"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
	"github.com/superstep/superstep/programs/spinner"
)

// A Setting is an option of one or more algorithms. Its name is also its flag.
type Setting struct {
	Name, Usage string

	_ struct{}
}

// Settings returns the settings of all the algorithms.
func Settings() []Setting {
	return []Setting{
		{Name: "variant", Usage: "revolver, spinner: the `FORM` of the algorithm, annealed, tuned or paper (default: annealed, or tuned with a flag that annealed lacks)"},
		{Name: "max-steps", Usage: "revolver, spinner: take at most `N` steps (default: 80; tuned and paper 290; paper spinner 145)"},
		{Name: "window", Usage: "tuned, paper: stop after `N` steps in a row that gain less than theta (default: 5)"},
		{Name: "theta", Usage: "tuned, paper: the least `GAIN` in score that counts (default: 0.001)"},
		{Name: "alpha", Usage: "tuned or paper revolver: the `RATE` of reward, 0 to 1 (default: 1)"},
		{Name: "beta", Usage: "tuned or paper revolver: the `RATE` of penalty, 0 to 1 (default: 0.1)"},
		{Name: "noise", Usage: "tuned or paper spinner: the starting `PROBABILITY` of asking for a random neighbour's part (default: 0.2; paper 0)"},
		{Name: "preset", Usage: "multilevel: the `EFFORT`, fast, default or strong"},
		{Name: "refine", Usage: "multilevel: the `REFINER`, jet, or revolver or spinner with their own flags (default: jet)"},
	}
}

func buildRevolver(f *form) (partition.Partitioner, error) {
	r := revolver.New(f.variant())
	if f.whole("max-steps", &r.MaxSteps); r.Variant != partition.Annealed {
		f.halting(&r.Window, &r.Theta)
		f.real("alpha", &r.Alpha)
		f.real("beta", &r.Beta)
	}
	return r, r.Check()
}

func buildSpinner(f *form) (partition.Partitioner, error) {
	s := spinner.New(f.variant())
	if f.whole("max-steps", &s.MaxSteps); s.Variant != partition.Annealed {
		f.halting(&s.Window, &s.Theta)
		f.real("noise", &s.Noise)
	}
	return s, s.Check()
}

func buildMultilevel(f *form) (_ partition.Partitioner, err error) {
	m := multilevel.Multilevel{Preset: text(f, "preset", multilevel.Default)}
	switch refiner := text(f, "refine", "jet"); refiner {
	case "jet":
	case "revolver":
		m.Refiner, err = buildRevolver(f)
	case "spinner":
		m.Refiner, err = buildSpinner(f)
	default:
		return nil, fmt.Errorf("unknown refiner %q: use jet, revolver or spinner", refiner)
	}
	return m, cmp.Or(err, m.Check())
}

func buildMetis(*form) (partition.Partitioner, error) { return metis.METIS{}, metis.METIS{}.Check() }

func fixed(p partition.Partitioner) func(*form) (partition.Partitioner, error) {
	return func(*form) (partition.Partitioner, error) { return p, nil }
}

// A form hands out given settings in place of defaults, and notes the outcome.
type form struct {
	given, effective map[string]string
	err              error
}

func text[T ~string](f *form, name string, value T) T {
	if given, ok := f.given[name]; ok {
		value = T(given)
	}
	f.effective[name] = string(value)
	return value
}

// variant is annealed, unless a setting is given that only the others take.
func (f *form) variant() partition.Variant {
	variant := partition.Annealed
	for _, name := range []string{"window", "theta", "alpha", "beta", "noise"} {
		if _, ok := f.given[name]; ok {
			variant = partition.Tuned
		}
	}
	return text(f, "variant", variant)
}

func (f *form) halting(window *int, theta *float64) {
	f.whole("window", window)
	f.real("theta", theta)
}

func (f *form) whole(name string, value *int) {
	given := text(f, name, strconv.Itoa(*value))
	var err error
	if *value, err = strconv.Atoi(given); err != nil {
		f.err = fmt.Errorf("--%s needs a whole number, not %q", name, given)
	}
	f.effective[name] = strconv.Itoa(*value)
}

func (f *form) real(name string, value *float64) {
	given := text(f, name, fmt.Sprint(*value))
	var err error
	if *value, err = strconv.ParseFloat(given, 64); err != nil {
		f.err = fmt.Errorf("--%s needs a number, not %q", name, given)
	}
	f.effective[name] = fmt.Sprint(*value)
}
