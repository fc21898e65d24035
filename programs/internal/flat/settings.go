// Package flat holds what Spinner and Revolver share: the schedule of steps,
// the parts' loads, migration, halting and the final repair.
//
// Superstep 0 labels the vertices. After it, each step is two supersteps: in
// the first a vertex may ask to move, and in the second it may move.
package flat

import (
	"fmt"
	"math"

	"github.com/superstep/superstep/programs/partition"
)

// The paper's settings.
const (
	DefaultSteps  = 290
	DefaultWindow = 5
	DefaultTheta  = 0.001
)

// Settings are the options that both algorithms have.
type Settings struct {
	Variant  partition.Variant
	MaxSteps int
	Window   int
	Theta    float64
}

// Check reports a setting that is out of range.
func (s Settings) Check() error {
	switch {
	case s.Variant != partition.Annealed && s.Variant != partition.Tuned && s.Variant != partition.Paper:
		return fmt.Errorf("unknown variant %q: use annealed, tuned or paper", s.Variant)
	case s.MaxSteps < 1:
		return fmt.Errorf("the step limit is %d, but must be at least 1", s.MaxSteps)
	case s.Window < 1:
		return fmt.Errorf("the window is %d, but must be at least 1", s.Window)
	case !(s.Theta >= 0) || math.IsInf(s.Theta, 0):
		return fmt.Errorf("theta is %v, but must be a finite number, 0 or more", s.Theta)
	}
	return nil
}

// CheckFraction reports a setting that is not between 0 and 1.
func CheckFraction(name string, x float64) error {
	if !(x >= 0 && x <= 1) {
		return fmt.Errorf("%s is %v, but must be from 0 to 1", name, x)
	}
	return nil
}
