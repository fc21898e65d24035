package pregelcli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio"
)

// Output returns where the result goes, having checked that it can: to path,
// or if that is empty to a file in the current folder, named after the input
// with the given ending. "-" is standard output, and moves the summary to
// standard error.
func (s *Session) Output(path, input, ending string) (string, error) {
	if path == "" {
		path = stem(input) + "." + ending
	}
	if path == "-" {
		s.piped = true
		return path, nil
	}
	if !s.first() {
		return path, nil
	}
	if out, err := os.Stat(path); err == nil && out.Mode().IsRegular() {
		if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
			return "", fmt.Errorf("%s is the input, and the output would replace it", path)
		}
	}
	return path, graphio.CheckOutput(path)
}

// stem returns a file's name without its folder, compression and format.
func stem(path string) string {
	if path == "-" {
		return "stdin"
	}
	name := filepath.Base(path)
	endings := strings.Fields(".gz .zst .bz2 .xz .zip .tar .tgz .txt .tsv .csv .edges .edgelist .el .e .graph .metis .mtx .gr .adj .ssg .json .konect")
	for ext := filepath.Ext(name); ext != name && slices.Contains(endings, strings.ToLower(ext)); ext = filepath.Ext(name) {
		name = strings.TrimSuffix(name, ext)
	}
	return name
}

// Write has write fill a path from [Session.Output], whole or not at all, and
// names it in the summary. On a cluster, all ranks but the first are given nil.
func (s *Session) Write(path string, write func(io.Writer) error) error {
	var err error
	switch {
	case !s.first():
		return write(nil)
	case path == "-":
		out := bufio.NewWriterSize(s.stdout(), 1<<16)
		if err = write(out); err == nil {
			err = out.Flush()
		}
	default:
		var file *graphio.File
		if file, err = graphio.Create(path); err != nil {
			return err
		}
		defer file.Discard()
		if err = write(file); err == nil {
			err = file.Commit()
		}
		s.Say("wrote", "%s", path)
	}
	s.Record("output", path)
	s.wrote = err == nil
	return err
}
