package graphio

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/snapshot"
)

// foreign lists what people mistake for a file that can be read.
var foreign = []struct {
	start *pattern.Pattern
	what  string
}{
	{pattern.New(`(?is)^\s*(<\?xml.*?)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)[\s>]`), "an HTML page, not a graph; the download may have failed"},
	{pattern.New(`(?i)^\s*<(\?xml|graphml|gexf)\s`), "XML, such as GraphML or GEXF; export it as an edge list"},
	{pattern.New(`^\s*((Creator|Version) [^\n]*\s+)*graph\s*\[`), "GML; export it as an edge list"},
	{pattern.New(`^\s*(strict\s+)?(di)?graph(\s+\S+)?\s*\{`), "a Graphviz file; export it as an edge list"},
	{pattern.New(`(?i)^\s*\*(vertices|network)\s`), "a Pajek file; export it as an edge list"},
	{pattern.New(`^\s*(\[\s*)?\{\s*"`), "a JSON document; export it as an edge list"},
	{pattern.New(`^\s*(\[?\(|\[\[)\d+, *\d+[,)\]]`), "a list of tuples; save it without the brackets, an edge a line"},
	{pattern.New(`^version https://git-lfs`), "a Git LFS pointer; fetch the file with git lfs pull"},
	{pattern.New(`^PAR1\x15`), "a Parquet file; export it as CSV"},
	{pattern.New(`^(%PDF-|\{\\rtf)`), "a document, not plain text"},
}

var (
	matrixMarketStart = pattern.New(`(?i)^\s*%%?\s*MatrixMarket\s`)
	dimacsStart       = pattern.New(`^\s*(c([ \t][^\r\n]*)?[\r\n]\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`)
	giraphStart       = pattern.New(`^\s*(#[^\t\r\n]*[\r\n]\s*)*\[\s*("[^"]*"|[^\s,"\[]+)\s*,[^\[\r\n]*\[\s*[\[\]]`)
)

// detectBinary returns the format if it is not text.
func (l *loader) detectBinary() Format {
	if head, _ := l.in.Peek(len(snapshot.Magic)); string(head) == snapshot.Magic {
		return Snapshot
	}
	head, _ := l.in.Peek(256)
	isText := !bytes.ContainsFunc(head, func(r rune) bool { return r > '~' || r < '\t' })
	if ending(l.in.Name) == ".graph" && !(isText && len(head) > 4) {
		if properties, err := l.in.Sibling(".properties"); err == nil {
			properties.Close()
			return WebGraph
		}
	}
	return ""
}

// detectText tells the format from the content first and the name second.
func (l *loader) detectText() (Format, error) {
	head, byName := l.text.Head, formatByName(l.in.Name)
	// None of the patterns starts with a number or a SNAP comment, and most files do.
	plain := len(head) > 1 && (head[0]-'0' <= 9 || head[0] == '#' && !bytes.Contains(head, []byte("[")))
	for _, f := range foreign {
		if !plain && f.start.Match(head[:min(len(head), 1024)]) {
			return "", fmt.Errorf("this is %s", f.what)
		}
	}
	switch {
	case l.text.Binary() && byName == METIS:
		return "", errors.New("this is not text; a WebGraph file needs its .properties file beside it")
	case l.text.Binary():
		return "", errors.New("this is neither text nor a binary format that can be read")
	case len(bytes.TrimSpace(head)) == 0 && l.text.Whole:
		return "", errNoEdges
	case !plain && matrixMarketStart.Match(head):
		return MatrixMarket, nil
	case !plain && dimacsStart.Match(head):
		return DIMACS, nil
	case !plain && giraphStart.Match(head):
		return Giraph, nil
	case byName == Adjacency:
		return Adjacency, nil
	case l.Columns != "" || l.Separator != "" || l.Header != DetectHeader:
		return EdgeList, nil
	case l.looksLikeMETIS(byName):
		return METIS, nil
	case byName == MatrixMarket:
		return MatrixMarket, nil
	}
	return EdgeList, nil
}
