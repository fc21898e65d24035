//go:build (amd64 || arm64) && !race && !purego

package board

// PlainAccess says that a value of up to 8 bytes may be loaded and stored plainly
// while others load it, which saves the fence of an atomic store. Go promises that
// a load of at most a word then gives one of the values that were stored.
const PlainAccess = true
