package metis

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/partition"
)

// maxSum keeps totals within the 32 bits that METIS is usually built with.
const maxSum = 1 << 30

// WriteProblem writes a METIS file whose vertex weights are the problem's loads
// and whose edge weights are ŵ, so that METIS minimises what we measure.
// Weights that are not whole, or too large for METIS, are scaled and rounded.
func WriteProblem(path string, p *partition.Problem) error {
	g := p.Graph()
	both := g.View(graph.Both)
	if len(both.Targets) > maxSum {
		return fmt.Errorf("the graph is over gpmetis's limit of %d edges", maxSum/2)
	}
	file, err := graphio.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()

	edgeScale, loadScales := scale(both.Weights), []float64{}
	for _, l := range p.AllLoads() {
		loadScales = append(loadScales, scale(l.Loads()))
	}
	weighted := both.Weights != nil || slices.Contains(both.Multiplicities, 1) && slices.Contains(both.Multiplicities, 2)
	out := bufio.NewWriterSize(file, 1<<16)
	header := []any{g.Len(), g.NumEdges(), map[bool]string{false: "010", true: "011"}[weighted]}
	if len(loadScales) > 1 {
		header = append(header, len(loadScales))
	}
	fmt.Fprintln(out, header...)
	var line []byte
	for v := range g.Len() {
		line = line[:0]
		for i, l := range p.AllLoads() {
			line = strconv.AppendInt(append(line, ' '), int64(math.Ceil(float64(l.Loads()[v])*loadScales[i])), 10)
		}
		for i := both.Offsets[v]; i < both.Offsets[v+1]; i++ {
			if int(both.Targets[i]) == v {
				continue
			}
			line = strconv.AppendUint(append(line, ' '), uint64(both.Targets[i])+1, 10)
			if weighted {
				line = strconv.AppendInt(append(line, ' '), max(1, int64(math.Round(both.Weight(i)*edgeScale))), 10)
			}
		}
		line = append(line, '\n')
		out.Write(line[1:])
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return file.Commit()
}

// scale returns 1 for weights that METIS can take as they are, and otherwise
// the factor that brings their total to half of maxSum.
func scale[T int64 | float64](weights []T) float64 {
	total, whole := 0.0, true
	for _, w := range weights {
		total, whole = total+float64(w), whole && float64(w) == math.Trunc(float64(w))
	}
	if whole && total <= maxSum {
		return 1
	}
	return maxSum / 2 / total
}
