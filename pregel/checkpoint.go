package pregel

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/checkpoint"
	"github.com/superstep/superstep/pregel/internal/codec"
)

// Saved returns the Facts of the run that would be resumed, and its settings, as
// given to [Setup.Setting], with their names in lower case. It is empty if there is none.
func (c Checkpoints) Saved() map[string]string {
	settings := map[string]string{}
	if c.Resume {
		for _, f := range checkpoint.Peek(c.Dir) {
			settings[strings.TrimPrefix(f.Name, checkpoint.Optional)] = f.Value
		}
	}
	return settings
}

// A saver knows where and when a run makes checkpoints.
type saver struct {
	Checkpoints
	folder   *checkpoint.Folder
	lastStep int
	lastTime time.Time
}

func (s *saver) due(step int) bool {
	switch {
	case s == nil || step == s.lastStep:
		return false
	case s.Every > 0:
		return step%s.Every == 0
	case s.Interval > 0:
		return time.Since(s.lastTime) >= s.Interval
	}
	return time.Since(s.lastTime) >= time.Minute
}

func (s *saver) notice(format string, args ...any) {
	if s.Notice != nil {
		s.Notice(fmt.Sprintf(format, args...))
	}
}

// identity lists what must be the same for a checkpoint to be this run's.
func (e *engine[S, M]) identity() checkpoint.Identity {
	layouts := []string{codec.Layout[S](), codec.Layout[M]()}
	for _, k := range e.keepers() {
		layouts = append(layouts, k.layout())
	}
	graphKey := "graph"
	if e.link != nil {
		graphKey = "graph or placement"
	}
	id := checkpoint.Identity{
		{Name: "program", Value: e.setup.Name},
		{Name: graphKey, Value: fmt.Sprintf("%016x", e.graph.Fingerprint())},
		{Name: "mode", Value: e.options.Mode.String()},
		{Name: "seed", Value: strconv.FormatUint(e.options.Seed, 10)},
	}
	fixed := len(id)
	for name, value := range e.setup.settings {
		id = append(id, checkpoint.Fact{Name: strings.ToLower(name), Value: value})
	}
	for name, value := range e.options.Checkpoints.Facts {
		id = append(id, checkpoint.Fact{Name: checkpoint.Optional + name, Value: value})
	}
	slices.SortFunc(id[fixed:], func(a, b checkpoint.Fact) int { return strings.Compare(a.Name, b.Name) })
	return append(id, checkpoint.Fact{Name: "data layout", Value: strings.Join(layouts, "; ")})
}

// startOrResume sets the run up for its first superstep.
func (e *engine[S, M]) startOrResume() error {
	c := e.options.Checkpoints
	if c.Dir == "" {
		e.wakeAll()
		return nil
	}
	rank, size := 0, 1
	if e.link != nil {
		rank, size = e.link.self, e.link.size
	}
	if err := codec.Check[struct {
		state   S
		message M
	}](); err != nil {
		return fmt.Errorf("%s cannot be checkpointed: %w", e.setup.Name, err)
	}
	folder, err := checkpoint.Open(c.Dir, rank, size, e.identity())
	if err != nil {
		return err
	}
	s := &saver{Checkpoints: c, folder: folder, lastTime: time.Now()}
	e.saver = s
	if !c.Resume && !folder.Empty() {
		return fmt.Errorf("%s already holds a checkpoint: resume from it, or name an empty folder", c.Dir)
	}
	whole, err := folder.Whole(func(damage error) { s.notice("passing over a damaged checkpoint: %v", damage) })
	if err != nil {
		return err
	}
	// A checkpoint counts only if every rank has its share.
	all, err := graph.Gather(e.graph, whole)
	if err != nil {
		return err
	}
	slices.Sort(all)
	for i := len(all) - size; i >= 0 && s.lastStep == 0; i-- {
		if all[i] == all[i+size-1] {
			s.lastStep = all[i]
		}
	}
	if s.lastStep == 0 {
		if c.Resume && rank == 0 {
			s.notice("%s holds no whole checkpoint: starting from the beginning", c.Dir)
		}
		e.wakeAll()
		return nil
	}
	if rank == 0 {
		s.notice("resuming at superstep %d", s.lastStep)
	}
	e.step = s.lastStep
	return folder.Load(e.step, e.readState)
}

// save makes a checkpoint, and once all ranks have, drops all older ones but
// the last.
func (e *engine[S, M]) save() error {
	s := e.saver
	if s == nil || s.lastStep == e.step {
		return nil
	}
	if err := s.folder.Save(e.step, e.writeState); err != nil {
		return err
	}
	if _, err := graph.Gather(e.graph, []int{e.step}); err != nil {
		return err
	}
	err := s.folder.KeepOnly(s.lastStep, e.step)
	s.lastStep, s.lastTime = e.step, time.Now()
	return err
}
