//go:build real64

package main

type fraction = float64
