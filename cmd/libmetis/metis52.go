//go:build metis52

package main

const optObjective, optSeed, optMinConn, optContig, optUFactor, optNumbering = 1, 9, 11, 12, 17, 18
