package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
	"golang.org/x/tools/go/packages"
)

const (
	module      = "github.com/superstep/superstep/"
	promiseFile = "../../testdata/promises.txt"
)

var record = flag.Bool("record", false, "add the new API, flags and JSON keys to "+promiseFile)

func TestPromisesAreKept(t *testing.T) {
	if testing.Short() {
		t.Skip("it loads every package")
	}
	now := slices.Concat(exportedAPI(t), flagsOf("superstep", newApp().Commands), summaryKeys(t))
	promised := strings.Split(strings.TrimSpace(readFile(t, promiseFile)), "\n")
	for _, line := range promised {
		if line != "" && !slices.Contains(now, line) {
			t.Errorf("removed or changed: %s", line)
		}
	}
	if *record {
		all := slices.Compact(slices.Sorted(slices.Values(append(promised, now...))))
		os.WriteFile(promiseFile, []byte(strings.TrimSpace(strings.Join(all, "\n"))+"\n"), 0o666)
		return
	}
	for _, line := range now {
		if !slices.Contains(promised, line) {
			t.Errorf("new, and a promise once released; run this test with -record: %s", line)
		}
	}
}

func exportedAPI(t *testing.T) (lines []string) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, module+"...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal(err)
	}
	for _, p := range loaded {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/internal/") {
			continue
		}
		add := func(name string, what any) {
			if typ, ok := what.(types.Type); ok {
				what = types.TypeString(typ, (*types.Package).Name)
			}
			lines = append(lines, fmt.Sprintf("go %s.%s %v", strings.TrimPrefix(p.PkgPath, module), name, what))
		}
		for _, name := range p.Types.Scope().Names() {
			switch o := p.Types.Scope().Lookup(name).(type) {
			case *types.Const:
				if o.Exported() {
					add(name, "= "+o.Val().ExactString())
				}
			case *types.TypeName:
				if o.Exported() {
					describeType(o, add)
				}
			default:
				if o.Exported() {
					add(name, o.Type())
				}
			}
		}
	}
	return lines
}

func describeType(o *types.TypeName, add func(string, any)) {
	if s, ok := o.Type().Underlying().(*types.Struct); !ok {
		add(o.Name(), o.Type().Underlying())
	} else {
		add(o.Name(), o.Type())
		for f := range s.Fields() {
			if f.Exported() {
				add(o.Name()+"."+f.Name(), f.Type())
			}
		}
	}
	for m := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
		if m.Obj().Exported() {
			add(o.Name()+"."+m.Obj().Name(), m.Type())
		}
	}
}

func flagsOf(path string, commands []*cli.Command) (lines []string) {
	for _, c := range commands {
		lines = append(append(lines, "command "+path+" "+c.Name), flagsOf(path+" "+c.Name, c.Subcommands)...)
		for _, f := range c.Flags {
			for _, name := range f.Names() {
				lines = append(lines, fmt.Sprintf("flag %s %s --%s", path, c.Name, name))
			}
		}
	}
	return lines
}

func summaryKeys(t *testing.T) (lines []string) {
	dir := t.TempDir()
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch v := value.(type) {
		case map[string]any:
			for key, inner := range v {
				walk(path+"."+key, inner)
			}
		case []any:
			for _, inner := range v {
				walk(path+"[]", inner)
			}
		default:
			lines = append(lines, fmt.Sprintf("json %s %T", path, v))
		}
	}
	for _, job := range [][2]string{
		{"generate grid", "--scale 6 -o g.txt"}, {"info", "g.txt"}, {"convert", "g.txt g.mtx"},
		{"partition", "g.txt -k 2 -o p.tsv --split parts"}, {"partition", "g.txt -k 2 -a multilevel --from p.tsv"}, {"evaluate", "g.txt p.tsv"},
		{"run pagerank", "g.txt --trace trace"}, {"run bfs", "g.txt --source 0"}, {"run sssp", "g.txt --source 0"}, {"run wcc", "g.txt"}, {"run cdlp", "g.txt"}, {"run lcc", "g.txt"},
		{"compare", "g.txt -k 2 --runs 2 --max-steps 3"},
	} {
		cmd := exec.Command("superstep", strings.Fields(job[0]+" "+job[1]+" --json")...)
		cmd.Dir = dir
		var summary any
		if err := json.Unmarshal([]byte(output(t, cmd)), &summary); err != nil {
			t.Fatal(job, err)
		}
		walk(job[0]+" ", summary)
	}
	var step any
	json.NewDecoder(strings.NewReader(readFile(t, filepath.Join(dir, "trace")))).Decode(&step)
	walk("--trace ", step)
	return lines
}

// Each package may import only those of its own layer or a later one, and the
// engine none of the heavy modules.
func TestImportsPointOneWay(t *testing.T) {
	layers := []string{"cmd", "bench", "programs", "pregel"}
	layer := func(path string) int {
		top, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		return slices.Index(layers, top)
	}
	for line := range strings.Lines(output(t, exec.Command("go", "list", "-f", "{{.ImportPath}}{{range .Deps}} {{.}}{{end}}", module+"..."))) {
		paths := strings.Fields(line)
		for _, dep := range paths[1:] {
			heavy := strings.Contains(dep, "gonum") || strings.Contains(dep, "parquet") || strings.Contains(dep, "urfave") || strings.Contains(dep, "progressbar")
			if strings.HasPrefix(dep, module) && layer(dep) < layer(paths[0]) || heavy && paths[0] == module+"pregel" {
				t.Errorf("%s imports %s", paths[0], dep)
			}
		}
	}
}
