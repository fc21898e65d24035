package pregel_test

import (
	"context"
	"testing"
	"time"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// BenchmarkSendNextPhase reports the time of a run that holds its messages for the
// next phase, over that of one that sends them. It should be 1.
func BenchmarkSendNextPhase(b *testing.B) {
	const n, steps = 1 << 20, 10
	g, _ := graph.FromEdges(n, nil, graph.BuildOptions{})
	for name, combiner := range map[string]pregel.Combiner[int]{"plain": {}, "combined": pregel.CombineSum[int]()} {
		timed := func(send func(v *pregel.Vertex[int, int], to uint32, m int)) float64 {
			start := time.Now()
			_, err := pregel.Run(context.Background(), g, script[int, int]{
				func(s *pregel.Setup[int]) { s.Combiner, s.Master = combiner, (*pregel.Master).NextPhase },
				func(v *pregel.Vertex[int, int]) { send(v, v.Index()*0x9e3779b1%n, 1) },
			}, pregel.Options{MaxSupersteps: steps})
			if err != nil {
				b.Fatal(err)
			}
			return time.Since(start).Seconds()
		}
		b.Run(name, func(b *testing.B) {
			var held, sent float64
			for b.Loop() {
				held += timed((*pregel.Vertex[int, int]).SendNextPhase)
				sent += timed((*pregel.Vertex[int, int]).Send)
			}
			b.ReportMetric(held/sent, "held/sent")
		})
	}
}
