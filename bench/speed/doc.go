// Package speed measures Superstep against its targets. It holds only
// benchmarks, each of which runs its baseline beside it:
//
//	go test ./bench/speed -bench . -benchtime 1x -timeout 0 -short
//
// prints one table at the end. SUPERSTEP_DATA names the folder of real graphs,
// without which the benchmarks that need them are skipped. Without -short it
// also runs graphs of the paper's sizes, which need 24 GB of memory.
package speed
