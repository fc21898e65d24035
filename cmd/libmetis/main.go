// Libmetis is a C library that stands in for METIS's METIS_SetDefaultOptions,
// METIS_PartGraphKway and METIS_PartGraphRecursive, with the multilevel partitioner.
//
//	go build -buildmode=c-shared -o libmetis.so ./cmd/libmetis
//
// That matches METIS 5.1 with 32-bit indexes and reals. The build tags idx64, real64
// and metis52 change each of those. See docs/partitioning.md.
package main

func main() {}
