//go:build !idx64

package main

// idx is METIS's idx_t.
type idx = int32
