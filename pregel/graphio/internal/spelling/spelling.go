// Package spelling finds ids that people would read as one.
package spelling

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// Twins returns two of a graph's ids that differ only in case or Unicode form,
// in quotes, or "" if none do. On a share, all ranks must call it together.
func Twins(g *graph.Graph) (a, b string, err error) {
	_, _, names := (*idtable.Table)(g.IDs()).Parts()
	names = cmp.Or(names, &idtable.List{})
	var pair [][]byte
	if c := g.Cluster(); c == nil {
		pair = twins(names)
	} else if pair, err = twinsTogether(c, names); err != nil {
		return "", "", err
	}
	switch {
	case pair == nil:
		return "", "", nil
	case bytes.Equal(norm.NFC.Bytes(pair[0]), norm.NFC.Bytes(pair[1])): // They would look the same.
		return fmt.Sprintf("%+.40q", pair[0]), fmt.Sprintf("%+.40q", pair[1]), nil
	}
	return textscan.Quote(pair[0]), textscan.Quote(pair[1]), nil
}

// A folder brings ids to one case and form.
type folder struct{ buf []byte }

// hash returns a hash of the folded id, and whether that is not the id itself.
func (f *folder) hash(id []byte) (hash uint64, changed bool) {
	upper := false
	for _, c := range id {
		if c >= utf8.RuneSelf {
			f.buf = norm.NFKC.Append(f.buf[:0], bytes.ToLower(bytes.ToUpper(norm.NFKC.Bytes(id)))...)
			return xxhash.Sum64(f.buf), !bytes.Equal(f.buf, id)
		}
		upper = upper || c-'A' < 26
	}
	if !upper {
		return xxhash.Sum64(id), false
	}
	f.buf = append(f.buf[:0], id...)
	for i, c := range id {
		if c-'A' < 26 {
			f.buf[i] = c + 'a' - 'A'
		}
	}
	return xxhash.Sum64(f.buf), true
}

// countChanged returns how many ids are not folded already. Of two twins, at most one is.
func countChanged(names *idtable.List) (n int64) {
	var f folder
	for i := range names.Len() {
		if _, changed := f.hash(names.At(i)); changed {
			n++
		}
	}
	return n
}

// twins returns the first two ids of the group with the least hash, or nil.
func twins(names *idtable.List) (pair [][]byte) {
	n := countChanged(names)
	if n == 0 {
		return nil
	}
	var f folder
	seen, least := make([]uint64, 1<<bits.Len64(uint64(n+n/2))), uint64(math.MaxUint64)
	// The changed ids go into the table, and then the others are looked up.
	for pass, left := range []int64{n, int64(names.Len()) - n} {
		for i, adding := 0, pass == 0; left > 0; i++ {
			hash, changed := f.hash(names.At(i))
			if changed != adding {
				continue
			}
			at := hash & uint64(len(seen)-1)
			for left--; seen[at] != 0 && seen[at] != hash; {
				at = (at + 1) & uint64(len(seen)-1)
			}
			if seen[at] == hash {
				least = min(least, hash)
			} else if adding {
				seen[at] = hash
			}
		}
	}
	for i := 0; i < names.Len() && least != math.MaxUint64; i++ {
		if hash, _ := f.hash(names.At(i)); hash == least {
			pair = append(pair, names.At(i))
		}
	}
	if slices.SortFunc(pair, bytes.Compare); len(pair) < 2 {
		return nil
	}
	return pair[:2]
}

// twinsTogether brings twins together on one rank, by their hash.
func twinsTogether(c graph.Cluster, names *idtable.List) (pair [][]byte, err error) {
	if _, n, err := spread.Sum(c, countChanged(names)); n == 0 || err != nil {
		return nil, err
	}
	var f folder
	var arrived idtable.List
	err = spread.Send(c, names.Len(), func(dst []byte, i int) ([]byte, int) {
		hash, _ := f.hash(names.At(i))
		return append(dst, names.At(i)...), int(hash >> 40 % uint64(c.Size()))
	}, func(_ int, id []byte) { arrived.Add(id) })
	if err != nil {
		return nil, err
	}
	pairs, err := spread.Gather(c, twins(&arrived))
	least := uint64(math.MaxUint64)
	for _, p := range pairs {
		if p != nil {
			if hash, _ := f.hash(p[0]); hash < least {
				least, pair = hash, p
			}
		}
	}
	return pair, err
}
