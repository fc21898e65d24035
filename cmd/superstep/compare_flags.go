package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/catalog"
	"github.com/superstep/superstep/programs/partition"
)

// What compare runs unless the flags say otherwise, without and with --paper.
var (
	quickProtocol = map[string]string{"k": "2,8,32", "runs": "3"}
	paperProtocol = map[string]string{"k": "2,4,8,16,32,64,128,192,256", "runs": "10", "algorithm": "revolver,spinner,hash,range"}
)

// readExperiment reads all of the experiment but its graphs.
func readExperiment(c *cli.Context) (e bench.Experiment, err error) {
	e = bench.Experiment{
		Seed: c.Uint64("seed"), Epsilon: c.Float64("epsilon"), Balance: partition.Balance(c.String("balance")), Workers: c.Int("workers"),
		Dir: c.String("output"), Command: shellLine(slices.Concat([]string{c.App.Name}, os.Args[1:])), Version: c.App.Name + " " + c.App.Version,
	}
	protocol := quickProtocol
	if c.Bool("paper") {
		protocol = paperProtocol
	}
	list := func(name string) []string {
		text := protocol[name]
		if c.IsSet(name) {
			text = strings.Join(c.StringSlice(name), ",")
		} else if text == "" {
			return nil
		}
		items := strings.Split(text, ",")
		for i := range items {
			items[i] = strings.TrimSpace(items[i])
		}
		return items
	}
	runs := protocol["runs"]
	if c.IsSet("runs") {
		runs = c.String("runs")
	}
	if e.Runs, err = strconv.Atoi(runs); err != nil {
		return e, fmt.Errorf("--runs needs a whole number, not %q", runs)
	}
	for _, item := range list("k") {
		k, err := strconv.Atoi(item)
		if err != nil {
			return e, fmt.Errorf("-k needs whole numbers with commas between, not %q", item)
		}
		e.K = append(e.K, k)
	}

	selection := bench.Selection{Algorithms: list("algorithm"), Variants: list("variant"), Settings: map[string]string{}}
	if c.Bool("paper") && !c.IsSet("variant") && slices.ContainsFunc(selection.Algorithms, hasVariants) {
		selection.Variants = []string{string(partition.Paper)}
	}
	for _, item := range list("mode") {
		mode, err := pregel.ParseMode(item)
		if err != nil {
			return e, err
		}
		selection.Modes = append(selection.Modes, mode)
	}
	for _, setting := range catalog.Settings() {
		if setting.Name != "variant" && c.IsSet(setting.Name) {
			selection.Settings[setting.Name] = c.String(setting.Name)
		}
	}
	if e.Contenders, err = bench.Builtin(selection); err != nil {
		return e, err
	}
	if c.IsSet("seed") && !slices.ContainsFunc(e.Contenders, func(c bench.Contender) bool { return !c.Deterministic }) {
		return e, fmt.Errorf("--seed has no meaning for %s", strings.Join(selection.Algorithms, " or "))
	}
	return e, nil
}

func hasVariants(name string) bool {
	a, err := catalog.Find(name)
	return err == nil && len(a.Variants) > 0
}
