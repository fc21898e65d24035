package main

import "C"

import "unsafe"

//export superstepDefaults
func superstepDefaults(options unsafe.Pointer) C.int {
	return C.int(guard(func() error { return setDefaults((*idx)(options)) }))
}

//export superstepPartition
func superstepPartition(recursive C.int, nvtxs, ncon, xadj, adjncy, vwgt, adjwgt, nparts, tpwgts, ubvec, options, objval, part unsafe.Pointer) C.int {
	return C.int(guard(arguments{
		recursive != 0, (*idx)(nvtxs), (*idx)(ncon), (*idx)(xadj), (*idx)(adjncy), (*idx)(vwgt), (*idx)(adjwgt), (*idx)(nparts),
		(*fraction)(tpwgts), (*fraction)(ubvec), (*idx)(options), (*idx)(objval), (*idx)(part),
	}.partition))
}
