package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// Saved is a checkpoint that is being resumed.
type Saved struct {
	Identity Identity
	Step     int
	// Readers has this rank's own state, or if Moved those of all the ranks that made it.
	Readers []*codec.Reader
	Moved   bool
	// First says that it has the first format.
	First bool
}

// Source returns the state of a run on a graph.
func (s Saved) Source(g *graph.Graph) *piece.Source {
	if s.First {
		return piece.Bare(g, s.Readers[0])
	}
	return piece.Open(g, s.Readers, s.Moved)
}

// Start opens a run's folder. If the run resumes, it gives read the latest whole
// checkpoint, and returns its step, which is not 0.
func Start(p Policy, g *graph.Graph, run *Run, read func(Saved) error) (s *Saver, step int, err error) {
	rank, size := 0, 1
	if c := g.Cluster(); c != nil {
		rank, size = c.Rank(), c.Size()
	}
	s = &Saver{Policy: p, graph: g, lastTime: time.Now()}
	if s.folder, err = Open(p.Dir, rank, size, run.id); err != nil {
		return nil, 0, err
	}
	if !p.Resume && len(s.folder.files) > 0 {
		return nil, 0, fmt.Errorf("%s already holds a checkpoint: resume from it, or name an empty folder", p.Dir)
	}
	names, err := graph.Gather(g, slices.Clone(s.folder.files))
	if err != nil {
		return nil, 0, err
	}
	slices.SortFunc(names, func(a, b name) int { return cmp.Or(b.step-a.step, b.size-a.size) })
	r := resumer{Saver: s, run: run, read: read}
	for _, n := range slices.CompactFunc(names, func(a, b name) bool { return a.set == b.set }) {
		if err := r.try(n.set); err != nil || s.last.step != 0 {
			return s, s.last.step, err
		}
	}
	if r.foreign != 0 {
		return nil, 0, fmt.Errorf("%s has no whole checkpoint, but files of one from %d ranks or another placement: put those of all ranks in one folder that every rank sees, or name an empty folder", p.Dir, r.foreign)
	} else if p.Resume && rank == 0 {
		s.notice("%s holds no whole checkpoint: starting from the beginning", p.Dir)
	}
	return s, 0, nil
}

// A resumer looks for a checkpoint to go on from.
type resumer struct {
	*Saver
	run     *Run
	read    func(Saved) error
	foreign int // the ranks of a set that was made in another layout and cannot be used
}

// try resumes from a set if every rank can: each from its own file, or else from all of them.
func (r *resumer) try(s set) error {
	own, _ := r.run.id.Value(placement)
	if s.size == r.folder.size {
		files, err := r.open(s, r.folder.rank, r.folder.rank+1)
		defer closeAll(files)
		if err != nil {
			return err
		}
		type verdict struct{ whole, moved bool }
		ranks, err := graph.Gather(r.graph, []verdict{{files != nil, files != nil && !files[0].first && files[0].placement() != own}})
		if moved := slices.Contains(ranks, verdict{true, true}); err != nil || !moved && slices.Contains(ranks, verdict{}) {
			return err
		} else if !moved {
			return r.resume(s, files, false)
		}
	}
	files, err := r.open(s, 0, s.size)
	defer closeAll(files)
	if err != nil {
		return err
	}
	// A run that was cut short may have replaced some files of an earlier one.
	mixed := slices.ContainsFunc(files, func(o *opened) bool { return o.placement() != files[0].placement() })
	ranks, err := graph.Gather(r.graph, []bool{files != nil && !mixed})
	if err != nil || slices.Contains(ranks, false) {
		r.foreign = s.size
		return err
	}
	return r.resume(s, files, true)
}

func (h header) placement() string {
	value, _ := h.id.Value(placement)
	return value
}

// open opens the files of some ranks, or none if one is missing or damaged. A file of
// another run is an error.
func (r *resumer) open(s set, from, to int) (files []*opened, err error) {
	for rank := from; rank < to && err == nil; rank++ {
		path := r.folder.path(name{s, rank})
		var o *opened
		if o, err = decode(path); err != nil {
			if errors.Is(err, errDamaged) && rank%r.folder.size == r.folder.rank {
				r.notice("passing over a damaged checkpoint: %v", err)
			}
		} else if files = append(files, o); o.first && s.size != r.folder.size {
			err = fmt.Errorf("%s was made with another number of ranks, %d, by a release that tied it to them: resume it with as many until it has saved once", path, s.size)
		} else if err = r.run.match(o.header); err != nil {
			err = fmt.Errorf("%s %w", path, err)
		}
	}
	if err == nil {
		return files, nil
	} else if closeAll(files); errors.Is(err, errDamaged) || errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return nil, err
}

func closeAll(files []*opened) {
	for _, o := range files {
		o.close()
	}
}

func (r *resumer) resume(s set, files []*opened, moved bool) error {
	switch r.last = s; {
	case r.folder.rank != 0:
	case s.size != r.folder.size:
		r.notice("resuming at superstep %d, which was saved on another number of ranks: %d", s.step, s.size)
	default:
		r.notice("resuming at superstep %d", s.step)
	}
	saved := Saved{Identity: files[0].id, Step: s.step, Moved: moved, First: files[0].first}
	for _, o := range files {
		saved.Readers = append(saved.Readers, o.Reader)
	}
	err := r.read(saved)
	for _, o := range files {
		err = cmp.Or(err, o.Err())
	}
	if err != nil {
		return fmt.Errorf("cannot resume from %s: %w", r.Dir, err)
	}
	return nil
}
