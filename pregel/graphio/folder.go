package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"sync"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/member"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// parts is a graph in several files of one format.
type parts struct {
	folder *unpack.Input
	names  []string
	// asked is the format that every part is taken to have, if any.
	asked Format
	codec
}

// find opens the input, and goes through any folders and archives to the file
// or the parts that hold the graph.
func (l *loader) find(open func() (*unpack.Input, error)) error {
	in, err := open()
	for want := l.Member; err == nil; want = "" {
		l.inputs, l.Report.Containers = append(l.inputs, in), in.Layers
		if in.Files == nil {
			if l.file, err = l.identify(in, l.Options.Format.codec(), false); err == nil {
				l.Report.Format = l.file.name
			}
			return err
		}
		if l.Report.Members, err = l.pick(in, want); err != nil {
			return err
		} else if len(l.Report.Members) > 1 {
			return l.join(in, l.Report.Members)
		}
		folder, name := in, l.Report.Members[0]
		in, err = folder.Member(name, l.Progress)
		err = format.InFile(folder.PathOf(name), err)
	}
	return err
}

// inMember names the member that was read in a fault of it.
func (l *loader) inMember(err error) error {
	if _, named := errors.AsType[*ParseError](err); !named && len(l.inputs) > 1 {
		return format.InFile(l.inputs[len(l.inputs)-1].Path, err)
	}
	return err
}

func (l *loader) pick(folder *unpack.Input, want string) ([]string, error) {
	choice, err := member.Pick(folder, want, l.Options.Columns, func(name string) format.Verdict { return l.judge(folder, name) })
	if old := member.Legacy(folder); l.Legacy && want == "" && old != "" && !slices.Equal(choice.Names, []string{old}) {
		l.Report.Outdated = true
		return []string{old}, nil
	}
	if len(choice.Passed) > 0 {
		l.Report.Notes = append(l.Report.Notes, fmt.Sprintf("passed over: %s (--member picks another)", member.Some(choice.Passed)))
	}
	return choice.Names, err
}

// judge says how much a member looks like a graph.
func (l *loader) judge(folder *unpack.Input, name string) format.Verdict {
	in, err := folder.Member(name, nil)
	if err != nil {
		return format.Numbers // It may be the graph, and reading it says what is wrong.
	}
	defer in.Close()
	if in.Files != nil {
		return format.Numbers
	}
	f, err := l.identify(in, l.Options.Format.codec(), false)
	if err != nil {
		return format.NoGraph
	}
	if t, ok := f.Format.(format.Table); ok {
		f.Weights, f.Legacy = format.NoWeights, false
		return t.Judge(&f.Source)
	} else if l.Options.Format != "" {
		return format.Words
	}
	return format.Graph
}

// withPart calls f with a part, unless that is empty, and names it in any fault.
func (l *loader) withPart(i int, progress func(done, total int64), f func(*file) error) error {
	p := l.parts
	in, err := p.folder.Member(p.names[i], progress)
	if err == nil {
		defer in.Close()
		var part *file
		if part, err = l.identify(in, p.asked.codec(), true); err == format.ErrNoEdges || err == nil && part.empty() {
			return nil
		} else if p.name != "" && err == nil && part.name != p.name {
			err = fmt.Errorf("it is in the %s format, and other parts in the %s format", part.name, p.name)
		}
		if err == nil {
			err = f(part)
		}
	}
	return format.InFile(p.folder.PathOf(p.names[i]), err)
}

// The first rows of this many parts settle the shape of all.
const (
	sampledParts = 16
	sampledLines = 100
)

// join settles the parts' format, and their shape if it has to be guessed.
func (l *loader) join(folder *unpack.Input, names []string) error {
	l.parts = &parts{folder: folder, names: names, asked: l.Options.Format}
	// The ids in the parts of WriteSplit may look like any other format.
	split := partFile.MatchString(path.Base(names[0]))
	if split {
		l.parts.asked = cmp.Or(l.parts.asked, EdgeList)
	}
	var heads [][]byte
	for i := 0; i < len(names) && len(heads) < sampledParts; i++ {
		err := l.withPart(i, nil, func(f *file) error {
			var head []byte
			if l.parts.codec = f.codec; f.Text != nil {
				head = f.Text.Lines()
			}
			heads = append(heads, slices.Clone(textscan.FirstRows(head, sampledLines)))
			return nil
		})
		if err != nil {
			return err
		}
	}
	l.Report.Format = l.parts.name
	if len(heads) == 0 {
		return format.ErrNoEdges
	}
	var err error
	if j, ok := l.parts.Format.(format.Joiner); ok {
		o := l.reading
		if split {
			o = asSplit(o, heads)
		}
		l.parts.Format, err = j.Join(o, heads)
	}
	return err
}

// share returns the parts that a rank reads: the largest first, each to the rank
// that has least so far.
func (p *parts) share(rank, ranks int) (own []int, size int64) {
	order, loads := make([]int, len(p.names)), make([]int64, max(1, ranks))
	for i := range order {
		order[i] = i
	}
	sizeOf := func(i int) int64 { return p.folder.Files[p.names[i]].Size }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizeOf(b), sizeOf(a)) })
	for _, i := range order {
		least := slices.Index(loads, slices.Min(loads))
		if loads[least] += sizeOf(i); least == rank {
			own = append(own, i)
		}
	}
	slices.Sort(own)
	return own, loads[rank]
}

// readParts reads a rank's parts in parallel.
func (l *loader) readParts(put func(*assemble.Batch) error, rank, ranks int) (format.Findings, error) {
	own, total := l.parts.share(rank, ranks)
	found := make([]*format.Findings, len(own))
	var mu sync.Mutex
	var done int64
	err := format.InParallel(len(own), l.Workers, func(task int) error {
		var before int64
		progress := func(now, _ int64) {
			mu.Lock()
			defer mu.Unlock()
			if done, before = done+now-before, now; l.Progress != nil {
				l.Progress(min(done, total), total)
			}
		}
		return l.withPart(own[task], progress, func(f *file) error {
			sink := l.newSink(1+own[task], put)
			f.codec, f.Progress, found[task] = l.parts.codec, progress, &sink.Findings
			// A few parts, which may differ in size, each use all the workers.
			if len(own) > 4*pool.Workers(l.Workers) {
				f.Workers = 1
			}
			sink.Workers = f.Workers
			if err := f.read(sink); err != nil {
				return err
			} else if sink.Explain != nil {
				return sink.Explain(nil)
			} else if sink.WeightsPerVertex > 0 {
				return errors.New("a file with vertex weights cannot be one of several parts")
			}
			return nil
		})
	})
	var pieces []format.Findings
	for _, f := range found {
		if f != nil {
			pieces = append(pieces, *f)
		}
	}
	return format.Merge(pieces), err
}
