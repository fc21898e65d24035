package bench

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/report"
	"github.com/superstep/superstep/bench/internal/stats"
	"github.com/superstep/superstep/bench/internal/store"
	"github.com/superstep/superstep/bench/internal/verdict"
)

// A Summary holds an experiment's main results.
type Summary struct {
	// Report is the path of report.html.
	Report string `json:"report"`
	// Runs counts the finished runs, out of Planned.
	Runs    int `json:"runs"`
	Planned int `json:"planned"`
	// Resumed counts the runs that [Run] found in the folder.
	Resumed int     `json:"resumed"`
	Rows    []Row   `json:"rows"`
	Claims  []Claim `json:"claims"`

	_ struct{}
}

// A Row holds the means over the seeds for one graph, k and contender in one mode.
type Row struct {
	Graph     string `json:"graph"`
	K         int    `json:"k"`
	Algorithm string `json:"algorithm"`
	Variant   string `json:"variant"`
	Mode      string `json:"mode"`
	Runs      int    `json:"runs"`

	LocalEdges float64 `json:"local_edges"`
	// Margin is half the width of the 95% interval of LocalEdges. With one run
	// there is none, and it is 0.
	Margin            float64 `json:"local_edges_margin"`
	MaxNormalizedLoad float64 `json:"max_normalized_load"`
	// Balanced says that every run kept the cap.
	Balanced bool    `json:"balanced"`
	Steps    float64 `json:"steps"`
	Seconds  float64 `json:"seconds"`

	_ struct{}
}

// A Claim is one of the paper's, with what the runs say of it.
type Claim struct {
	Number int    `json:"number"`
	Text   string `json:"text"`
	// Verdict is "holds", "fails", "within noise" or "not tested".
	Verdict string `json:"verdict"`
	// Evidence gives the numbers, or says what a test would need.
	Evidence string `json:"evidence"`

	_ struct{}
}

// Report writes the CSV files, the figures and report.html afresh from the runs
// saved in an experiment's folder, finished or not. It needs no graph.
func Report(dir string) (*Summary, error) {
	folder := store.Folder(dir)
	plan, err := folder.Plan()
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no experiment: %w", dir, err)
	}
	if err != nil {
		return nil, err
	}
	keys := plan.Keys()
	var runs []*record.Run
	for _, key := range keys {
		run, err := folder.Load(key)
		if err != nil {
			return nil, err
		}
		if run != nil {
			runs = append(runs, run)
		}
	}
	results := record.Collect(plan, runs)
	verdicts := verdict.Judge(results)
	if err := report.Write(folder.Write, results, verdicts); err != nil {
		return nil, err
	}
	s := &Summary{Report: filepath.Join(dir, report.Page), Runs: len(runs), Planned: len(keys), Rows: rows(results)}
	for _, v := range verdicts {
		s.Claims = append(s.Claims, Claim{Number: v.Number, Text: v.Claim, Verdict: string(v.Outcome), Evidence: v.Evidence})
	}
	return s, nil
}

func rows(r *record.Results) []Row {
	rows := []Row{}
	for _, g := range r.Graphs {
		for _, k := range r.K {
			for _, e := range r.Entries {
				if cell := r.Cell(g, e.Method, k); cell != nil {
					rows = append(rows, newRow(g.Name, cell))
				}
			}
		}
	}
	return rows
}

func newRow(graph string, c *record.Cell) Row {
	local := c.Estimate(record.LocalEdges)
	row := Row{
		Graph: graph, K: c.K, Algorithm: c.Algorithm, Variant: c.Variant, Mode: c.Mode, Runs: len(c.Runs),
		LocalEdges: local.Mean, MaxNormalizedLoad: c.Estimate(record.Load).Mean, Balanced: c.Balanced() == len(c.Runs),
		Steps: c.Estimate(record.Steps).Mean, Seconds: c.Estimate(record.Seconds).Mean,
	}
	if local.Known() {
		row.Margin = local.Margin(stats.Alpha)
	}
	return row
}
