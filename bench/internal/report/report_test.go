package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/verdict"
)

// madeUp returns runs of a plausible shape for graphs of the given names.
func madeUp(names []string, ks []int, seeds int, extra ...record.Entry) *record.Results {
	plan := record.Plan{K: ks, Runs: seeds, FirstSeed: 1, Epsilon: 0.05}
	for _, name := range names {
		plan.Graphs = append(plan.Graphs, record.Graph{Name: name, Source: name, Kind: name, Vertices: 4847571, Arcs: 68993773, Skew: 0.36})
	}
	for _, algorithm := range []string{record.Revolver, record.Spinner} {
		for _, m := range []record.Method{{Variant: "tuned", Mode: "async"}, {Variant: "tuned", Mode: "sync"}, {Variant: "paper", Mode: "async"}, {Variant: "paper", Mode: "sync"}} {
			m.Algorithm = algorithm
			plan.Entries = append(plan.Entries, record.Entry{Method: m, Seeded: true, Settings: map[string]string{"max-steps": "290"}})
		}
	}
	plan.Entries = append(plan.Entries, record.Entry{Method: record.Method{Algorithm: record.Hash}}, record.Entry{Method: record.Method{Algorithm: record.Range}})
	plan.Entries = append(plan.Entries, extra...)
	random := rand.New(rand.NewPCG(1, 1))
	var runs []*record.Run
	for _, key := range plan.Keys() {
		k, knack := float64(key.K), float64(len(key.Method.String()))
		run := &record.Run{Key: key, LocalEdges: 1 / k, Load: 1 + k/500, Cap: 1.05, Seconds: 0.002, Origin: record.Origin{Command: names[0]}}
		if key.Algorithm == record.Range {
			run.LocalEdges, run.Load = 1/math.Sqrt(k), 1+k/4
		}
		if key.Mode != "" {
			run.LocalEdges, run.Load = math.Pow(k, -4/knack)+random.Float64()/50, 1.2-knack/110+random.Float64()/100
			run.Steps, run.Seconds = 290, knack*knack/100
			for step := 1; step <= run.Steps; step += 17 {
				run.Trace = append(run.Trace, record.Point{Step: step, LocalEdges: run.LocalEdges * float64(step) / float64(step+9), Load: run.Load})
			}
		}
		run.Balanced = run.Load <= run.Cap
		runs = append(runs, run)
	}
	return record.Collect(plan, runs)
}

// write returns the files by name. With SUPERSTEP_PAGES set to a folder, it also
// leaves the page there to be looked at.
func write(t *testing.T, r *record.Results) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := Write(func(name string, fill func(io.Writer) error) error {
		if _, twice := files[name]; twice || !regexp.MustCompile(`^(figures/)?[a-z0-9-]+\.[a-z]+$`).MatchString(name) {
			t.Errorf("the file name %q is unsafe or taken", name)
		}
		var b bytes.Buffer
		err := fill(&b)
		files[name] = b.String()
		return err
	}, r, verdict.Judge(r))
	if dir := os.Getenv("SUPERSTEP_PAGES"); dir != "" && err == nil {
		err = os.WriteFile(filepath.Join(dir, t.Name()+".html"), []byte(files[Page]), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range files {
		if strings.Contains(content, "NaN") || strings.Contains(content, "Inf") {
			t.Errorf("%s holds something that is not a number", name)
		}
	}
	return files
}

// texts returns the words of a well-formed SVG file.
func texts(t *testing.T, svg string) (all []string) {
	t.Helper()
	for d := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := d.Token()
		if err == io.EOF {
			return all
		}
		if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			all = append(all, string(text))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{"<script>", `a&b"`, "=1+1", "@x,\x01\ny", "../" + strings.Repeat("日本語 long ", 30)}
	own := record.Entry{Method: record.Method{Algorithm: "=<script>", Variant: "+</svg>"}, Settings: map[string]string{"-f": "=<script>", "k": "-1"}}
	files := write(t, madeUp(names, []int{4}, 2, own))

	if page := files[Page]; strings.Contains(page, "<script") || strings.Contains(page, `a&b"`) || !strings.Contains(page, "&lt;script&gt;") {
		t.Error("the page does not escape a name")
	}
	var words []string
	for name, content := range files {
		if strings.HasSuffix(name, ".svg") {
			words = append(words, texts(t, content)...)
		}
	}
	for _, name := range names[:3] {
		if !slices.Contains(words, name) {
			t.Errorf("no figure is titled %s", name)
		}
	}
	for _, name := range []string{runsFile, convergenceFile} {
		rows, err := csv.NewReader(strings.NewReader(files[name])).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		fields := slices.Concat(rows...)
		for _, field := range fields {
			if field != "" && field != "-1" && strings.ContainsAny(field[:1], "=+-@") {
				t.Fatalf("%s holds the formula %q", name, field)
			}
		}
		if !slices.Contains(fields, "'=1+1") || !slices.Contains(fields, `a&b"`) {
			t.Errorf("%s lost a name", name)
		}
	}
}

func TestOneGraphAtOneK(t *testing.T) {
	files := write(t, madeUp([]string{"one"}, []int{8}, 1))
	for _, kind := range []string{"quality-paper", "quality-tuned", "convergence-paper", "modes-tuned", "time"} {
		if files["figures/1-one-"+kind+".svg"] == "" {
			t.Errorf("the figure %s is missing", kind)
		}
	}
	if outside := regexp.MustCompile(`(src|href)="[^#d]|url\(|@import`).FindString(files[Page]); outside != "" {
		t.Errorf("the page needs something outside it: %s", outside)
	}
}

func TestNineGraphsAtNineK(t *testing.T) {
	var names []string
	for i := range 9 {
		names = append(names, fmt.Sprintf("soc-LiveJournal%d.txt.gz", i))
	}
	files := write(t, madeUp(names, []int{2, 4, 8, 16, 32, 64, 128, 192, 256}, 2))
	if got := strings.Count(files[Page], "<svg"); got != 9*7 {
		t.Errorf("the page has %d figures", got)
	}
	// Range's load of 65 must leave the cap a tick of its own.
	words := texts(t, files["figures/9-soc-livejournal8-txt-gz-quality-paper.svg"])
	for _, label := range []string{"1", "1.05", "10", "192", "256", "cap"} {
		if !slices.Contains(words, label) {
			t.Errorf("Figure 3 lacks the label %s", label)
		}
	}
}

func TestAnUnfinishedExperimentSaysSo(t *testing.T) {
	whole := madeUp([]string{"a", "b"}, []int{2, 4}, 2)
	for _, done := range []int{0, 1, 21} {
		if page := write(t, record.Collect(whole.Plan, whole.Finished[:done]))[Page]; !strings.Contains(page, fmt.Sprintf("unfinished: %d of 72", done)) {
			t.Errorf("no warning after %d runs", done)
		}
	}
}
