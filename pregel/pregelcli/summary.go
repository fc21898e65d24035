package pregelcli

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graphio"
)

// SummaryFlags returns --json and --quiet.
func SummaryFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "json", Usage: "print the summary as one JSON object"},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print no progress, and no summary unless --json"},
	}
}

// A summary is kept in two forms, of which one is printed.
type summary struct {
	source string
	read   graphio.Report
	fields []field
	lines  []line
}

type field struct {
	key   string
	value any
}

type line struct{ label, text string }

// Record sets a key of the summary that --json prints.
func (s *Session) Record(key string, value any) {
	fields := slices.DeleteFunc(s.summary.fields, func(f field) bool { return f.key == key })
	s.summary.fields = append(fields, field{key, value})
}

// Say adds to the summary that people read: a labelled line, or with no label
// a block of text as it stands.
func (s *Session) Say(label, format string, args ...any) {
	s.summary.lines = append(s.summary.lines, line{label, fmt.Sprintf(format, args...)})
}

// describeGraph puts the graph at the head of the summary. That waits for the
// end, because views are built, and timed, when they are first needed.
func (s *Session) describeGraph() {
	g, own := s.graph, s.summary
	s.summary.fields, s.summary.lines = nil, nil
	load := s.readTime + g.ViewTime()
	s.Record("graph", own.source)
	s.Record("format", own.read.Format)
	s.Record("read_as", own.read.String())
	s.Record("directed", !g.Undirected())
	s.Record("weighted", g.Weighted())
	s.Record("vertices", g.NumVertices())
	s.Record("arcs", g.NumArcs())
	s.Record("edges", g.NumEdges())
	s.Record("self_loops", own.read.SelfLoops)
	s.Record("duplicates", own.read.Duplicates)
	s.Record("load_seconds", load.Seconds())
	s.Say("graph", "%s: %d vertices, %d arcs, %d edges, loaded in %s", own.source, g.NumVertices(), g.NumArcs(), g.NumEdges(), seconds(load))
	s.Say("read as", "%s", own.read)
	s.summary.fields, s.summary.lines = append(s.summary.fields, own.fields...), append(s.summary.lines, own.lines...)
}

func (s *Session) printSummary() error {
	asJSON := s.Flags.Bool("json")
	if !s.first() || s.Flags.Bool("quiet") && !asJSON {
		return nil
	}
	if s.graph != nil {
		s.describeGraph()
	}
	out, text := s.stdout(), s.summary.text
	if s.piped {
		out = s.Flags.App.ErrWriter
	}
	if asJSON {
		text = s.summary.json
	}
	_, err := out.Write(text())
	return err
}

func (s *summary) json() []byte {
	var pairs [][]byte
	for _, f := range s.fields {
		pairs = append(pairs, fmt.Appendf(nil, "%s:%s", toJSON(f.key), toJSON(f.value)))
	}
	return fmt.Appendf(nil, "{%s}\n", bytes.Join(pairs, []byte(",")))
}

func (s *summary) text() (text []byte) {
	width := 0
	for _, l := range s.lines {
		width = max(width, len(l.label))
	}
	for _, l := range s.lines {
		if l.label != "" {
			text = fmt.Appendf(text, "%-*s  ", width, l.label)
		}
		text = fmt.Appendln(text, strings.Map(printable, strings.TrimSuffix(l.text, "\n")))
	}
	return text
}

// printable keeps a vertex's name from steering the terminal.
func printable(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return unicode.ReplacementChar
	}
	return r
}

func seconds(d time.Duration) string {
	if d < 10*time.Second {
		return fmt.Sprintf("%.3f s", d.Seconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}
