package checkpoint

import (
	"cmp"
	"fmt"
	"slices"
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
	lastStep int
	lastTime time.Time
}

// Start opens a run's folder. If the run resumes, it gives read the state with
// the identity that it was saved under, and returns its step, which is not 0.
func Start(p Policy, g *graph.Graph, id Identity, read func(*codec.Reader, Identity)) (s *Saver, step int, err error) {
	rank, size := 0, 1
	if c := g.Cluster(); c != nil {
		rank, size = c.Rank(), c.Size()
	}
	s = &Saver{Policy: p, graph: g, lastTime: time.Now()}
	if s.folder, err = Open(p.Dir, rank, size, id); err != nil {
		return nil, 0, err
	}
	if !p.Resume && !s.folder.Empty() {
		return nil, 0, fmt.Errorf("%s already holds a checkpoint: resume from it, or name an empty folder", p.Dir)
	}
	whole, err := s.folder.Whole(func(damage error) { s.notice("passing over a damaged checkpoint: %v", damage) })
	if err != nil {
		return nil, 0, err
	}
	// A checkpoint counts only if every rank has its share.
	all, err := graph.Gather(g, whole)
	if err != nil {
		return nil, 0, err
	}
	slices.Sort(all)
	for i := len(all) - size; i >= 0 && s.lastStep == 0; i-- {
		if all[i] == all[i+size-1] {
			s.lastStep = all[i]
		}
	}
	if s.lastStep == 0 {
		if p.Resume && rank == 0 {
			s.notice("%s holds no whole checkpoint: starting from the beginning", p.Dir)
		}
		return s, 0, nil
	}
	if rank == 0 {
		s.notice("resuming at superstep %d", s.lastStep)
	}
	return s, s.lastStep, s.folder.Load(s.lastStep, read)
}

func (s *Saver) notice(format string, args ...any) {
	if s.Notice != nil {
		s.Notice(fmt.Sprintf(format, args...))
	}
}

// Due reports whether it is time for a checkpoint before a step.
func (s *Saver) Due(step int) bool {
	switch {
	case s == nil || step <= s.lastStep:
		return false
	case s.Every > 0:
		return step/s.Every > s.lastStep/s.Every
	}
	return time.Since(s.lastTime) >= cmp.Or(s.Interval, time.Minute)
}

// Save makes a checkpoint, and once all ranks have, drops all older ones but the last.
func (s *Saver) Save(step int, write func(*codec.Writer)) error {
	if s == nil || step <= s.lastStep {
		return nil
	}
	if err := s.folder.Save(step, write); err != nil {
		return err
	}
	if _, err := graph.Gather(s.graph, []int{step}); err != nil {
		return err
	}
	err := s.folder.KeepOnly(s.lastStep, step)
	s.lastStep, s.lastTime = step, time.Now()
	return err
}
