package pregeltest

import (
	"fmt"

	"github.com/superstep/superstep/pregel"
)

// maxSamples bounds the messages kept, since all their triples are tried.
const maxSamples = 16

// A spy runs a program on one worker, and keeps some of the different messages
// that its combiner is given.
type spy[S, M any] struct {
	pregel.Program[S, M]
	combiner pregel.Combiner[M]
	samples  []M
	calls    int
}

func (p *spy[S, M]) Setup(s *pregel.Setup[M]) {
	if inner, ok := p.Program.(interface{ Setup(*pregel.Setup[M]) }); ok {
		inner.Setup(s)
	}
	if p.combiner = s.Combiner; p.combiner.Custom() {
		s.Combiner = pregel.CombineFunc(func(a, b M) M {
			p.sample(a)
			p.sample(b)
			return p.combiner.Combine(a, b)
		})
	}
}

func (p *spy[S, M]) wraps() {}

func (p *spy[S, M]) sample(m M) {
	for _, kept := range p.samples {
		if identical(kept, m) {
			return
		}
	}
	if p.calls++; len(p.samples) < maxSamples {
		p.samples = append(p.samples, clone(m))
	} else if p.calls%17 == 0 { // Later steps may send other kinds.
		p.samples[p.calls%maxSamples] = clone(m)
	}
}

// checkCombiner tries the laws on the samples, allowing for rounding.
func (p *spy[S, M]) checkCombiner() (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("the combiner panicked: %v", value)
		}
	}()
	f := func(a, b M) M { return p.combiner.Combine(clone(a), clone(b)) }
	const tolerance = 1e-4
	for _, a := range p.samples {
		for _, b := range p.samples {
			if ab, ba := f(a, b), f(b, a); !equal(ab, ba, tolerance) {
				return fmt.Errorf("the combiner is not commutative: f(%+v, %+v) is %+v, but the other way round it is %+v", a, b, ab, ba)
			}
		}
	}
	for _, a := range p.samples {
		for _, b := range p.samples {
			for _, c := range p.samples {
				if left, right := f(f(a, b), c), f(a, f(b, c)); !equal(left, right, tolerance) {
					return fmt.Errorf("the combiner is not associative: with a, b, c = %+v, %+v, %+v, f(f(a, b), c) is %+v, but f(a, f(b, c)) is %+v", a, b, c, left, right)
				}
			}
		}
	}
	return nil
}
