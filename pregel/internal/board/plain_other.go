//go:build !(amd64 || arm64) || race || purego

package board

// PlainAccess is false here, so all shared values go through atomic operations.
const PlainAccess = false
