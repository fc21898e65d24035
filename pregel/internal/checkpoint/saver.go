package checkpoint

import (
	"cmp"
	"fmt"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
)

// Policy is pregel.Checkpoints, as far as a Saver follows it.
type Policy struct {
	Dir      string
	Every    int
	Interval time.Duration
	Resume   bool
	Notice   func(text string)
}

// A Saver knows where and when a run makes checkpoints. The nil Saver makes none.
// On a cluster, Start and Save are collective.
type Saver struct {
	Policy
	graph    *graph.Graph
	folder   *Folder
	last     set
	lastTime time.Time
}

func (s *Saver) notice(format string, args ...any) {
	if s.Notice != nil {
		s.Notice(fmt.Sprintf(format, args...))
	}
}

// Due reports whether it is time for a checkpoint before a step.
func (s *Saver) Due(step int) bool {
	switch {
	case s == nil || step <= s.last.step:
		return false
	case s.Every > 0:
		return step/s.Every > s.last.step/s.Every
	}
	return time.Since(s.lastTime) >= cmp.Or(s.Interval, time.Minute)
}

// Save makes a checkpoint, and once all ranks have, drops all older ones but the last.
func (s *Saver) Save(step int, write func(*codec.Writer)) error {
	if s == nil || step <= s.last.step {
		return nil
	}
	if err := s.folder.Save(step, write); err != nil {
		return err
	}
	if _, err := graph.Gather(s.graph, []int{step}); err != nil {
		return err
	}
	err := s.folder.keepOnly(s.last, set{step, s.folder.size})
	s.last, s.lastTime = set{step, s.folder.size}, time.Now()
	return err
}
