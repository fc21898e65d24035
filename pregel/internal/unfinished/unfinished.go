// Package unfinished knows the files that are being written under temporary names, so
// that a process which must end at once can remove them.
package unfinished

import (
	"os"
	"sync"
)

var paths sync.Map

// Add notes a file.
func Add(path string) { paths.Store(path, nil) }

// Remove removes a file, if it is still there, and forgets it.
func Remove(path string) {
	os.Remove(path)
	paths.Delete(path)
}

// Exit removes all the files, and ends the process.
func Exit(status int) {
	for path := range paths.Range {
		os.Remove(path.(string))
	}
	os.Exit(status)
}
