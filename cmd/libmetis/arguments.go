package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
)

// METIS's codes, and the length of its array of options.
const (
	ok, badInput, failed = 1, -2, -4
	numOptions           = 40
)

// An inputError is the caller's fault.
type inputError struct{ error }

func refuse(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// guard turns what f returns, or its panic, into one of METIS's codes. Only this
// goroutine touches the caller's memory, so a wild pointer is a panic too.
func guard(f func() error) (code int) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	var err error
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
			if _, fault := cause.(interface{ Addr() uintptr }); fault {
				err = refuse("an array is shorter than the arguments say")
			}
		}
		if code = ok; err != nil {
			fmt.Fprintln(os.Stderr, "libmetis (Superstep):", err)
			if code = failed; errors.As(err, new(inputError)) {
				code = badInput
			}
		}
	}()
	err = f()
	return ok
}

func setDefaults(options *idx) error {
	if options == nil {
		return refuse("options is NULL")
	}
	copy(array(options, numOptions), slices.Repeat([]idx{-1}, numOptions))
	return nil
}

// array returns a C array, which may be NULL.
func array[T any](first *T, n int) []T {
	if first == nil {
		return nil
	}
	return unsafe.Slice(first, n)
}

// arguments are those of METIS_PartGraphKway, by the manual's names, but for vsize,
// which only another objective uses.
type arguments struct {
	recursive                                       bool
	nvtxs, ncon, xadj, adjncy, vwgt, adjwgt, nparts *idx
	tpwgts, ubvec                                   *fraction
	options, objval, part                           *idx
}

func (a arguments) option(place int, otherwise idx) idx {
	if options := array(a.options, numOptions); options != nil && options[place] != -1 {
		return options[place]
	}
	return otherwise
}

// check refuses the sizes and options that cannot be honoured.
func (a arguments) check() error {
	switch {
	case a.nvtxs == nil || a.ncon == nil || a.nparts == nil || *a.nvtxs != 0 && (a.xadj == nil || a.part == nil):
		return refuse("nvtxs, ncon, xadj, nparts and part must not be NULL")
	case *a.nvtxs < 0 || int64(*a.nvtxs) > math.MaxInt32:
		return refuse("nvtxs is %d, outside the limits of 0 and %d", *a.nvtxs, math.MaxInt32)
	case *a.ncon < 1 || *a.ncon > partition.MaxLoads:
		return refuse("ncon is %d, outside the limits of 1 and %d", *a.ncon, partition.MaxLoads)
	case *a.nparts < 1 || *a.nparts > multilevel.MaxParts:
		return refuse("nparts is %d, outside the limits of 1 and %d", *a.nparts, multilevel.MaxParts)
	case a.option(optObjective, 0) != 0:
		return refuse("METIS_OPTION_OBJTYPE must be METIS_OBJTYPE_CUT")
	case a.option(optMinConn, 0) != 0 && !a.recursive: // There METIS has no such option.
		return refuse("METIS_OPTION_MINCONN must be 0")
	case a.option(optContig, 0)&^1 != 0 || a.option(optNumbering, 0)&^1 != 0:
		return refuse("METIS_OPTION_CONTIG and METIS_OPTION_NUMBERING must be 0 or 1")
	case a.option(optUFactor, 0) < 0:
		return refuse("METIS_OPTION_UFACTOR is negative")
	}
	return nil
}

// spec returns the problem that the arguments pose.
func (a arguments) spec() (spec partition.Spec, err error) {
	n, ncon := int(*a.nvtxs), int(*a.ncon)
	spec.K, spec.Connected = int(*a.nparts), a.option(optContig, 0) == 1
	ufactor := idx(30)
	if a.recursive {
		ufactor = []idx{1, 10}[min(1, ncon-1)]
	}
	spec.Epsilon = float64(a.option(optUFactor, ufactor)) / 1000
	vwgt, tpwgts, ubvec := array(a.vwgt, n*ncon), array(a.tpwgts, spec.K*ncon), array(a.ubvec, ncon)
	for c := range ncon {
		w := partition.Weight{Name: fmt.Sprint("constraint ", c)}
		for v := range n {
			if w.Values = append(w.Values, 1); vwgt != nil {
				w.Values[v] = int64(vwgt[v*ncon+c])
			}
			if w.Values[v] < 0 {
				return spec, refuse("vwgt[%d] is negative", v*ncon+c)
			}
		}
		if ubvec != nil {
			w.Epsilon = new(math.Round((float64(ubvec[c])-1)*1e6) / 1e6) // A float's 1.03 is a little less.
		}
		if tpwgts != nil {
			total := 0.0
			for part := range spec.K {
				w.Targets, total = append(w.Targets, float64(tpwgts[part*ncon+c])), total+float64(tpwgts[part*ncon+c])
			}
			if !(math.Abs(total-1) <= 0.01) {
				return spec, refuse("tpwgts adds up to %g for constraint %d, and not to 1", total, c)
			} else if slices.Min(w.Targets) == slices.Max(w.Targets) {
				w.Targets = nil
			}
		}
		spec.Weights = append(spec.Weights, w)
	}
	if err := spec.Check(); err != nil {
		return spec, refuse("in tpwgts or ubvec, %w", err)
	}
	return spec, nil
}
