package edgelist

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

// A claim is what the comments above an edge list, or the files beside it, say of it.
type claim struct {
	konect, bipartite bool
	// undirected names who says so, or is empty.
	undirected string
	promise    format.Promise
	// vertices, if not 0, is how many there are, numbered from 0.
	vertices int64
	// names are those of the columns, and weight is one of them.
	names  []string
	weight string
}

var (
	konectKind     = pattern.New(`^%\s*(sym|asym|bip)(\s+[a-z_-]+)?\s*$`)
	konectSize     = pattern.New(`^%\s*(\d+)\s+\d+\s+\d+\s*$`)
	snapSize       = pattern.New(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)
	snapUndirected = pattern.New(`(?i)^#+\s*undirected(\s+[a-z(].*|\s*[:=]\s*(true|yes|1))?[\s,;]*$`)
)

// readComments reads comments that come after some skipped lines.
func (c *claim) readComments(comments []byte, skipped int64, o *format.Options) {
	for n := skipped + 1; len(comments) > 0; n++ {
		var line []byte
		line, comments = textscan.NextLine(comments)
		size, kind := snapSize, konectKind.FindSubmatch(line)
		if kind != nil {
			c.konect, c.bipartite = true, string(kind[1]) == "bip"
		} else if c.konect {
			size = konectSize
		}
		if kind != nil && string(kind[1]) == "sym" || !o.Legacy && snapUndirected.Match(line) {
			c.undirected = fmt.Sprint("line ", n)
		}
		if m := size.FindSubmatch(line); m != nil {
			rows, _ := textscan.Count(m[1])
			c.promise = format.Promise{Rows: rows, Line: n, Strict: c.konect}
		}
	}
}

// readCompanions reads the files that LDBC Graphalytics and the Open Graph
// Benchmark put beside an edge list.
func (c *claim) readCompanions(in *unpack.Input) error {
	read := func(name string, parse func(*unpack.Input) error) error {
		file, err := in.Beside(name)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s beside it: %w", name, err)
		}
		defer file.Close()
		return format.InFile(file.Path, parse(file))
	}
	name := filepath.Base(in.Name)
	if stem, ok := strings.CutSuffix(name, ".e"); ok {
		return read(stem+".properties", func(file *unpack.Input) error { return c.readGraphalytics(file, stem) })
	} else if name != "edge.csv" {
		return nil
	}
	return cmp.Or(read("num-node-list.csv", func(file *unpack.Input) (err error) {
		c.vertices, err = readCount(file)
		return err
	}), read("num-edge-list.csv", func(file *unpack.Input) (err error) {
		c.promise.By = "num-edge-list.csv"
		c.promise.Rows, err = readCount(file)
		return err
	}))
}

func (c *claim) readGraphalytics(file *unpack.Input, stem string) error {
	values, err := textscan.Properties(file)
	if err != nil {
		return err
	}
	// A file that was renamed still describes its one graph.
	keys := slices.DeleteFunc(slices.Collect(maps.Keys(values)), func(key string) bool {
		return !strings.HasPrefix(key, "graph.") || !strings.HasSuffix(key, ".directed")
	})
	prefix := "graph." + stem + "."
	if len(keys) == 1 {
		prefix = strings.TrimSuffix(keys[0], "directed")
	}
	by := filepath.Base(file.Name)
	switch directed := values[prefix+"directed"]; strings.ToLower(directed) {
	case "false", "no", "off":
		c.undirected = by
	case "true", "yes", "on", "":
	default:
		return fmt.Errorf("%sdirected is %s, and must be true or false", prefix, textscan.Quote(directed))
	}
	if rows, ok := textscan.Count([]byte(values[prefix+"meta.edges"])); ok {
		c.promise = format.Promise{Rows: rows, By: by}
	}
	if names := strings.Fields(strings.ReplaceAll(values[prefix+"edge-properties.names"], ",", " ")); len(names) > 1 {
		c.names = append([]string{"source", "target"}, names...)
		if weight := values[prefix+"sssp.weight-property"]; slices.Contains(names, weight) {
			c.weight = weight
		}
	}
	return nil
}

// readCount reads a list that has a count for each graph of a data set.
func readCount(file *unpack.Input) (int64, error) {
	text, err := textscan.Open(file, "")
	if err != nil {
		return 0, err
	}
	words := bytes.Fields(text.Head)
	if len(words) != 1 {
		return 0, errors.New("it does not list exactly one graph, and a data set of several cannot be read")
	}
	n, ok := textscan.Count(words[0])
	if !ok {
		return 0, format.AtLine(1, "%s is not a count", textscan.Quote(words[0]))
	}
	return n, nil
}
