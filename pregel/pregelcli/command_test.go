package pregelcli_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
)

// run runs a user's command that has the given flags, and tells it what it read.
func run(t *testing.T, flags []cli.Flag, line string, check func(*cli.Context, *graph.Graph)) (status int, said string) {
	t.Chdir(t.TempDir())
	os.WriteFile("g", []byte("# Undirected graph\n1 2 5\n"), 0o666)
	cmd := pregelcli.Command{
		Name: "mine", Flags: flags, Input: graphio.Options{Weights: graphio.AllWeights},
		Run: func(s *pregelcli.Session, g *graph.Graph, _ pregel.Options) (pregelcli.Values, error) {
			check(s.Flags, g)
			return pregelcli.Values{Append: func(dst []byte, _ uint32) []byte { return append(dst, 'x') }}, nil
		},
	}.CLI()
	var out strings.Builder
	app := &cli.App{Name: "mine", Flags: cmd.Flags, Action: cmd.Action, Writer: &out, ErrWriter: &out}
	return pregelcli.Run(app, strings.Fields("mine "+line)), out.String()
}

func TestRequiredFlag(t *testing.T) {
	for _, c := range []struct {
		line, variable string
		status         int
	}{{"g", "", 2}, {"", "", 2}, {"g -n 1", "", 0}, {"g", "1", 0}, {"--help", "", 0}} {
		flag := &cli.IntFlag{Name: "number", Aliases: []string{"n"}, Required: true}
		if c.variable != "" {
			t.Setenv("NUMBER", c.variable)
			flag.EnvVars = []string{"NUMBER"}
		}
		status, said := run(t, []cli.Flag{flag}, c.line, func(*cli.Context, *graph.Graph) {})
		if status != c.status || status == 2 && said != "mine: --number is required; see --help\n" {
			t.Errorf("%v: status %d, and %q", c, status, said)
		}
	}
}

func TestOwnFlags(t *testing.T) {
	flags := []cli.Flag{
		&cli.BoolFlag{Name: "directed"}, &cli.IntFlag{Name: "output-format"}, &cli.StringFlag{Name: "club", Aliases: []string{"member"}},
		&cli.IntSliceFlag{Name: "list"}, &cli.UintFlag{Name: "bits", Base: 8}, &cli.StringFlag{Name: "code"},
	}
	got := ""
	status, said := run(t, flags, "g --directed --output-format -010 --member x --list 08 --list=00 --bits 010 --code 007 --weighted=false -o out.csv", func(c *cli.Context, g *graph.Graph) {
		got = fmt.Sprintln(c.Bool("directed"), c.Int("output-format"), c.String("club"), c.IntSlice("list"), c.Uint("bits"), c.String("code"), g.Undirected(), g.Weighted())
	})
	if want := "true -10 x [8 0] 8 007 true false\n"; status != 0 || got != want || strings.Contains(said, "warning") {
		t.Errorf("status %d and %q, want %q\n%s", status, got, want, said)
	}
}
