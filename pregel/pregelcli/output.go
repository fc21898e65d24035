package pregelcli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/memory"
)

// Output returns where the result goes, having checked that it can: to path,
// or if that is empty to a file in the current folder, named after the input
// with the given ending. Standard output, by any name, comes back as "-", and
// moves the summary to standard error.
func (s *Session) Output(path, input, ending string) (string, error) {
	if path == "" {
		path = stem(input) + "." + ending
	}
	if s.isStdout(path) {
		s.piped = true
		return "-", nil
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

// isStdout reports whether what is written to a path would reach standard output.
func (s *Session) isStdout(path string) bool {
	out, ok := s.stdout().(*os.File)
	if path == "-" || !ok {
		return path == "-"
	}
	own, _ := out.Stat()
	null, _ := os.Stat(os.DevNull)
	named, _ := os.Stat(path)
	return os.SameFile(own, named) && !os.SameFile(own, null)
}

// OutputFormatFlag returns --output-format, which [Session.TableOutput] reads.
func OutputFormatFlag() cli.Flag {
	return &cli.StringFlag{Name: "output-format", Usage: "write the result as `FORMAT`: tsv, csv for spreadsheets, or parquet", DefaultText: "parquet for a .parquet name, else tsv"}
}

// TableOutput is [Session.Output] for a table of results, whose format it takes
// from --output-format or the path. The default path has the given name between
// the input's and the format's.
func (s *Session) TableOutput(path, input, name string) (string, graphio.TableFormat, error) {
	f := graphio.TableTSV
	switch byName, _ := graphio.OutputFormat(path, ""); {
	case given(s.Flags, "output-format"):
		var err error
		if f, err = graphio.ParseTableFormat(s.Flags.String("output-format")); err != nil {
			return "", "", Usagef("%w", err)
		}
	case byName == graphio.Parquet:
		f = graphio.TableParquet
	case byName == graphio.CSV && slices.ContainsFunc(s.Flags.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == "output-format" && isLater(f) }):
		s.Warn("%s will have tabs, not commas: pass --output-format csv for commas, or --output-format tsv to keep the tabs without this warning", path)
	}
	path, err := s.Output(path, input, name+"."+string(f))
	return path, f, err
}

// An outputFile appears when it is committed.
type outputFile interface {
	io.Writer
	Commit() error
	Discard()
}

type stream struct{ io.Writer }

func (stream) Commit() error { return nil }
func (stream) Discard()      {}

// create is [graphio.Create], and knows standard output.
func (s *Session) create(path string) (outputFile, error) {
	if s.isStdout(path) {
		s.piped = true
		return stream{s.stdout()}, nil
	}
	return graphio.Create(path)
}

// stem returns a file's name without its folder, compression and format.
func stem(path string) string {
	if path == "-" {
		return "stdin"
	}
	if full, err := filepath.Abs(path); err == nil { // "." has a name too.
		path = full
	}
	name := filepath.Base(path)
	endings := strings.Fields(".gz .zst .bz2 .xz .zip .tar .tgz .txt .tsv .csv .edges .edgelist .el .e .graph .metis .mtx .gr .adj .ssg .json .konect .parquet .graphml .gml")
	for ext := filepath.Ext(name); ext != name && slices.Contains(endings, strings.ToLower(ext)); ext = filepath.Ext(name) {
		name = strings.TrimSuffix(name, ext)
	}
	return name
}

// Write has write fill a path from [Session.Output], whole or not at all, and
// names it in the summary. On a cluster, all ranks but the first are given nil.
func (s *Session) Write(path string, write func(io.Writer) error) error {
	err := memory.Changed()
	switch {
	case err != nil:
		return err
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
