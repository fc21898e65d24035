package speed

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
)

// gapVariable names the folder in which the GAP Benchmark Suite has been built.
const gapVariable = "SUPERSTEP_GAP"

// A kernel is the command line of one of GAP's programs, or nil without them.
type kernel []string

// gapKernel saves g in GAP's binary form, which loads fast. GAP counts triangles
// only in an undirected graph.
func gapKernel(b *testing.B, name string, g *graph.Graph, args ...string) kernel {
	dir := os.Getenv(gapVariable)
	if dir == "" {
		b.Log(gapVariable, "is not set")
		return nil
	}
	views := []*graph.View{g.View(graph.Out), g.View(graph.In)}
	if name == "tc" || g.NumArcs() == 2*g.NumEdges() {
		if views = views[:1]; name == "tc" {
			views[0] = g.View(graph.Both)
		}
	}
	var data []byte
	add := func(values any) { data = must(binary.Append(data, binary.NativeEndian, values)) }
	add(len(views) == 2)
	add([]int64{int64(len(views[0].Targets)), int64(g.Len())})
	path := filepath.Join(b.TempDir(), "graph.sg")
	for _, view := range views {
		if add(view.Offsets); name != "sssp" {
			add(view.Targets)
			continue
		}
		path = filepath.Join(filepath.Dir(path), "graph.wsg")
		for i, u := range view.Targets {
			data = binary.NativeEndian.AppendUint32(binary.NativeEndian.AppendUint32(data, u), uint32(view.Weights[i]))
		}
	}
	must(0, os.WriteFile(path, data, 0o666))
	return append(kernel{filepath.Join(dir, name), "-f", path}, args...)
}

var trialTime = regexp.MustCompile(`Trial Time: +(\S+)`)

// run returns the median seconds of some trials, as the kernel times itself.
func (k kernel) run(trials int) float64 {
	var times []float64
	for _, m := range trialTime.FindAllStringSubmatch(spawn(k[0], append(slices.Clone(k[1:]), "-n", strconv.Itoa(trials))...).stdout, -1) {
		times = append(times, must(strconv.ParseFloat(m[1], 64)))
	}
	return median(times)
}

// bestDelta gives the SSSP kernel the power of two with which it is fastest.
func bestDelta(k kernel) (best kernel) {
	least := math.Inf(1)
	for delta := 1; delta <= 1<<12 && k != nil; delta *= 2 {
		tried := append(slices.Clone(k), "-d", strconv.Itoa(delta))
		if seconds := tried.run(3); seconds < least {
			best, least = tried, seconds
		} else if seconds > 2*least {
			break
		}
	}
	return best
}
