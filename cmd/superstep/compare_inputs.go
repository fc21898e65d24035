package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
)

// An input is a graph to compare on.
type input struct {
	name, kind string
	path       string
	flags      []string // that say how to read it
	// legacy is the options for a folder that the first release began.
	options, legacy graphio.Options
	listedAt        string // the list's file and line, if it is from one

	counts loadCounts
}

// loadCounts are the figures that every command gives of what it has read.
type loadCounts struct {
	Graph       string  `json:"graph"`
	Vertices    int     `json:"vertices"`
	Arcs        int64   `json:"arcs"`
	Edges       int64   `json:"edges"`
	SelfLoops   int64   `json:"self_loops"`
	Duplicates  int64   `json:"duplicates"`
	LoadSeconds float64 `json:"load_seconds"`
}

// compareInputs returns the graphs of the arguments and of --graphs.
func compareInputs(s *pregelcli.Session) (inputs []*input, err error) {
	var common input
	if err := common.apply(s.Flags); err != nil {
		return nil, err
	}
	paths := s.Flags.Args().Slice()
	if len(paths) == 0 && !s.Flags.IsSet("graphs") {
		paths = []string{"sample"}
	}
	for _, path := range paths {
		in := common
		in.path = path
		inputs = append(inputs, &in)
	}
	if list := s.Flags.String("graphs"); s.Flags.IsSet("graphs") {
		rows, err := readGraphList(list)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			in := common
			in.listedAt = fmt.Sprintf("%s:%d", list, row.line)
			if err := in.take(row, filepath.Dir(list)); err != nil {
				return nil, fmt.Errorf("%s: %v", in.listedAt, err)
			}
			inputs = append(inputs, &in)
		}
	}
	nameInputs(inputs)
	return inputs, nil
}

// apply adds the input flags that are set.
func (in *input) apply(c *cli.Context) (err error) {
	in.flags = slices.Clone(in.flags)
	for _, f := range pregelcli.InputFlags() {
		name := f.Names()[0]
		if _, isSwitch := f.(*cli.BoolFlag); name == "memory" { // It changes no graph.
			continue
		} else if isSwitch && c.Bool(name) {
			in.flags = append(in.flags, "--"+name)
		} else if isSwitch && c.IsSet(name) {
			in.flags = append(in.flags, "--"+name+"=false")
		} else if c.IsSet(name) {
			in.flags = append(in.flags, "--"+name, c.String(name))
		}
	}
	in.legacy.Legacy = true
	in.legacy, _ = pregelcli.InputOptions(c, in.legacy)
	in.options, err = pregelcli.InputOptions(c, in.options)
	return err
}

// take fills the input from a row of a list in the given folder.
func (in *input) take(row listedGraph, folder string) error {
	locate := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(folder, path)
	}
	if in.name, in.kind, in.path = row.name, row.kind, row.file; row.file != "sample" {
		in.path = locate(row.file)
	}
	set := flag.NewFlagSet("", flag.ContinueOnError)
	set.SetOutput(io.Discard)
	for _, f := range pregelcli.InputFlags() {
		if err := f.Apply(set); err != nil {
			return err
		}
	}
	if err := set.Parse(row.flags); err != nil {
		return fmt.Errorf("%w; a list takes only the flags for reading a graph", err)
	}
	if set.NArg() > 0 {
		return fmt.Errorf("%q is not a flag; a list with more columns needs a header that names them file, flags and kind", set.Arg(0))
	}
	c := cli.NewContext(nil, set, nil)
	if c.IsSet("vertices") {
		if err := set.Set("vertices", locate(c.String("vertices"))); err != nil {
			return err
		}
	}
	return in.apply(c)
}

// nameInputs calls a graph by its file's name or, where that is another's too,
// by its path and flags.
func nameInputs(inputs []*input) {
	count := map[string]int{}
	for _, in := range inputs {
		count[filepath.Base(in.path)]++
	}
	for _, in := range inputs {
		name := filepath.Base(in.path)
		if count[name] > 1 {
			name = strings.Join(in.arguments(), " ")
		} else if name == "-" {
			name = "stdin"
		}
		in.name = cmp.Or(in.name, name)
	}
}

func (in *input) arguments() []string { return append([]string{in.path}, in.flags...) }

func (in *input) graph(s *pregelcli.Session) bench.Graph {
	return bench.Graph{Name: in.name, Kind: in.kind, Source: shellLine(in.arguments()), Load: in.loader(s, in.options), LoadLegacy: in.loader(s, in.legacy)}
}

func (in *input) loader(s *pregelcli.Session, o graphio.Options) func(context.Context) (*graph.Graph, error) {
	return func(ctx context.Context) (*graph.Graph, error) {
		bar, start := s.Progress("reading", 0), time.Now()
		defer bar.Close()
		o.NonNegative = true
		o.Progress = func(done, _ int64) {
			bar.Update(done, func() string { return fmt.Sprintf("%.40s, %d MB", oneLine(in.name), done/1e6) })
		}
		g, read, err := pregelcli.ReadGraph(ctx, in.path, o)
		switch {
		case err != nil && in.listedAt != "":
			return nil, fmt.Errorf("%s: %w", in.listedAt, err)
		case err != nil:
			return nil, err
		}
		if read.Outdated || o.Weights != in.options.Weights && g.Weighted() || o.Undirected != in.options.Undirected {
			s.Warn("%s is read as it was when this experiment began, which is not how a new one reads it; use another folder to start afresh", oneLine(in.name))
		}
		in.counts = loadCounts{in.name, g.NumVertices(), g.NumArcs(), g.NumEdges(), read.SelfLoops, read.Duplicates, time.Since(start).Seconds()}
		s.Say("graph", "%s: %d vertices, %d arcs, read as %s", oneLine(in.name), g.NumVertices(), g.NumArcs(), read)
		return g, nil
	}
}

// shellLine joins words so that a POSIX shell would split them again.
func shellLine(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.ContainsFunc(word, func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./,:=+@", r)
		}) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
