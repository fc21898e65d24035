package report

import (
	"encoding/csv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/bench/internal/record"
)

var keyColumns = []string{"graph", "algorithm", "variant", "mode", "k", "seed"}

func keyFields(run *record.Run, e record.Entry) []string {
	seed := ""
	if e.Seeded {
		seed = strconv.FormatUint(run.Seed, 10)
	}
	return []string{inert(run.Graph), inert(run.Algorithm), inert(run.Variant), run.Mode, strconv.Itoa(run.K), seed}
}

var (
	problemColumns = []string{"epsilon", "balance", "workers"}
	resultColumns  = []string{"local_edges", "max_normalized_load", "steps", "seconds", "edge_cut", "balanced", "oversized", "stop_reason", "source"}
)

// settingColumn names a setting's column. One that a user named like a fixed
// column gets a prefix.
func settingColumn(name string) string {
	name = strings.ReplaceAll(name, "-", "_")
	if slices.Contains(slices.Concat(keyColumns, problemColumns, resultColumns), name) {
		return "setting_" + name
	}
	return inert(name)
}

func writeRuns(w io.Writer, r *record.Results) error {
	all, sources := map[string]string{}, map[string]string{}
	for _, e := range r.Entries {
		maps.Copy(all, e.Settings)
	}
	for _, g := range r.Graphs {
		sources[g.Name] = g.Source
	}
	settings := slices.Sorted(maps.Keys(all))
	header := slices.Concat(keyColumns, problemColumns)
	for _, name := range settings {
		header = append(header, settingColumn(name))
	}
	out := csv.NewWriter(w)
	out.Write(append(header, resultColumns...))
	for _, run := range r.Finished {
		e, workers := r.Entry(run.Method), ""
		if run.Mode != "" {
			workers = strconv.Itoa(run.Workers)
		}
		fields := append(keyFields(run, e), number(r.Epsilon), run.Balance, workers)
		for _, name := range settings {
			value := e.Settings[name]
			if _, err := strconv.ParseFloat(value, 64); err != nil {
				value = inert(value)
			}
			fields = append(fields, value)
		}
		out.Write(append(fields,
			number(run.LocalEdges), number(run.Load), strconv.Itoa(run.Steps), number(run.Seconds), number(run.EdgeCut),
			strconv.FormatBool(run.Balanced), strconv.FormatBool(run.Oversized), inert(run.Reason), inert(sources[run.Graph])))
	}
	out.Flush()
	return out.Error()
}

func writeConvergence(w io.Writer, r *record.Results) error {
	out := csv.NewWriter(w)
	out.Write(slices.Concat(keyColumns, []string{"step", "local_edges", "max_normalized_load"}))
	for _, run := range r.Finished {
		key := keyFields(run, r.Entry(run.Method))
		for _, p := range run.Trace {
			out.Write(append(key, strconv.Itoa(p.Step), number(p.LocalEdges), number(p.Load)))
		}
	}
	out.Flush()
	return out.Error()
}

// number keeps every digit, so that a row can be checked for equality.
func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// inert puts an apostrophe before text that a spreadsheet would run as a formula.
func inert(text string) string {
	if start := strings.TrimSpace(text); start != "" && strings.ContainsAny(start[:1], "=+-@") {
		return "'" + text
	}
	return text
}
