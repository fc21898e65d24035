package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// A call holds the arrays that a caller would.
type call struct {
	recursive                                 bool
	n, ncon, k, cut                           idx
	xadj, adjncy, vwgt, adjwgt, options, part []idx
	tpwgts, ubvec                             []fraction
}

func first[T any](s []T) *T {
	if len(s) == 0 {
		return nil
	}
	return &s[0]
}

func (c *call) run() int {
	return guard(arguments{c.recursive, &c.n, &c.ncon, first(c.xadj), first(c.adjncy), first(c.vwgt), first(c.adjwgt), &c.k,
		first(c.tpwgts), first(c.ubvec), first(c.options), &c.cut, first(c.part)}.partition)
}

func grid(side, k idx) *call {
	c := &call{n: side * side, ncon: 1, k: k, xadj: []idx{0}, options: make([]idx, numOptions), part: make([]idx, side*side)}
	setDefaults(first(c.options))
	for v := range c.n {
		for _, u := range []idx{v + side, v - 1, v + 1, v - side} {
			if u >= 0 && u < c.n && (u/side == v/side || u%side == v%side) {
				c.adjncy = append(c.adjncy, u)
			}
		}
		c.xadj = append(c.xadj, idx(len(c.adjncy)))
	}
	return c
}

func TestEachConstraintKeepsItsOwnTargetsAndTolerance(t *testing.T) {
	for _, recursive := range []bool{false, true} {
		c := grid(30, 3)
		c.recursive, c.ncon, c.ubvec, c.tpwgts = recursive, 2, []fraction{1.02, 1.1}, []fraction{0.5, 0.2, 0.3, 0.3, 0.2, 0.5}
		for v := range c.n {
			c.vwgt = append(c.vwgt, 1, min(1, v/600))
		}
		if code := c.run(); code != ok {
			t.Fatal(code)
		}
		held := make([]fraction, 6)
		for i, w := range c.vwgt {
			held[2*int(c.part[i/2])+i%2] += fraction(w) / []fraction{900, 300}[i%2]
		}
		for i, share := range held {
			if share > c.tpwgts[i]*c.ubvec[i%2]+1e-4 {
				t.Errorf("the shares are %v", held)
			}
		}
	}
}

func TestTheCutFollowsTheEdgeWeights(t *testing.T) {
	c := grid(20, 2)
	for v := range c.n {
		for _, u := range c.adjncy[c.xadj[v]:c.xadj[v+1]] {
			c.adjwgt = append(c.adjwgt, map[bool]idx{true: 50, false: 3}[u/20 == v/20])
		}
	}
	if code := c.run(); code != ok || c.cut != 60 {
		t.Errorf("code %d, cut %d, want the 20 light edges between two rows", code, c.cut)
	}
}

func TestNumberingFromOneAndThreadsChangeNothing(t *testing.T) {
	want := grid(16, 5)
	want.run()
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			c := grid(16, 5)
			c.options[optNumbering] = 1
			for _, list := range [][]idx{c.xadj, c.adjncy} {
				for i := range list {
					list[i]++
				}
			}
			if c.run(); c.cut != want.cut || !slices.EqualFunc(c.part, want.part, func(a, b idx) bool { return a == b+1 }) {
				t.Errorf("cut %d, want %d and the same parts from 1", c.cut, want.cut)
			}
		})
	}
	wg.Wait()
}

func TestOddButUsableGraphs(t *testing.T) {
	for name, c := range map[string]*call{
		"no vertices":                        {ncon: 1, k: 2},
		"no edges":                           {n: 4, ncon: 1, k: 2, xadj: make([]idx, 5)},
		"too few vertices":                   {n: 2, ncon: 1, k: 5, xadj: []idx{0, 1, 2}, adjncy: []idx{1, 0}},
		"loops, repeats and one-sided edges": {n: 4, ncon: 1, k: 2, xadj: []idx{0, 3, 3, 4, 5}, adjncy: []idx{0, 1, 1, 3, 2}},
		"weightless":                         {n: 2, ncon: 1, k: 2, xadj: []idx{0, 1, 2}, adjncy: []idx{1, 0}, vwgt: []idx{0, 0}, adjwgt: []idx{0, 0}},
	} {
		c.part = make([]idx, c.n)
		if code := c.run(); code != ok || len(slices.Compact(slices.Sorted(slices.Values(c.part)))) != int(min(c.n, c.k)) {
			t.Errorf("%s: code %d, parts %v", name, code, c.part)
		}
	}
}

func TestBadInputIsRefusedAndNothingWritten(t *testing.T) {
	for name, spoil := range map[string]func(c *call){
		"no parts":         func(c *call) { c.k = 0 },
		"no constraints":   func(c *call) { c.ncon = 0 },
		"negative size":    func(c *call) { c.n = -1 },
		"no xadj":          func(c *call) { c.xadj = nil },
		"no adjncy":        func(c *call) { c.adjncy = nil },
		"falling xadj":     func(c *call) { c.xadj[2] = 0 },
		"stray neighbour":  func(c *call) { c.adjncy[3] = 9 },
		"wrong numbering":  func(c *call) { c.options[optNumbering] = 1 },
		"negative vwgt":    func(c *call) { c.vwgt = slices.Repeat([]idx{-1}, 9) },
		"negative adjwgt":  func(c *call) { c.adjwgt = slices.Repeat([]idx{-1}, 24) },
		"short tpwgts":     func(c *call) { c.tpwgts = []fraction{0.3, 0.3} },
		"negative tpwgts":  func(c *call) { c.tpwgts = []fraction{1.5, -0.5} },
		"ubvec under 1":    func(c *call) { c.ubvec = []fraction{0.5} },
		"volume":           func(c *call) { c.options[optObjective] = 1 },
		"minconn":          func(c *call) { c.options[optMinConn] = 1 },
		"contig in pieces": func(c *call) { c.options[optContig], c.xadj = 1, make([]idx, 10) },
	} {
		c := grid(3, 2)
		c.part[0] = 77
		if spoil(c); c.run() != badInput || c.part[0] != 77 {
			t.Errorf("%s was not refused", name)
		}
	}
	if code := guard(func() error { panic("a bug") }); code != failed {
		t.Errorf("a panic gives %d", code)
	}
}

func TestGpmetisRunsOnTheLibrary(t *testing.T) {
	if _, err := exec.LookPath("gpmetis"); err != nil || testing.Short() || runtime.GOOS != "linux" {
		t.Skip("this needs gpmetis on Linux, and is not short")
	}
	dir := t.TempDir()
	library, path := filepath.Join(dir, "libmetis.so"), filepath.Join(dir, "grid.graph")
	if out, err := exec.Command("go", "build", "-buildmode=c-shared", "-o", library, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	c := grid(40, 7)
	text := fmt.Sprintln(c.n, len(c.adjncy)/2)
	for v := range c.n {
		for _, u := range c.adjncy[c.xadj[v]:c.xadj[v+1]] {
			text += fmt.Sprint(u+1, " ")
		}
		text += "\n"
	}
	os.WriteFile(path, []byte(text), 0o666)
	c.options[optSeed], c.options[optContig], c.options[optUFactor] = 5, 1, 10
	for _, ptype := range []string{"kway", "rb"} {
		args := []string{"-ptype=" + ptype, "-seed=5", "-ufactor=10", path, "7"}
		if c.recursive = ptype == "rb"; c.recursive {
			c.options[optContig] = 0
		} else {
			args = slices.Insert(args, 0, "-contig")
		}
		c.run()
		gpmetis := exec.Command("gpmetis", args...)
		gpmetis.Env = append(os.Environ(), "LD_PRELOAD="+library)
		out, err := gpmetis.CombinedOutput()
		parts, _ := os.ReadFile(path + ".part.7")
		same := slices.EqualFunc(strings.Fields(string(parts)), c.part, func(a string, b idx) bool { return a == strconv.Itoa(int(b)) })
		if err != nil || !same || !strings.Contains(string(out), fmt.Sprintf("Edgecut: %d,", c.cut)) {
			t.Errorf("%s: %v, the same parts: %t, want the cut %d\n%s", ptype, err, same, c.cut, out)
		}
	}
}
