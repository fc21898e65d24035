package pregel_test

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/localcluster"
)

// A diarist has a state with pointers, and uses all that a checkpoint holds.
type diarist struct {
	Gain int64

	sum    *pregel.Sum
	counts *pregel.Counters
	ticks  int64
}

type diary struct {
	heard []string
	seen  map[int64]float64
}

func (p *diarist) Setup(s *pregel.Setup[string]) {
	s.Read, p.sum, p.counts = graph.In, s.Sum("sum", pregel.Persistent), s.Counters("counts", 2)
	pregel.Keep(s, &p.ticks)
	s.Master = func(m *pregel.Master) {
		if p.ticks += p.Gain; m.Superstep() == 6 {
			m.NextPhase()
		}
	}
}

func (p *diarist) Compute(v *pregel.Vertex[diary, string]) {
	d, letter := v.State(), string(rune('a'+v.RandN(26)))
	if v.Superstep() == 0 {
		d.seen = map[int64]float64{}
		v.Publish(letter)
		v.SendNextPhase(0, letter)
	}
	d.heard = append(d.heard, v.Messages()...)
	for _, value := range v.Neighbors() {
		d.heard = append(d.heard, value)
	}
	d.seen[p.ticks] = p.sum.Value() + float64(p.counts.Get(1))
	p.sum.Add(v.Worker(), 0.1)
	p.counts.Add(v.Worker(), 1, 1)
	v.SendAll(letter)
}

// resume finishes a diarist's run from dir, and returns what it was told.
func resume(t *testing.T, dir string) (notices string, err error) {
	o := pregel.Options{MaxSupersteps: 9}
	want := run(t, path(5), &diarist{Gain: 1}, o)
	o.Checkpoints = pregel.Checkpoints{Dir: dir, Resume: true, Notice: func(text string) { notices += text + "\n" }}
	got, err := pregel.Run(context.Background(), path(5), &diarist{Gain: 1}, o)
	if err == nil && !reflect.DeepEqual(got, want) {
		t.Errorf("resumed, it ends as\n%v\nand unbroken as\n%v", got, want)
	}
	return notices, err
}

// saved returns a folder with the checkpoints of steps 4 and 6, and their paths.
func saved(t *testing.T) (dir string, files []string) {
	dir = t.TempDir()
	run(t, path(5), &diarist{Gain: 1}, pregel.Options{MaxSupersteps: 7, Checkpoints: pregel.Checkpoints{Dir: dir, Every: 2}})
	if files = must(filepath.Glob(filepath.Join(dir, "*"))); len(files) != 2 {
		t.Fatalf("the folder holds %v, want the last two checkpoints", files)
	}
	return dir, files
}

func TestDamagedCheckpointGivesWayToThePrevious(t *testing.T) {
	dir, files := saved(t)
	whole := must(os.ReadFile(files[1]))
	for at := 0; at < len(whole); at += 7 {
		flipped := slices.Clone(whole)
		flipped[at] ^= 1 << (at % 8)
		for _, damaged := range [][]byte{flipped, whole[:at]} {
			os.WriteFile(files[1], damaged, 0o666)
			if notices, err := resume(t, dir); err != nil || !strings.Contains(notices, "damaged") || !strings.Contains(notices, "superstep 4") {
				t.Fatalf("damage at byte %d: %q, %v", at, notices, err)
			}
		}
	}
}

func TestAnotherRunsCheckpointIsRefusedByName(t *testing.T) {
	dir, _ := saved(t)
	resuming := pregel.Checkpoints{Dir: dir, Resume: true}
	try := func(g *graph.Graph, gain int64, o pregel.Options) error {
		o.MaxSupersteps = 9
		_, err := pregel.Run(context.Background(), g, &diarist{Gain: gain}, o)
		return err
	}
	_, otherProgram := pregel.Run(context.Background(), path(5), relay(pregel.Combiner[int]{}), pregel.Options{Checkpoints: resuming})
	_, otherRanks := runOnRanks(path(5), 2, func() pregel.Program[diary, string] { return &diarist{Gain: 3} }, pregel.Options{Checkpoints: resuming})
	for want, err := range map[string]error{
		"another graph":        try(path(6), 1, pregel.Options{Checkpoints: resuming}),
		"another gain: 1":      try(path(5), 2, pregel.Options{Checkpoints: resuming}),
		"another seed":         try(path(5), 1, pregel.Options{Checkpoints: resuming, Seed: 3}),
		"another mode":         try(path(5), 1, pregel.Options{Checkpoints: resuming, Mode: pregel.Async}),
		"already holds":        try(path(5), 1, pregel.Options{Checkpoints: pregel.Checkpoints{Dir: dir}}),
		"another program":      otherProgram,
		"where this run has 3": otherRanks,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

func TestCheckpointCountsOnlyWhenEveryRankHasIt(t *testing.T) {
	fresh := func() pregel.Program[diary, string] { return &diarist{Gain: 1} }
	o := pregel.Options{MaxSupersteps: 7, Checkpoints: pregel.Checkpoints{Dir: t.TempDir(), Every: 2}}
	want := must(runOnRanks(path(40), 3, fresh, o))
	if err := os.Remove(filepath.Join(o.Checkpoints.Dir, "step-00000006.rank-1-of-3.ckpt")); err != nil {
		t.Fatal(err)
	}
	var notice string
	o.Checkpoints.Resume, o.Checkpoints.Notice = true, func(text string) { notice = text }
	if got := must(runOnRanks(path(40), 3, fresh, o)); !reflect.DeepEqual(got.States, want.States) || notice != "resuming at superstep 4" {
		t.Errorf("the states differ, or the notice is wrong: %q", notice)
	}
}

func TestCheckpointMovesBetweenRanks(t *testing.T) {
	fresh := func() pregel.Program[diary, string] { return &diarist{Gain: 1} }
	want := run(t, path(200), fresh(), pregel.Options{MaxSupersteps: 12})
	o := pregel.Options{Checkpoints: pregel.Checkpoints{Dir: t.TempDir(), Every: 1, Resume: true}}
	var got pregel.Result[diary]
	for i, ranks := range []int{3, 2, 1, 4, 4, 1} {
		notice := ""
		o.MaxSupersteps, o.Checkpoints.Notice = 2*i+2, func(text string) { notice = text }
		if got = must(runOnRanks(path(200), ranks, fresh, o)); i > 0 && !strings.HasPrefix(notice, fmt.Sprint("resuming at superstep ", 2*i-1)) {
			t.Fatalf("run %d was told %q", i, notice)
		}
	}
	if files := must(os.ReadDir(o.Checkpoints.Dir)); !reflect.DeepEqual(got.States, want.States) || len(files) != 2 {
		t.Errorf("the states differ, or the folder still holds %v", files)
	}
}

func TestPartOfAnotherLayoutsCheckpointIsNotThrownAway(t *testing.T) {
	fresh := func() pregel.Program[diary, string] { return &diarist{Gain: 1} }
	o := pregel.Options{MaxSupersteps: 3, Checkpoints: pregel.Checkpoints{Dir: t.TempDir(), Every: 2, Resume: true}}
	must(runOnRanks(path(40), 3, fresh, o))
	os.Remove(filepath.Join(o.Checkpoints.Dir, "step-00000002.rank-1-of-3.ckpt"))
	if _, err := runOnRanks(path(40), 2, fresh, o); err == nil || !strings.Contains(err.Error(), "one folder") {
		t.Errorf("got %v", err)
	}
}

// A hoarder keeps a list that has an entry for each vertex, by itself or in a struct.
type hoarder struct {
	Gifts  []int // by slot
	nested bool
	box    struct{ list []int }
}

func (p *hoarder) Setup(s *pregel.Setup[int]) {
	if p.box.list = make([]int, len(p.Gifts)); p.nested {
		pregel.Keep(s, &p.box)
	} else {
		pregel.Keep(s, &p.box.list)
	}
}

func (p *hoarder) Compute(v *pregel.Vertex[int, int]) {
	p.box.list[v.Slot()] += p.Gifts[v.Slot()]
	*v.State() = p.box.list[v.Slot()]
}

func TestKeptListsMoveWithTheirVertices(t *testing.T) {
	try := func(dir string, ranks, steps, gift int, nested bool) error {
		return localcluster.RunOn(path(50), ranks, func(g *graph.Graph) error {
			p := &hoarder{nested: nested}
			for _, index := range g.Indexes() {
				p.Gifts = append(p.Gifts, gift*int(index))
			}
			r, err := pregel.Run(context.Background(), g, p, pregel.Options{MaxSupersteps: steps, Checkpoints: pregel.Checkpoints{Dir: dir, Every: 1, Resume: true}})
			for slot, got := range r.States {
				if got != steps*p.Gifts[slot] {
					t.Errorf("on %d ranks a vertex has %d, not %d", ranks, got, steps*p.Gifts[slot])
				}
			}
			return err
		})
	}
	for _, sizes := range [][2]int{{1, 3}, {3, 1}, {2, 3}} {
		plain, nested := t.TempDir(), t.TempDir()
		if err := cmp.Or(try(plain, sizes[0], 3, 1, false), try(plain, sizes[1], 6, 1, false), try(nested, sizes[0], 3, 1, true)); err != nil {
			t.Fatal(err)
		}
		if err := try(plain, sizes[0], 9, 2, false); err == nil || !strings.Contains(err.Error(), "another value of Gifts") {
			t.Errorf("%v with other gifts: %v", sizes, err)
		}
		if err := try(nested, sizes[1], 6, 1, true); err == nil || !strings.Contains(err.Error(), "resume with the ranks") {
			t.Errorf("%v with a nested list: %v", sizes, err)
		}
	}
}

func TestVersion1CheckpointResumes(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../testdata/checkpoint-v1/engine")); err != nil {
		t.Fatal(err)
	}
	if notices, err := resume(t, dir); err != nil || notices != "resuming at superstep 6\n" {
		t.Errorf("got %q, %v", notices, err)
	}
}

func TestNewerCheckpointIsRefused(t *testing.T) {
	dir, files := saved(t)
	data := must(os.ReadFile(files[1]))
	data = data[:len(data)-8]
	data[8]++
	os.WriteFile(files[1], binary.LittleEndian.AppendUint64(data, xxhash.Sum64(data)), 0o666)
	if _, err := resume(t, dir); err == nil || !strings.Contains(err.Error(), "newer release") {
		t.Errorf("got %v", err)
	}
}

func TestUnsavableStateIsRefusedAtOnce(t *testing.T) {
	_, err := pregel.Run(context.Background(), path(2), script[func(), int]{}, pregel.Options{Checkpoints: pregel.Checkpoints{Dir: t.TempDir()}})
	if err == nil || !strings.Contains(err.Error(), "func()") {
		t.Errorf("got %v", err)
	}
}
