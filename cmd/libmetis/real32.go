//go:build !real64

package main

// fraction is METIS's real_t.
type fraction = float32
