package graphio

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// A matcher gives the vertices held here their parts from a partition file, or their
// rows of a table of attributes, for which they count as being in part 0.
type matcher struct {
	ctx context.Context
	PartitionOptions
	cluster graph.Cluster // nil in one process
	ids     *idtable.Table
	indexes []uint32 // of the ids, in any order; nil in one process
	total   int
	// attributes is nil for a partition.
	attributes *attributeTable

	result   Partition
	byIndex  []uint64 // an index and its position in ids, ascending
	numbered int64    // the rows that had no id
	p        format.Parser
}

func (m *matcher) read(path string) (Partition, error) {
	m.result.Labels = slices.Repeat([]uint32{noPart}, m.ids.Len())
	var err error
	if m.cluster != nil {
		err = m.readTogether(path)
	} else {
		err = m.rows(path, func(row partRow) error {
			v, found := m.find(row, false)
			if !found {
				v, found = m.find(row, true)
			}
			return m.apply(row, v, found, found)
		})
	}
	if err == nil && !m.Partial {
		err = m.checkComplete()
	}
	if err != nil {
		return Partition{}, inFile(displayName(path), err)
	}
	return m.result, nil
}

// find looks a row's vertex up here: as it is typed, or loosely, as the id
// would be read in a graph file, and in either Unicode form.
func (m *matcher) find(row partRow, loosely bool) (v uint32, ok bool) {
	switch bare := textscan.Unguard(row.id); {
	case row.guarded && len(bare) < len(row.id) && !loosely:
		return m.ids.Find(bare)
	case row.guarded && len(bare) < len(row.id):
		return m.ids.Find(row.id)
	case len(row.id) > 0 && loosely:
		id, err := m.p.ID(row.id)
		for _, spelling := range [][]byte{id, norm.NFC.Bytes(id), norm.NFD.Bytes(id)} {
			if err == nil && !ok && string(spelling) != string(row.id) {
				v, ok = m.ids.Find(spelling)
			}
		}
		return v, ok
	case len(row.id) > 0:
		return m.ids.Find(row.id)
	case row.position >= int64(m.total) || loosely:
		return 0, false
	case m.cluster == nil:
		return uint32(row.position), true
	}
	if m.byIndex == nil {
		for v, index := range m.indexes {
			m.byIndex = append(m.byIndex, uint64(index)<<32|uint64(v))
		}
		slices.Sort(m.byIndex)
	}
	if len(m.byIndex) == 0 {
		return 0, false
	}
	at, _ := slices.BinarySearch(m.byIndex, uint64(row.position)<<32)
	entry := m.byIndex[min(at, len(m.byIndex)-1)]
	return uint32(entry), int64(entry>>32) == row.position
}

// apply takes in a row whose vertex is v if it is here, and may be known elsewhere.
func (m *matcher) apply(row partRow, v uint32, here, known bool) error {
	r := &m.result
	if row.part != noPart {
		r.K = max(r.K, int(row.part)+1)
	}
	if len(row.id) == 0 {
		m.numbered++
	}
	switch {
	case here && m.attributes != nil:
		again := r.Labels[v] != noPart
		r.Labels[v] = 0
		return m.attributes.store(row, v, again)
	case here && r.Labels[v] != noPart && r.Labels[v] != row.part:
		return fmt.Errorf("vertex %s is in part %d here and in part %d above", textscan.Quote(row.id), int32(row.part), r.Labels[v])
	case here:
		r.Labels[v] = row.part
	case known:
	case !m.Partial && len(row.id) > 0 && m.attributes == nil:
		return fmt.Errorf("the graph has no vertex %s", textscan.Quote(row.id))
	default:
		if r.Unknown++; r.Unknown == 1 {
			r.UnknownID, r.UnknownLine = string(row.id), row.line
			if len(row.id) == 0 {
				r.UnknownID = strconv.FormatInt(row.position+1, 10)
			}
		}
	}
	return nil
}

// readTogether passes the rows from rank 0 by every rank, in batches, for each
// of which the ranks tell each other whose vertices they hold.
func (m *matcher) readTogether(path string) error {
	le := binary.LittleEndian
	return spread.Stream(m.cluster, func(send func(int, []byte) error) error {
		var message, record []byte
		err := m.rows(path, func(row partRow) error {
			record = le.AppendUint64(le.AppendUint64(record[:0], uint64(row.position)), uint64(row.line))
			if record = append(le.AppendUint32(record, row.part), 0); row.guarded {
				record[20] = 1
			}
			record = append(append(le.AppendUint32(record, uint32(len(row.id))), row.id...), row.cells...)
			if message = spread.AppendRecord(message, record); len(message) < 1<<18 {
				return nil
			}
			full := message
			message = nil
			return send(-1, full)
		})
		if err != nil {
			return err
		}
		return send(-1, message)
	}, func(message []byte) error {
		var rows []partRow
		spread.Records(message, func(b []byte) {
			end := 25 + le.Uint32(b[21:])
			rows = append(rows, partRow{b[25:end], int64(le.Uint64(b)), int64(le.Uint64(b[8:])), le.Uint32(b[16:]), b[20] == 1, b[end:]})
		})
		return m.matchTogether(rows)
	})
}

func (m *matcher) matchTogether(rows []partRow) error {
	const loose, exact = 1, 2
	vertices, matches := make([]uint32, len(rows)), make([]byte, len(rows))
	for i, row := range rows {
		var found bool
		if vertices[i], found = m.find(row, false); found {
			matches[i] = exact
		} else if vertices[i], found = m.find(row, true); found {
			matches[i] = loose
		}
	}
	all, err := m.cluster.Exchange(slices.Repeat([][]byte{matches}, m.cluster.Size()))
	if err != nil {
		return err
	}
	for i, row := range rows {
		var best byte
		for _, theirs := range all {
			best = max(best, theirs[i])
		}
		if err := m.apply(row, vertices[i], best > 0 && matches[i] == best, best > 0); err != nil {
			return format.AtLine(row.line, "%w", err)
		}
	}
	return nil
}

func (m *matcher) checkComplete() (err error) {
	if m.numbered > 0 && m.numbered != int64(m.total) {
		return fmt.Errorf("the file has %s, one for each vertex, but the graph has %s", format.Plural(m.numbered, "part number"), format.Plural(m.total, "vertex"))
	}
	type gap struct {
		Count int
		Index uint32
		ID    []byte
	}
	var own gap
	for v, label := range m.result.Labels {
		index := uint32(v)
		if m.cluster != nil {
			index = m.indexes[v]
		}
		if label == noPart {
			if own.Count++; own.Count == 1 || index < own.Index {
				own.Index, own.ID = index, m.ids.Append(own.ID[:0], uint32(v))
			}
		}
	}
	gaps := []gap{own}
	if m.cluster != nil {
		if gaps, err = spread.Gather(m.cluster, own); err != nil {
			return err
		}
	}
	var all gap
	for _, g := range gaps {
		if g.Count > 0 && (all.Count == 0 || g.Index < all.Index) {
			all.Index, all.ID = g.Index, g.ID
		}
		all.Count += g.Count
	}
	if all.Count == 1 {
		return fmt.Errorf("vertex %s is missing", textscan.Quote(all.ID))
	} else if all.Count > 1 {
		return fmt.Errorf("vertex %s and %d more are missing", textscan.Quote(all.ID), all.Count-1)
	}
	return nil
}
