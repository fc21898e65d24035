package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

// A dglFolder is the assignment that DGL's distributed pipeline reads: a file for the
// one type of node, with node i's part on line i, and a file that describes it.
type dglFolder struct {
	session *pregelcli.Session
	path    string
	graph   *graph.Graph
	k       int
	nodes   []uint32 // the number of each vertex, rank after rank
}

// DGL names a node type's file after it, and calls the only type of a plain graph _N.
const dglParts, dglMeta = "_N.txt", "partition_meta.json"

// planDGL returns the folder's path, having checked that it can be written.
func planDGL(s *pregelcli.Session, input string, k int) (string, error) {
	path := s.Flags.String("output")
	if path == "" {
		name, err := s.Output("", input, fmt.Sprint("k", k, ".dgl.check"))
		return strings.TrimSuffix(name, ".check"), err
	} else if path == "-" {
		return "", pregelcli.Usagef("--partition-format dgl writes a folder, which cannot go to standard output")
	}
	probe := filepath.Clean(path)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return "", fmt.Errorf("%s is a file, and --partition-format dgl writes a folder", path)
	} else if err == nil {
		probe = filepath.Join(path, dglParts)
	}
	_, err := s.Output(probe, input, "")
	return path, err
}

// newDGLFolder numbers the nodes as DGL does, from 0.
func newDGLFolder(s *pregelcli.Session, path string, g *graph.Graph, read graphio.Format, k int) (f dglFolder, err error) {
	f = dglFolder{session: s, path: path, graph: g, k: k, nodes: make([]uint32, g.Len())}
	for v := range uint32(g.Len()) {
		id := g.IDs().Text(v)
		number, err := strconv.ParseUint(id, 10, 32)
		if read == graphio.METIS || read == graphio.MatrixMarket || read == graphio.DIMACS { // These count from 1.
			number = uint64(g.Index(v))
		} else if err != nil || strconv.FormatUint(number, 10) != id || number > 1000+16*uint64(g.NumVertices()) {
			return f, fmt.Errorf("DGL numbers its nodes 0, 1, 2 and so on, and this graph of %d vertices has the id %q", g.NumVertices(), id)
		}
		f.nodes[v] = uint32(number)
	}
	f.nodes, err = graph.Gather(g, f.nodes)
	return f, err
}

func (f dglFolder) write(labels []uint32) error {
	s := f.session
	labels, err := graph.Gather(f.graph, labels[:f.graph.Len()])
	if err != nil {
		return err
	}
	parts := slices.Repeat([]uint32{partition.Unassigned}, int(slices.Max(f.nodes))+1)
	for i, node := range f.nodes {
		parts[node] = labels[i]
	}
	if lacking := len(parts) - len(f.nodes); lacking > 0 {
		s.Warn("the graph lacks %d of the nodes from 0 to %d; DGL needs a part for each, so they are dealt out in turn", lacking, len(parts)-1)
	}
	if cluster := f.graph.Cluster(); cluster == nil || cluster.Rank() == 0 {
		if os.Mkdir(f.path, 0o777) == nil {
			defer os.Remove(f.path) // This fails, as it should, once there is a file in it.
		}
		err = s.Write(filepath.Join(f.path, dglParts), func(w io.Writer) error {
			out, next := bufio.NewWriter(w), uint32(0)
			for _, part := range parts {
				if part == partition.Unassigned {
					part, next = next, (next+1)%uint32(f.k)
				}
				out.Write(append(strconv.AppendUint(out.AvailableBuffer(), uint64(part), 10), '\n'))
			}
			return out.Flush()
		})
		if err == nil {
			// DGL takes only "metis" and "random" for the algorithm.
			err = s.Write(filepath.Join(f.path, dglMeta), func(w io.Writer) error {
				_, err := fmt.Fprintf(w, `{"algo_name": "metis", "num_parts": %d, "version": "1.0.0"}`+"\n", f.k)
				return err
			})
		}
	}
	s.Record("output", f.path)
	return err
}
