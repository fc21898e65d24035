package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/superstep/superstep/pregel/internal/snapshot"
)

// foreign lists what people mistake for a file that can be read.
var foreign = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`(?is)^\s*(<\?xml.*?)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)[\s>]`), "an HTML page, not a graph; the download may have failed"},
	{regexp.MustCompile(`(?i)^\s*<(\?xml|graphml|gexf)\s`), "XML, such as GraphML or GEXF; export it as an edge list"},
	{regexp.MustCompile(`^\s*((Creator|Version) [^\n]*\s+)*graph\s*\[`), "GML; export it as an edge list"},
	{regexp.MustCompile(`^\s*(strict\s+)?(di)?graph(\s+\S+)?\s*\{`), "a Graphviz file; export it as an edge list"},
	{regexp.MustCompile(`(?i)^\s*\*(vertices|network)\s`), "a Pajek file; export it as an edge list"},
	{regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`), "a JSON document; export it as an edge list"},
	{regexp.MustCompile(`^\s*(\[?\(|\[\[)\d+, *\d+[,)\]]`), "a list of tuples; save it without the brackets, an edge a line"},
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer; fetch the file with git lfs pull"},
	{regexp.MustCompile(`^PAR1\x15`), "a Parquet file; export it as CSV"},
	{regexp.MustCompile(`^(%PDF-|\{\\rtf)`), "a document, not plain text"},
}

var (
	matrixMarketStart = regexp.MustCompile(`(?i)^\s*%%?\s*MatrixMarket\s`)
	dimacsStart       = regexp.MustCompile(`^\s*(c([ \t][^\r\n]*)?[\r\n]\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`)
	giraphStart       = regexp.MustCompile(`^\s*(#[^\t\r\n]*[\r\n]\s*)*\[\s*("[^"]*"|[^\s,"\[]+)\s*,[^\[\r\n]*\[\s*[\[\]]`)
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
	for _, f := range foreign {
		if f.start.Match(head[:min(len(head), 1024)]) {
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
	case matrixMarketStart.Match(head):
		return MatrixMarket, nil
	case dimacsStart.Match(head):
		return DIMACS, nil
	case giraphStart.Match(head):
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
