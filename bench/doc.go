// Package bench compares graph partitioners, as the experiment in the Revolver
// paper does, and writes a report.
package bench
