// Package webgraph decodes the BV format of Boldi and Vigna, "The WebGraph
// Framework I: Compression Techniques" (WWW 2004).
//
// Each node's list is its length; a reference to an earlier list and the runs
// to copy from it and skip; intervals of consecutive nodes; and the gaps
// between the remaining nodes.
package webgraph

import (
	"bufio"
	"fmt"
	"slices"
)

type decoder struct {
	*Properties
	bitReader
	recent                                              [][]uint32 // the lists in the window, by node modulo its length
	reference, blockCount, block, interval, residualGap code
}

// Decode calls f with the ascending successors of each node, in order. f must
// not keep or change them.
func Decode(r *bufio.Reader, p *Properties, f func(node uint32, successors []uint32) error) error {
	d := &decoder{
		Properties: p, bitReader: bitReader{r: r}, recent: make([][]uint32, p.window+1),
		reference: p.codes["REFERENCES"], blockCount: p.codes["BLOCK_COUNT"], block: p.codes["BLOCKS"],
		interval: p.codes["INTERVALS"], residualGap: p.codes["RESIDUALS"],
	}
	outdegree, left := p.codes["OUTDEGREES"], p.Arcs
	for node := range p.Nodes {
		degree := outdegree(&d.bitReader)
		if left -= degree; degree > p.Nodes || left < 0 {
			d.fail(errDamaged)
		}
		list := &d.recent[node%(p.window+1)]
		if *list = (*list)[:0]; degree > 0 && d.err == nil {
			*list = d.successors(*list, node, degree)
		}
		if d.err != nil {
			return fmt.Errorf("at node %d of %d: %w", node, p.Nodes, d.err)
		}
		if err := f(uint32(node), *list); err != nil {
			return err
		}
	}
	if left != 0 {
		return fmt.Errorf("the .properties file promises %d arcs, but the graph has %d", p.Arcs, p.Arcs-left)
	}
	return nil
}

func (d *decoder) successors(list []uint32, node, degree int64) []uint32 {
	if d.window > 0 {
		if back := d.reference(&d.bitReader); back > min(d.window, node) {
			d.fail(errDamaged)
		} else if back > 0 {
			list = d.copyBlocks(list, d.recent[(node-back)%(d.window+1)])
		}
	}
	if d.minInterval > 0 && int64(len(list)) < degree {
		list = d.intervals(list, node, degree)
	}
	for at, first := node, true; int64(len(list)) < degree && d.err == nil; first = false {
		at = advance(at, d.residualGap(&d.bitReader), first)
		if at < 0 || at >= d.Nodes {
			d.fail(errDamaged)
		}
		list = append(list, uint32(at))
	}
	slices.Sort(list)
	if list = slices.Compact(list); int64(len(list)) != degree {
		d.fail(errDamaged)
	}
	return list
}

// advance applies a gap: the first of a list has a sign, the others are less one.
func advance(at, gap int64, first bool) int64 {
	if first {
		return at + signed(gap)
	}
	return at + gap + 1
}

// copyBlocks copies and skips runs of from in turn. The last run is implied.
func (d *decoder) copyBlocks(list, from []uint32) []uint32 {
	count := d.blockCount(&d.bitReader)
	for i := range count {
		length := d.block(&d.bitReader) + min(i, 1)
		if length > int64(len(from)) {
			d.fail(errDamaged)
			return list
		}
		if i%2 == 0 {
			list = append(list, from[:length]...)
		}
		from = from[length:]
	}
	if count%2 == 0 {
		list = append(list, from...)
	}
	return list
}

func (d *decoder) intervals(list []uint32, node, degree int64) []uint32 {
	at := node
	for i := range d.interval(&d.bitReader) {
		at = advance(at, d.interval(&d.bitReader), i == 0)
		length := d.interval(&d.bitReader) + d.minInterval
		if at < 0 || at+length > d.Nodes || int64(len(list))+length > degree {
			d.fail(errDamaged)
		}
		if d.err != nil {
			break
		}
		for end := at + length; at < end; at++ {
			list = append(list, uint32(at))
		}
	}
	return list
}
