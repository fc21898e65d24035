package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/catalog"
	"github.com/superstep/superstep/programs/partition"
)

func algorithmFlags() []cli.Flag {
	const category = "The algorithm:"
	var names []string
	for _, a := range catalog.Algorithms() {
		names = append(names, a.Name)
	}
	flags := []cli.Flag{&cli.StringFlag{Category: category, Name: "algorithm", Aliases: []string{"a"}, Value: names[0], Usage: "the partitioner's `NAME`: " + strings.Join(names, ", ")}}
	for _, setting := range catalog.Settings() {
		flags = append(flags, &cli.StringFlag{Category: category, Name: setting.Name, Usage: setting.Usage})
	}
	return flags
}

// chosen is the partitioner that the flags pick, and how to run it.
type chosen struct {
	algorithm       catalog.Algorithm
	partitioner     partition.Partitioner
	given, settings map[string]string
	engine          pregel.Options
}

func chooseAlgorithm(s *pregelcli.Session) (ch chosen, err error) {
	c := s.Flags
	a, err := catalog.Find(c.String("algorithm"))
	if err != nil {
		return ch, pregelcli.Usagef("%w", err)
	}
	given := map[string]string{}
	for _, setting := range catalog.Settings() {
		if c.IsSet(setting.Name) {
			given[setting.Name] = c.String(setting.Name)
		}
	}
	ch.algorithm, ch.given = a, given
	if ch.partitioner, ch.settings, err = a.Configure(given); err != nil {
		return ch, pregelcli.Usagef("%w", err)
	}

	var meaningless []string
	mode := pregel.Sync
	if len(a.Modes) > 0 {
		mode = a.Modes[0]
	} else {
		meaningless = []string{"mode", "trace", "checkpoint", "checkpoint-every", "resume", "from", "fixed"}
	}
	if !a.Seeded {
		meaningless = append(meaningless, "seed", "targets", "connected")
	}
	if !ch.keepsCap() {
		meaningless = append(meaningless, "min-share")
	}
	if ch.flat() && !ch.keepsCap() {
		meaningless, a.Name = append(meaningless, "connected"), a.Name+" --variant paper"
	}
	for _, name := range meaningless {
		if c.IsSet(name) {
			return ch, pregelcli.Usagef("--%s has no meaning for %s", name, a.Name)
		}
	}
	if s.Ranks() > 1 && a.WholeGraph {
		return ch, pregelcli.Usagef("%s needs the whole graph in one process: start it without mpirun, or use multilevel, revolver or spinner", a.Name)
	}
	if ch.engine, err = s.Engine(mode); err == nil && len(a.Modes) > 0 && !slices.Contains(a.Modes, ch.engine.Mode) {
		err = &pregel.ModeError{Reason: a.Name + " has a master, which runs between barriers"}
	}
	return ch, err
}

// followCheckpoint switches to the tuned variant if the flags name none, and a
// checkpoint of it is to be resumed.
func (ch *chosen) followCheckpoint(g *graph.Graph) error {
	if _, named := ch.given["variant"]; named || ch.settings["variant"] != string(partition.Annealed) {
		return nil
	}
	saved := ch.engine.Checkpoints.Saved()
	tuned := saved["variant"] == string(partition.Tuned) || saved["refiner"] == "revolver.Revolver" || saved["refiner"] == "spinner.Spinner"
	ranks, err := graph.Gather(g, []bool{tuned})
	if slices.Contains(ranks, true) {
		ch.given["variant"] = string(partition.Tuned)
		ch.partitioner, ch.settings, err = ch.algorithm.Configure(ch.given)
	}
	return err
}

// flat reports whether the algorithm only ever moves single vertices.
func (ch chosen) flat() bool { return len(ch.algorithm.Variants) > 0 }

func (ch chosen) keepsCap() bool {
	return len(ch.algorithm.Modes) > 0 && (!ch.flat() || ch.settings["variant"] != string(partition.Paper))
}

func (ch chosen) report(s *pregelcli.Session) {
	a := ch.algorithm
	s.Record("algorithm", a.Name)
	words := []string{a.Name}
	for _, name := range []string{"preset", "variant"} {
		if value, ok := ch.settings[name]; ok {
			s.Record(name, value)
			words = append(words, value)
		}
	}
	if len(a.Modes) > 0 {
		s.Record("mode", ch.engine.Mode.String())
		words = append(words, ch.engine.Mode.String())
	}
	if a.Seeded {
		s.Record("seed", ch.engine.Seed)
		words = append(words, "seed "+s.Flags.String("seed"))
	}
	s.Say("algorithm", "%s", strings.Join(words, ", "))
}
