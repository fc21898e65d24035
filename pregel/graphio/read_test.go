package graphio_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

type options = graphio.Options

const mm = "%%MatrixMarket matrix coordinate "

var readable = []struct {
	name, text string
	options    options
	want, note string
}{
	{"blanks.txt", "# c\n 10  2\n\n2\t3 # why\n% c\n3 10", options{}, "2>3 3>10 10>2", "1 comment"},
	{"ends.txt", "1 2\r2 3\r\n3 4\r\r\n4 1\n\x1a", options{}, "1>2 2>3 3>4 4>1", ""},
	{"zeros.txt", "007 7\n7 -1\n", options{}, "7>-1 007>7", ""},
	{"floats.txt", "1.000000000000000000e+00 2.0\n1e+05 2\n", options{}, "1>2 100000>2", ""},
	{"hashes.txt", "12e3 12000\n1.5 12e3\n", options{}, "12e3>12000 1.5>12e3", ""},
	{"na.csv", "from,to\n1,2\n2,NA\n", options{}, "1>2 2>NA", `"NA" was read as a vertex`},
	{"arrows.txt", "1 -> 2\n2 -> 3\n", options{}, "1>2 2>3", "columns 1/3"},
	{"mixed.txt", "a b\nb c\n1 2\n", options{}, "a>b b>c 1>2", ""},
	{"counted.txt", "5 2\n1 2\n2 3\n", options{}, "1>2 2>3 5>2", "counts the vertices"},
	{"phrase.csv", "Our friends\nAl,Bo\nBo,Cy\n", options{}, "Al>Bo Bo>Cy", "1 title row"},
	{"repeats.txt", "1 2 1.5\n1 2 2\n2 2 1\n", weighted, "1>2=3.5", "1 self-loop dropped, 1 duplicate merged"},
	{"least.txt", "1 2 3\n2 1 2\n2 2 1\n", options{Weights: graphio.AllWeights, Merge: graph.MergeMin, Undirected: true, KeepLoops: true}, "1>2=2 2>1=2 2>2=1", "1 self-loop kept, 1 duplicate"},
	{"times.txt", "1 2 1700000000\n2 3 1700000001\n", options{}, "1>2 2>3", ""},
	{"labels.txt", "1 2 likes\n2 3 hates\n", weighted, "1>2 2>3", "no weights were found"},
	{"networkx.txt", "a b {'kind': 'x, y', 'weight': np.float64(2.5)}\nb c {}\n", weighted, "a>b=2.5 b>c=1", ""},
	{"bom.csv", "\ufeffTarget,Source\r\n1,2\r\n", options{}, "2>1", "header skipped"},
	{"joined.csv", "from,to\n1,2\nfrom,to\n2,3\n", options{}, "1>2 2>3", "repeated header"},
	{"title.csv", "Roads,,\nMay 2020,,\n,,\nx,y,km\n1,2,7\n,,\n", weighted, "1>2=7", "2 title rows"},
	{"sep.csv", "sep=;\nvon;nach;Gewicht\nK\xf6ln;Bonn, Hbf;1.234,5\n", weighted, "Köln>Bonn, Hbf=1234.5", "Windows-1252"},
	{"mac.csv", "source,target\nK\x9aln,Bonn\n", options{Encoding: "macintosh"}, "Köln>Bonn", ""},
	{"utf16.txt", "\xfe\xff\x00a\x00\t\x00\xe9\x00\n", options{}, "a>é", "UTF-16"},
	{"unmarked16.txt", "1\x00 \x002\x00\n\x00", options{}, "1>2", "UTF-16"},
	{"quotes.csv", "source,target\n\"a,\"\"b\"\"\", \"c\nd\"\n#tag,e\n# comment\n", options{}, "a,\"b\">c\nd #tag>e", ""},
	{"pandas.csv", ",0,1\n0,5,6\n1,6,7\n", options{}, "5>6 6>7", ""},
	{"r.txt", "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n", options{}, "5>6 6>7", ""},
	{"gephi.csv", "Source,Target,Type,Id,Weight\na,b,Undirected,0,2\nb,c,Directed,1,3\n", weighted, "a>b=2 b>a=2 b>c=3", "1 row undirected"},
	{"gephi2.csv", "Source,Target,Type\na,b,Undirected\n", options{}, "a>b b>a", "CSV, undirected"},
	{"doubt.csv", "boss,worker\nAl,Bo\n", options{}, "boss>worker Al>Bo", "--header"},
	{"told.csv", "boss,worker\nAl,Bo\n", options{Header: graphio.WithHeader}, "Al>Bo", ""},
	{"untold.csv", "from,to\nAl,Bo\n", options{Header: graphio.NoHeader}, "from>to Al>Bo", ""},
	{"nodes.txt", "node1 node2\nnode2 node3\n", options{}, "node1>node2 node2>node3", ""},
	{"picked.csv", "n,boss,worker\n4,Al,Bo\n", options{Columns: "worker,Boss,1", Weights: graphio.AllWeights}, "Bo>Al=4", ""},
	{"separator.txt", "a,b c\n", options{Separator: "space"}, "a,b>c", ""},
	{"out.sym", "% sym unweighted\n% 1 2 2\n1 2\n", options{}, "1>2 2>1", ""},
	{"out.bip", "% bip unweighted\n1 1\n2 1\n", options{}, "L1>R1 L2>R1", "bipartite"},
	{"sampled.txt", "# Nodes: 9 Edges: 5\n1 2\n", options{}, "1>2", "cut short"},
	{"snap.graph", "0 1\n1 2\n", options{}, "0>1 1>2", "edge list"},
	{"triangle", "3 3\n2 3\n1 3\n1 2\n", options{}, "1>2 1>3 2>1 2>3 3>1 3>2", "--format edgelist"},
	{"triangle.txt", "3 3\n2 3\n1 3\n1 2\n", options{}, "1>2 1>3 2>3", "--format metis"},
	{"metis.txt", "% c\n4 1\n\n3\n% c\n2\n\n", options{}, "1 2>3 3>2 4", "METIS"},
	{"111.graph", "2 1 111 2\n9 1 2 2 7\n9 3 4 1 7\n", options{}, "1>2=7 2>1=7", "sizes"},
	{"100.graph", "2 1 100\n9 2\n9 1\n", options{}, "1>2 2>1", ""},
	{"bare.graph", "2 1 1\n2 7\n1 7\n", options{Weights: graphio.NoWeights, Undirected: true}, "1>2 2>1", ""},
	{"skew.mtx", mm + "real skew-symmetric\n% c\n3 3 1\n2 1 -.5\n", weighted, "1>2=-0.5 2>1=-0.5 3", ""},
	{"complex.mtx", mm + "complex general\n2 2 1\n1 2 3 4\n", weighted, "1>2=5", ""},
	{"wide.mtx", mm + "pattern general\n1 2 1\n1 1\n", options{}, "1>2 3", "rectangular"},
	{"road", "c x\np sp 3 1\nc y\na 1 2 8\n", weighted, "1>2=8 3", "DIMACS"},
	{"colour", "p edge 2 1\ne 1 2\n", options{}, "1>2 2>1", ""},
	{"a.adj", "1 2 3\n4\n2: 1\n", options{}, "1>2 1>3 2>1 4", ""},
	{"commas.adj", "a: b, c\nb: c\n", options{}, "a>b a>c b>c", ""},
	{"giraph.txt", "[1, 0.5, [[2, 3], [\"x\\u00e9\", 1e1]]]\n[7,0,[]]\n", weighted, "1>2=3 1>xé=10 7", "Giraph"},
}

func TestReadable(t *testing.T) {
	for _, c := range readable {
		g, report, err := graphio.Read(t.Context(), iotest.OneByteReader(strings.NewReader(c.text)), c.name, c.options)
		if err != nil {
			t.Error(err)
		} else if got := strings.Join(arcs(g), " "); got != c.want || !strings.Contains(report.String(), c.note) {
			t.Errorf("%s: got %q (%v), want %q (%s)", c.name, got, report, c.want, c.note)
		}
	}
}

var unreadable = []struct {
	name, text string
	line       int64
	want       string
}{
	{"empty.txt", "", 0, "no edges"},
	{"header.csv", "source,target\n", 0, "no edges"},
	{"one.txt", "1 2\n# c\n3\n", 3, "one id"},
	{"first.txt", "1\n2 3\n4 5\n", 1, "one id"},
	{"blank.csv", "source,target\n\"a\nb\",c\nd,\n", 4, "lacks"},
	{"ragged.txt", "10 20\n20 30 40\n", 2, "--format adjacency"},
	{"quote.csv", "a,b\nb,\"c\nd,e\n", 2, "quotation"},
	{"weight.txt", "1 2 3\n2 3 NaN\n", 2, "finite"},
	{"comma.txt", "1 2 3\n2 3 1,000\n", 2, "thousands"},
	{"negative.txt", "1 2 3\n2 3 -1\n", 2, "negative"},
	{"excel.csv", "from,to\n1,1.23457E+14\n", 2, "lost digits"},
	{"long.txt", "1 2\n1 " + strings.Repeat("x", 1<<15) + "\n", 2, "limit"},
	{"longer.txt", "1 2\n1 " + strings.Repeat("x", 3<<20), 2, "limit"},
	{"out.short", "% sym unweighted\n% 3 2 2\n1 2\n", 2, "cut short"},
	{"snap.txt", "# Nodes: 9 Edges: 5\n1 2\n3 4", 1, "cut short"},
	{"page.txt", "\n<html><body>Gone</body></html>", 0, "HTML"},
	{"a.graphml", "<?xml version=\"1.0\"?>\n<graphml>", 2, "cut short"},
	{"tuples.txt", "(1, 2)\n(2, 3)\n", 0, "tuples"},
	{"matrix.csv", strings.Repeat("0,1,0,0,1\n", 5), 0, "adjacency matrix"},
	{"zeros", strings.Repeat("\x00", 99), 0, "neither text"},
	{"range.graph", "3 1\n2\n1 4\n\n", 3, "outside 1 to 3"},
	{"zero.graph", "2 1\n1\n0\n", 3, "outside"},
	{"oneway.graph", "3 2\n2\n% c\n1 3\n\n", 4, "vertex 2 lists 3"},
	{"uneven.graph", "2 1 1\n2 5\n1 6\n", 2, "weight 5"},
	{"cycle.graph", "4 4\n2 4\n1 3\n", 1, "cut short"},
	{"edges.graph", "2 2\n2\n1\n", 1, "2 edges"},
	{"extra.graph", "2 1\n2\n1\n1\n", 4, "one more"},
	{"huge.graph", "99999999999 1\n2\n1\n", 1, "limit"},
	{"claim.graph", "2000000000 1\n2\n1\n", 1, "cut short"},
	{"huge.mtx", mm + "pattern general\n2000000000 2000000000 1\n1 2\n", 2, "limit"},
	{"short.mtx", mm + "pattern general\n2 2 3\n1 2\n", 2, "3 entries"},
	{"range.mtx", mm + "pattern general\n2 2 1\n1 3\n", 3, "outside"},
	{"dense.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n", 1, "coordinate"},
	{"range.gr", "p sp 2 1\na 0 1 1\n", 2, "outside"},
	{"short.gr", "p sp 2 2\na 1 2 1\n", 1, "cut short"},
	{"giraph", "[1,0,[[2,1]]]\n[2,0,[[1,", 2, "form"},
}

func TestUnreadable(t *testing.T) {
	for _, c := range unreadable {
		_, _, err := graphio.Read(t.Context(), strings.NewReader(c.text), c.name, options{Weights: graphio.AllWeights, NonNegative: true})
		if e, ok := errors.AsType[*graphio.ParseError](err); !ok || e.File != c.name || e.Line != c.line || !strings.Contains(e.Err.Error(), c.want) {
			t.Errorf("%s: got %v, want line %d and %q", c.name, err, c.line, c.want)
		}
	}
	if _, _, err := graphio.ReadFile(t.Context(), "absent.txt", options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := graphio.Read(ctx, strings.NewReader("1 2\n"), "", options{}); err != context.Canceled {
		t.Errorf("a cancelled read gave %v", err)
	}
}

// longList returns a weighted list of several blocks, and the same graph from a Builder.
func longList(idFormat string) (string, *graph.Graph) {
	r := rand.New(rand.NewPCG(3, 4))
	b := graph.NewBuilder(graph.BuildOptions{Weighted: true})
	var text strings.Builder
	for text.Len() < 5<<19 {
		from, to, w := fmt.Sprintf(idFormat, r.IntN(300)), fmt.Sprintf(idFormat, r.Int64N(1<<r.IntN(60))), r.Float64()
		fmt.Fprintf(&text, "%s,%s,%v\r\n", from, to, w)
		b.AddWeightedEdge(strings.Trim(from, `"`), strings.Trim(to, `"`), w)
	}
	return text.String(), must(b.Build())
}

func TestSeveralBlocks(t *testing.T) {
	for _, idFormat := range []string{"%d", "\"line\n%d\""} {
		text, want := longList(idFormat)
		for _, workers := range []int{1, 4} {
			var done, total int64
			o := options{Weights: graphio.AllWeights, Workers: workers, Progress: func(d, t int64) { done, total = d, t }}
			if g := load(t, save(t, "long.csv", text), o); g.Fingerprint() != want.Fingerprint() || done != total || total != int64(len(text)) {
				t.Errorf("ids %q, %d workers: another graph, or progress ends at %d of %d", idFormat, workers, done, total)
			}
		}
		_, _, err := graphio.Read(t.Context(), strings.NewReader(text+"5\n"+text+"6\n"), "long", options{})
		wantError(t, err, fmt.Sprintf("line %d:", strings.Count(text, "\n")+1))
	}
}

func TestVerticesFile(t *testing.T) {
	edges := save(t, "g.txt", "1 2\n")
	for _, list := range []string{"2\n1\n5\n", "Label,Id\nb,2\na,1\ne,5\n", "\ufeffvertex\r\n1\r\n2\r\n5\r\n"} {
		if got := fmt.Sprint(arcs(load(t, edges, options{VerticesFile: save(t, "v", list)}))); got != "[1>2 5]" {
			t.Errorf("%q gave %s", list, got)
		}
	}
	for _, name := range []string{"kite.e", "kite.v"} {
		if g := load(t, samples+"/"+name, options{}); g.Len() != 6 {
			t.Errorf("%s has %d vertices", name, g.Len())
		}
	}
}

func ExampleRead() {
	file := strings.NewReader("from;to;km\nOslo;Bergen;463,5\nOslo;Oslo;0\n")
	g, report, _ := graphio.Read(context.Background(), file, "roads.csv", graphio.Options{Weights: graphio.AllWeights})
	fmt.Println(g.NumArcs(), g.View(graph.Out).Weight(0))
	fmt.Println(report)
	// Output:
	// 1 463.5
	// edge list, directed, weighted, header skipped, columns from/to/km, 1 self-loop dropped
}
