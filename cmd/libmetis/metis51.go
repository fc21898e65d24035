//go:build !metis52

package main

// The places of the options that change the problem, in METIS 5.1.
const optObjective, optSeed, optMinConn, optContig, optUFactor, optNumbering = 1, 8, 10, 11, 16, 17
