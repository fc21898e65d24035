// Package graphio reads and writes graphs, partitions and per-vertex results.
//
// [ReadFile] tells a file's format, compression and encoding from its content,
// and returns a [Report] of what it took them to be. [WriteFile] goes by the
// name. The formats and their limits are described in docs/formats.md.
//
// Messages name the command-line flag that settles a doubt. Each flag is the
// field of [Options] with the same name.
package graphio
