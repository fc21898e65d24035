//go:build idx64

package main

type idx = int64
