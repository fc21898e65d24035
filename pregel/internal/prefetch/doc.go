// Package prefetch brings scattered elements of an array into the cache.
package prefetch
