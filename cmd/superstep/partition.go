package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graph"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

func partitionCommand() *cli.Command {
	return &cli.Command{
		Name:      "partition",
		Usage:     "split a graph into k parts of even load with few edges between them",
		ArgsUsage: "GRAPH -k N",
		Description: `It writes an id and a part, from 0, on each line. After Ctrl-C it writes the
partition that it has reached. Revolver runs in async unless --mode says otherwise.

Example:
  superstep partition sample -k 8 --algorithm multilevel -o parts.tsv`,
		Flags: slices.Concat(problemFlags("none", ", metis (a part a line) or dgl (a folder for DGL)"), []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "start from an earlier `PARTITION`, and move few vertices"},
			&cli.StringFlag{Name: "fixed", Usage: "pin the vertices in `FILE` to the parts it gives them"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the partition to `FILE`, or - for standard output", DefaultText: "GRAPH.kN.tsv"},
			pregelcli.OutputFormatFlag(),
			splitFlag(),
		}, algorithmFlags(), pregelcli.InputFlags(), pregelcli.EngineFlags(), pregelcli.SummaryFlags()),
		Action: pregelcli.Action(partitionGraph),
	}
}

// A partitionJob is what the flags ask for, checked before any long work.
type partitionJob struct {
	chosen
	graph, output string
	spec          partition.Spec
	// table is empty for the forms of METIS and DGL.
	table graphio.TableFormat
	dgl   bool
}

func planPartition(s *pregelcli.Session) (j partitionJob, err error) {
	c := s.Flags
	args, err := s.Args("GRAPH")
	if err != nil {
		return j, err
	}
	j.graph = args[0]
	if j.spec, err = readSpec(c); err != nil {
		return j, err
	}
	if j.spec.K == 0 {
		return j, pregelcli.Usagef("partition needs -k, the number of parts")
	}
	form := c.String("partition-format")
	format, err := graphio.ParsePartitionFormat(form)
	if j.dgl = strings.EqualFold(form, "dgl"); err != nil && !j.dgl {
		return j, pregelcli.Usagef("unknown partition format %q; the formats are tsv, metis and dgl", form)
	}
	if j.chosen, err = chooseAlgorithm(s); err != nil {
		return j, err
	}
	switch {
	case format != graphio.PartitionMETIS && !j.dgl:
		j.output, j.table, err = s.TableOutput(c.String("output"), j.graph, fmt.Sprint("k", j.spec.K))
	case c.IsSet("output-format"):
		return j, pregelcli.Usagef("--output-format has no meaning with --partition-format %s, which is a part a line", form)
	case j.dgl:
		j.output, err = planDGL(s, j.graph, j.spec.K)
	default:
		j.output, err = s.Output(c.String("output"), j.graph, fmt.Sprint("part.", j.spec.K))
	}
	return j, cmp.Or(err, checkInputs(j.graph, c.String("from"), c.String("fixed"), c.String("vertex-weights")), checkSplit(s))
}

func partitionGraph(s *pregelcli.Session) error {
	j, err := planPartition(s)
	if err != nil {
		return err
	}
	g, file, err := s.Load(j.graph, graphio.Options{})
	if err != nil {
		return err
	}
	write := func(labels []uint32) error {
		return s.Write(j.output, func(w io.Writer) error { return j.write(w, g, labels) })
	}
	if j.dgl {
		folder, err := newDGLFolder(s, j.output, g, file.Format, j.spec.K)
		if err != nil {
			return err
		}
		write = folder.write
	}
	if j.spec.Weights, err = readWeights(s, g); err != nil {
		return err
	}
	vanished, err := readEarlier(s, g, &j.spec)
	if err != nil {
		return err
	}
	p, err := partition.NewProblem(g, j.spec)
	if err != nil {
		return err
	}
	if err := j.followCheckpoint(g); err != nil {
		return err
	}
	j.report(s)

	var r partition.Result
	var m partition.Metrics
	interrupted := s.Compute(j.engine, func() (int, pregel.Stats, error) {
		var err error
		if r, err = j.solve(s, p); r.Labels != nil {
			var scoreErr error
			if m, scoreErr = p.Evaluate(r.Labels); scoreErr != nil {
				err = scoreErr
			}
		}
		return r.Steps, pregel.Stats{Reason: r.Reason, ExchangedBytes: r.ExchangedBytes}, err
	})
	if r.Labels == nil || interrupted != nil && !errors.Is(interrupted, context.Canceled) {
		return interrupted
	}
	reportMetrics(s, p, m)
	warnUnbalanced(s, p, m, j.keepsCap())
	if j.spec.Connected {
		structure, err := p.Structure(r.Labels)
		if err == nil {
			err = reportPieces(s, p, structure, true)
		}
		if err != nil {
			return err
		}
	}
	if j.flat() && p.K() > 1 && interrupted == nil {
		if err := adviseMultilevel(s, g); err != nil {
			return err
		}
	}
	if err := reportMoves(s, p, r.Labels, vanished); err != nil {
		return err
	}
	if err := write(r.Labels); err != nil {
		return err
	}
	if err := writeSplit(s, p, r.Labels); err != nil {
		return err
	}
	return interrupted
}

func (j partitionJob) write(w io.Writer, g *graph.Graph, labels []uint32) error {
	if j.table == "" {
		return graphio.WritePartition(w, g, labels, graphio.PartitionMETIS)
	}
	part := func(dst []byte, slot uint32) []byte { return strconv.AppendUint(dst, uint64(labels[slot]), 10) }
	return graphio.WriteTable(w, g, j.table, graphio.Column{Name: "part", Type: graphio.Integers, Append: part})
}

// solve runs the partitioner under a progress bar.
func (j partitionJob) solve(s *pregelcli.Session, p *partition.Problem) (partition.Result, error) {
	var steps int64
	if j.flat() {
		steps, _ = strconv.ParseInt(j.settings["max-steps"], 10, 64)
	}
	progress := s.Progress(j.algorithm.Name, steps)
	defer progress.Close()
	o := partition.Options{Engine: j.engine, Observer: func(step int, labels func() []uint32) {
		progress.Update(int64(step), func() string {
			m, _ := p.Evaluate(labels()) // Only an exchange can fail, and ranks draw no bar.
			return fmt.Sprintf("step %d, local edges %.3f, load %.3f", step, m.LocalEdges, m.MaxNormalizedLoad)
		})
	}}
	return j.partitioner.Partition(s.Context(), p, o)
}
