package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"

	"github.com/superstep/superstep/pregel/graphio/internal/edgelist"
	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/spread"
)

var partFile = pattern.New(`^part-\d{5,}\.tsv$`)

func partFileName(part int) string { return fmt.Sprintf("part-%05d.tsv", part) }

// WriteSplit writes k edge lists, dir/part-00000.tsv and so on. Each holds the
// arcs that leave its part's vertices, so an undirected edge appears once for
// each end. The folder is made if its parent exists. The parts of an earlier
// split are replaced once all the new ones are whole; other files are left.
//
// On a share, all ranks must call it together, and rank 0 writes the files.
func WriteSplit(dir string, g *graph.Graph, labels []uint32, k int) (err error) {
	if err := checkLabels(g, labels); err != nil {
		return err
	}
	order := make([]uint64, g.Len()) // a part and a slot
	for slot := range order {
		if int64(labels[slot]) >= int64(k) {
			return fmt.Errorf("vertex %q is in part %d of %d", g.IDs().Text(uint32(slot)), labels[slot], k)
		}
		order[slot] = uint64(labels[slot])<<32 | uint64(slot)
	}
	slices.Sort(order)
	rows := edgelist.RowWriter{Out: g.View(graph.Out), ID: g.IDs().Append, Separator: '\t'}
	cluster := g.Cluster()
	if cluster != nil {
		if rows.ID, err = spread.SlotIDs(g); err != nil {
			return err
		}
	}
	s := &splitter{dir: dir, k: k, buf: bufio.NewWriterSize(nil, format.SpillSize)}
	if cluster == nil || cluster.Rank() == 0 {
		defer s.cleanUp()
		if err := s.start(); err != nil {
			return err
		}
	}
	return inOrder(g, g.Len(), func(dst []byte, i int) ([]byte, uint64) {
		slot := uint32(order[i])
		return rows.AppendArcs(dst, slot), order[i]>>32<<32 | uint64(g.Index(slot))
	}, func(key uint64, text []byte) error {
		err := s.advance(int(key >> 32))
		if err == nil {
			_, err = s.buf.Write(text)
		}
		return cannotWrite(dir, err)
	}, func() error { return cannotWrite(dir, s.commit()) })
}

// CheckSplit returns the error that [WriteSplit] would for its folder, and
// leaves nothing behind.
func CheckSplit(dir string) error {
	s := &splitter{dir: dir}
	defer s.cleanUp()
	return s.start()
}

// A splitter writes the parts one after another in a folder inside dir.
type splitter struct {
	dir, staging string
	made         bool // dir did not exist
	k, started   int
	file         *os.File
	buf          *bufio.Writer
}

func (s *splitter) start() error {
	err := os.Mkdir(s.dir, 0o777)
	s.made = err == nil
	if info, missing := os.Stat(s.dir); errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the folder %s does not exist", filepath.Dir(filepath.Clean(s.dir)))
	} else if missing == nil && !info.IsDir() {
		err = errors.New("it is a file, not a folder")
	} else if missing == nil {
		s.staging, err = os.MkdirTemp(s.dir, ".superstep-")
	}
	return cannotWrite(s.dir, err)
}

// advance makes part the open file, after empty ones for any that it skips.
func (s *splitter) advance(part int) (err error) {
	for ; s.started <= part; s.started++ {
		if err := s.closePart(); err != nil {
			return err
		}
		if s.file, err = os.Create(filepath.Join(s.staging, partFileName(s.started))); err != nil {
			return err
		}
		s.buf.Reset(s.file)
	}
	return nil
}

func (s *splitter) closePart() error {
	if s.file == nil {
		return nil
	}
	if err := s.buf.Flush(); err != nil {
		return err
	}
	return s.file.Close()
}

func (s *splitter) commit() error {
	if err := s.advance(s.k - 1); err != nil {
		return err
	}
	if err := s.closePart(); err != nil {
		return err
	}
	old, err := os.ReadDir(s.dir)
	for _, entry := range old {
		if err == nil && partFile.MatchString(entry.Name()) {
			err = os.Remove(filepath.Join(s.dir, entry.Name()))
		}
	}
	for part := 0; part < s.k && err == nil; part++ {
		err = os.Rename(filepath.Join(s.staging, partFileName(part)), filepath.Join(s.dir, partFileName(part)))
	}
	return err
}

func (s *splitter) cleanUp() {
	if s.file != nil {
		s.file.Close()
	}
	if s.staging != "" {
		os.RemoveAll(s.staging)
	}
	if s.made {
		os.Remove(s.dir) // This fails, as it should, once the parts are in it.
	}
}

// asSplit settles what is known of parts that are named as WriteSplit's are, and
// start as its do: tabs stand between the ids, and there is no header.
func asSplit(o format.Options, heads [][]byte) format.Options {
	first, _ := textscan.NextLine(heads[0])
	if o.Separator != "" || slices.ContainsFunc(heads, func(head []byte) bool { return !slices.Contains(head, '\t') }) {
		return o
	}
	o.Separator = "tab"
	if names := strings.Split(string(first), "\t"); o.Header == format.DetectHeader && len(heads) > 1 && !bytes.HasPrefix(heads[1], first) &&
		!columns.Known(names) && !columns.Mentions(o.Columns, names) {
		o.Header = format.NoHeader
	}
	return o
}
