package graphio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/adjacency"
	"github.com/superstep/superstep/pregel/graphio/internal/dimacs"
	"github.com/superstep/superstep/pregel/graphio/internal/edgelist"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/giraph"
	"github.com/superstep/superstep/pregel/graphio/internal/gml"
	"github.com/superstep/superstep/pregel/graphio/internal/graphml"
	"github.com/superstep/superstep/pregel/graphio/internal/matrixmarket"
	"github.com/superstep/superstep/pregel/graphio/internal/metis"
	"github.com/superstep/superstep/pregel/graphio/internal/parquet"
	"github.com/superstep/superstep/pregel/graphio/internal/snapshot"
	"github.com/superstep/superstep/pregel/graphio/internal/webgraph"

	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

// A Format is a kind of graph file. The empty Format means that it is to be
// told from the file.
type Format string

const (
	EdgeList     Format = "edgelist"  // an edge a row; written with tabs
	CSV          Format = "csv"       // read as EdgeList is; written with commas and a header
	METIS        Format = "metis"     // also that of KaHIP and the 10th DIMACS Challenge
	MatrixMarket Format = "mtx"       // the coordinate form
	DIMACS       Format = "dimacs"    // the .gr of the 9th Challenge and of PACE; read only
	Adjacency    Format = "adjacency" // a vertex and its targets a line; read only
	Giraph       Format = "giraph"    // a JSON array a line; read only
	WebGraph     Format = "webgraph"  // BV, with its .properties file; read only
	Snapshot     Format = "ssg"       // Superstep's own binary form
	Parquet      Format = "parquet"   // a table with an edge a row
	GraphML      Format = "graphml"   // read only
	GML          Format = "gml"       // read only
)

// A codec is a format's line in the table.
type codec struct {
	name    Format
	title   string
	endings []string
	binary  bool
	format.Format
}

var codecs = []codec{
	{EdgeList, "edge list", []string{".txt", ".tsv", ".edges", ".edgelist", ".el", ".wel", ".e"}, false, edgelist.Format{}},
	{CSV, "CSV", []string{".csv"}, false, edgelist.CSV{}},
	{METIS, "METIS", []string{".graph", ".metis"}, false, metis.Format{}},
	{MatrixMarket, "Matrix Market", []string{".mtx", ".mm"}, false, matrixmarket.Format{}},
	{DIMACS, "DIMACS", []string{".gr", ".dimacs"}, false, dimacs.Format{}},
	{Adjacency, "adjacency list", []string{".adj", ".adjlist"}, false, adjacency.Format{}},
	{Giraph, "Giraph JSON", nil, false, giraph.Format{}},
	{WebGraph, "WebGraph BV", nil, true, webgraph.Format{}},
	{Snapshot, "snapshot", []string{".ssg"}, true, snapshot.Format{}},
	{Parquet, "Parquet", []string{".parquet", ".pq"}, true, parquet.Format{}},
	{GraphML, "GraphML", []string{".graphml"}, false, graphml.Format{}},
	{GML, "GML", []string{".gml"}, false, gml.Format{}},
}

// codec returns the zero codec for an unknown format.
func (f Format) codec() codec {
	for _, c := range codecs {
		if c.name == f {
			return c
		}
	}
	return codec{}
}

// Formats returns the formats that can be read.
func Formats() []Format {
	var all []Format
	for _, c := range codecs {
		all = append(all, c.name)
	}
	return all
}

// ParseFormat returns the format with the given name or usual file ending, in
// any case. For "" and "auto" it returns the empty Format.
func ParseFormat(name string) (Format, error) {
	key := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	var names []string
	for _, c := range codecs {
		if key == string(c.name) || key == strings.ReplaceAll(strings.ToLower(c.title), " ", "") || slices.Contains(c.endings, "."+key) {
			return c.name, nil
		}
		names = append(names, string(c.name))
	}
	if key == "" || key == "auto" {
		return "", nil
	}
	return "", fmt.Errorf("unknown format %q; the formats are %s", name, strings.Join(names, ", "))
}

// formatByName returns the format that a file's name suggests, if any.
func formatByName(name string) Format {
	for _, c := range codecs {
		if slices.Contains(c.endings, unpack.Ending(name)) {
			return c.name
		}
	}
	return ""
}
