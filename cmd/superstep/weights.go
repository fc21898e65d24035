package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

// readWeights returns a load for each column of --vertex-weights, or nil without that flag.
func readWeights(s *pregelcli.Session, g *graph.Graph) (weights []partition.Weight, err error) {
	path := s.Flags.String("vertex-weights")
	if path == "" {
		return nil, nil
	}
	var rows [][]float64
	var names []string
	o := graphio.AttributeOptions{NonNegative: true, Warn: func(text string) { s.Warn("%s", text) }, Columns: func(all []string) { names = all }}
	if err := graphio.ReadAttributes(path, g, &rows, o); err != nil {
		return nil, err
	}
	if len(names) > partition.MaxLoads {
		return nil, fmt.Errorf("%s has %d columns of weights, over the limit of %d", path, len(names), partition.MaxLoads)
	}
	for c, name := range names {
		var own [2]float64 // the heaviest, and the greatest fraction
		for _, row := range rows {
			own = [2]float64{max(own[0], row[c]), max(own[1], row[c]-math.Floor(row[c]))}
		}
		ranks, err := graph.Gather(g, [][2]float64{own})
		if err != nil {
			return nil, err
		}
		heaviest := slices.MaxFunc(ranks, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })[0]
		if math.IsInf(heaviest, 0) {
			return nil, fmt.Errorf("%s: the column %s has an infinite weight", path, name)
		}
		unit := 1.0
		if slices.ContainsFunc(ranks, func(r [2]float64) bool { return r[1] > 0 }) || heaviest*float64(g.NumVertices()) > 1<<59 {
			unit = math.Pow10(max(-300, int(math.Floor(math.Log10(heaviest)))-7)) // A load is whole, and this keeps eight digits.
			s.Say("unit", "%s is counted in units of %g", name, unit)
		}
		w := partition.Weight{Name: name, Values: make([]int64, len(rows))}
		for v, row := range rows {
			w.Values[v] = int64(math.Round(row[c] / unit))
		}
		weights = append(weights, w)
	}
	return weights, nil
}
