package graphio

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"

	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
)

// foreign lists what people mistake for a file that can be read.
var foreign = []struct {
	start *pattern.Pattern
	what  string
}{
	{pattern.New(`(?is)^\s*(<\?xml.*?)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)[\s>]`), "an HTML page, not a graph; the download may have failed"},
	{pattern.New(`(?i)^\s*<(\?xml|gexf)\s`), "XML, but not GraphML; export it as that or as an edge list"},
	{pattern.New(`^\s*(strict\s+)?(di)?graph(\s+\S+)?\s*\{`), "a Graphviz file; export it as an edge list"},
	{pattern.New(`(?i)^\s*\*(vertices|network)\s`), "a Pajek file; export it as an edge list"},
	{pattern.New(`^\s*(\[\s*)?\{\s*"`), "a JSON document; export it as an edge list"},
	{pattern.New(`^\s*(\[?\(|\[\[)\d+, *\d+[,)\]]`), "a list of tuples; save it without the brackets, an edge a line"},
	{pattern.New(`^version https://git-lfs`), "a Git LFS pointer; fetch the file with git lfs pull"},
	{pattern.New(`^(ORC[\x00-\x08\x0a\x11]|Obj\x01|ARROW1\x00)`), "an ORC, Avro or Arrow file; export it as Parquet"},
	{pattern.New(`^(%PDF-|\{\\rtf)`), "a document, not plain text"},
}

// A file is an input whose format is settled.
type file struct {
	format.Source
	codec
}

// empty reports whether the file has no bytes but white space.
func (f *file) empty() bool {
	if f.Text == nil {
		head, _ := f.In.Peek(1)
		return len(head) == 0
	}
	return f.Text.Whole && len(bytes.TrimSpace(f.Text.Head)) == 0
}

// identify readies a file to be read in the given format, or if that is empty in
// the one that it seems to be in, by its content first and its name second.
func (l *loader) identify(in *unpack.Input, c codec, part bool) (*file, error) {
	if in.Files != nil {
		return nil, errors.New("this is an archive among other files; unpack it")
	}
	f := &file{format.Source{Options: l.reading, In: in, Part: part}, c}
	byName := formatByName(in.Name)
	best := format.No
	recognise := func(binary bool) {
		for _, c := range codecs {
			if c.binary != binary {
				continue
			}
			f.Named, f.Unnamed = c.name == byName, byName == ""
			if match := c.Recognise(&f.Source); match > best || match == best && match == format.Asked && f.Named {
				best, f.codec = match, c
			}
		}
	}
	if c.name == "" {
		recognise(true)
	}
	if f.binary {
		return f, nil
	}
	var err error
	if f.Text, err = textscan.Open(in, l.Encoding); err != nil || c.name != "" {
		return f, err
	}
	if recognise(false); best == format.Sure && !f.Text.Binary() {
		return f, nil
	}
	return f, refuseForeign(f.Text, byName)
}

// refuseForeign returns an error for a file that is in none of the formats.
func refuseForeign(text *textscan.Text, byName Format) error {
	for _, f := range foreign {
		if !text.Plain() && f.start.Match(text.Head[:min(len(text.Head), 1024)]) {
			return fmt.Errorf("this is %s", f.what)
		}
	}
	switch {
	case text.Binary() && byName == METIS:
		return errors.New("this is not text; a WebGraph file needs its .properties file beside it")
	case text.Binary():
		return errors.New("this is neither text nor a binary format that can be read")
	case len(bytes.TrimSpace(text.Head)) == 0 && text.Whole:
		return format.ErrNoEdges
	}
	return nil
}
