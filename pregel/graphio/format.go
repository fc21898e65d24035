package graphio

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/internal/unpack"
)

// A Format is a kind of graph file. The empty Format means that it is to be
// told from the file.
type Format string

const (
	EdgeList     Format = "edgelist"  // an edge a row; written with tabs
	CSV          Format = "csv"       // read as EdgeList is; written with commas and a header
	METIS        Format = "metis"     // also that of KaHIP and the 10th DIMACS Challenge
	MatrixMarket Format = "mtx"       // the coordinate form
	DIMACS       Format = "dimacs"    // the 9th Challenge's .gr; read only
	Adjacency    Format = "adjacency" // a vertex and its targets a line; read only
	Giraph       Format = "giraph"    // a JSON array a line; read only
	WebGraph     Format = "webgraph"  // BV, with its .properties file; read only
	Snapshot     Format = "ssg"       // Superstep's own binary form
)

// A codec is all that is particular to a format.
type codec struct {
	format  Format
	title   string
	endings []string
	read    func(*loader) error
	write   func(*writer)
}

func codecs() []codec {
	return []codec{
		{EdgeList, "edge list", []string{".txt", ".tsv", ".edges", ".edgelist", ".el", ".wel", ".e"}, readEdgeList, writeEdgeList},
		{CSV, "CSV", []string{".csv"}, readEdgeList, writeCSV},
		{METIS, "METIS", []string{".graph", ".metis"}, readMETIS, writeMETIS},
		{MatrixMarket, "Matrix Market", []string{".mtx", ".mm"}, readMatrixMarket, writeMatrixMarket},
		{DIMACS, "DIMACS", []string{".gr", ".dimacs"}, readDIMACS, nil},
		{Adjacency, "adjacency list", []string{".adj", ".adjlist"}, readAdjacency, nil},
		{Giraph, "Giraph JSON", nil, readGiraph, nil},
		{WebGraph, "WebGraph BV", nil, readWebGraph, nil},
		{Snapshot, "snapshot", []string{".ssg"}, readSnapshot, writeSnapshot},
	}
}

// codec returns the zero codec for an unknown format.
func (f Format) codec() codec {
	for _, c := range codecs() {
		if c.format == f {
			return c
		}
	}
	return codec{}
}

// Formats returns the formats that can be read.
func Formats() []Format {
	var all []Format
	for _, c := range codecs() {
		all = append(all, c.format)
	}
	return all
}

// ParseFormat returns the format with the given name or usual file ending, in
// any case. For "" and "auto" it returns the empty Format.
func ParseFormat(name string) (Format, error) {
	key := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	var names []string
	for _, c := range codecs() {
		if key == string(c.format) || key == strings.ReplaceAll(strings.ToLower(c.title), " ", "") || slices.Contains(c.endings, "."+key) {
			return c.format, nil
		}
		names = append(names, string(c.format))
	}
	if key == "" || key == "auto" {
		return "", nil
	}
	return "", fmt.Errorf("unknown format %q; the formats are %s", name, strings.Join(names, ", "))
}

// ending returns the last part of a file's name, compression aside, in lower case.
func ending(name string) string { return strings.ToLower(filepath.Ext(unpack.TrimCompression(name))) }

// formatByName returns the format that a file's name suggests, if any.
func formatByName(name string) Format {
	for _, c := range codecs() {
		if slices.Contains(c.endings, ending(name)) {
			return c.format
		}
	}
	return ""
}
