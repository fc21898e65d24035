// Maxvalue is a whole vertex program in one file. Each vertex starts with its
// out-degree, and ends with the largest that can reach it.
//
//	maxvalue GRAPH --mode barrierless -o out.tsv
package main

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/pregelcli"
)

type maxValue struct{}

func (maxValue) Setup(s *pregel.Setup[int]) { s.Combiner = pregel.CombineMax[int]() }

func (maxValue) Compute(v *pregel.Vertex[int, int]) {
	value := v.State()
	if v.Superstep() == 0 {
		*value = v.OutDegree()
		v.SendAll(*value)
	}
	for _, m := range v.Messages() {
		if m > *value {
			*value = m
			v.SendAll(m)
		}
	}
	v.VoteToHalt()
}

func main() { pregelcli.Main("maxvalue", maxValue{}) }
