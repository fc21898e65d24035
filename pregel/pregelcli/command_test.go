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

type tagged struct {
	Source     uint32  `pregel:"flag,vertex"`
	MaxHTTP    int8    `pregel:"flag"`
	Note       string  `pregel:"flag"`
	Attributes []int64 `pregel:"flag"`
}

type row struct {
	Sum   int64  `pregel:"column"`
	Text  string `pregel:"column=note"`
	Other uint32 `pregel:"column,vertex"`
}

func (p *tagged) Setup(s *pregel.Setup[int]) { s.Allow(pregel.Async) }

func (p *tagged) Compute(v *pregel.Vertex[row, int]) {
	if *v.State() = (row{p.Attributes[v.Slot()] + int64(p.MaxHTTP), p.Note, p.Source + v.Index()}); v.Superstep() == 2 {
		v.VoteToHalt()
	}
}

func TestFieldsAreFlagsAndColumns(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"g": "a b\n", "one": "a 1\nb 2\n", "moved": "a 1\nb 2\n", "two": "a 1\nb 3\n"} {
		os.WriteFile(name, []byte(text), 0o666)
	}
	const saved = " --checkpoint saved --checkpoint-every 1 --resume"
	for _, c := range [][2]string{
		{"--source b --attributes one --note x\ty" + saved, "a\t6\t\"x\ty\"\tb\nb\t7\t\"x\ty\"\t\"\"\n"},
		{"--source b --attributes moved --note x\ty --max-http 5" + saved, "resuming at"},
		{"--source b --attributes two --note x\ty" + saved, "another file for --attributes"},
		{"--source a --attributes one --note x\ty" + saved, "another --source: b, where this run has a"},
		{"--source a --attributes two --note =1 --max-http -01 --output-format csv", "id,sum,note,other\na,0,'=1,a\nb,2,'=1,b\n"},
		{"--source a --attributes one --mode sync", "sync mode cannot be used, because pregelcli_test.tagged does not allow it; use async"},
		{"--source a --attributes one --max-http 200", "outside the limits of int8"},
		{"--source z --attributes one", `no vertex "z"`},
		{"--attributes one", "--source is required"},
	} {
		p := &tagged{MaxHTTP: 5}
		cmd := pregelcli.Command{Name: "mine", Fields: p, Run: func(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
			r, err := pregel.Run(s.Context(), g, p, o)
			if err != nil {
				return pregelcli.Values{}, err
			}
			return pregelcli.Table(s, r)
		}}.CLI()
		var out strings.Builder
		pregelcli.Run(&cli.App{Name: "mine", Flags: cmd.Flags, Action: cmd.Action, Writer: &out, ErrWriter: &out}, strings.Split("mine g -o - "+c[0], " "))
		if !strings.Contains(out.String(), c[1]) {
			t.Errorf("%s: got %q, want %q", c[0], &out, c[1])
		}
	}
}
