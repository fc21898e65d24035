// Package heap asks the system to back the Go heap with huge pages.
//
// A graph is a few large arrays that are read at random, so with small pages a
// run spends much of its time on page faults and misses of the TLB. Many Linux
// systems give huge pages only on request, and the Go runtime does not ask.
package heap

// Expect prepares for a heap of about the given size. It takes no memory, and
// does nothing where it cannot help.
func Expect(bytes int64) {
	const least = 16 << 20 // below it, asking takes longer than it saves
	if bytes >= least {
		advise(bytes)
	}
}
