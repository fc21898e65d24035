// Package programs holds no code. Each package below it is one algorithm that
// runs on the engine, but for partition, which is what the partitioners share,
// and catalog, which finds them by name.
package programs
