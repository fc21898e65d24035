package graphio

import (
	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// A claim is what the comments above an edge list say of it.
type claim struct {
	konect               bool
	symmetric, bipartite bool
	// edges is the number of rows promised in the given line, or 0.
	edges, line int64
}

var (
	konectKind = pattern.New(`^%\s*(sym|asym|bip)(\s+[a-z_-]+)?\s*$`)
	konectSize = pattern.New(`^%\s*(\d+)\s+\d+\s+\d+\s*$`)
	snapSize   = pattern.New(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)
)

// readClaim reads comments that come after some skipped lines.
func readClaim(comments []byte, skipped int64) (c claim) {
	for n := skipped + 1; len(comments) > 0; n++ {
		var line []byte
		line, comments = textscan.NextLine(comments)
		size := snapSize
		if m := konectKind.FindSubmatch(line); m != nil {
			c = claim{konect: true, symmetric: string(m[1]) == "sym", bipartite: string(m[1]) == "bip"}
		} else if c.konect {
			size = konectSize
		}
		if m := size.FindSubmatch(line); m != nil {
			c.edges, _ = textscan.Count(m[1])
			c.line = n
		}
	}
	return c
}

// checkRows compares the rows with the claim. People cut samples from SNAP's
// files and keep the comments, so there a shortfall is an error only if the
// file also stops within a line.
func (l *loader) checkRows(c claim, t tally) error {
	if t.Rows >= c.edges {
		return nil
	}
	if c.konect || t.Unterminated > 0 {
		return checkPromise(c.line, c.edges, t.Rows, "edge")
	}
	l.note("line %d promises %d edges but the file has %d, so it may be cut short", c.line, c.edges, t.Rows)
	return nil
}
