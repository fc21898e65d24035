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

	// What a file says of itself.
	{"snap.txt", "# Undirected graph: pals.txt\n# Nodes: 3 Edges: 2\n1\t2\n2\t3\n", options{}, "1>2 2>1 2>3 3>2", "line 1 says that it is undirected"},
	{"overruled.txt", "# Undirected graph\n1 2\n", options{Directed: true}, "1>2", "edge list, directed"},
	{"denied.txt", "# undirected: false\n# Directed graph (each unordered pair is saved once)\n1 2\n", options{}, "1>2", ", directed"},
	{"overruled.csv", "Source,Target,Type\na,b,Undirected\n", options{Directed: true}, "a>b", ", directed"},
	{"overruled.mtx", mm + "pattern symmetric\n2 2 1\n2 1\n", options{Directed: true}, "2>1", ", directed"},
	{"overruled.graph", "2 1\n2\n1\n", options{Directed: true}, "1>2 2>1", ", directed"},
	{"commented.mtx", mm + "pattern symmetric\n% 3 3 2\n2 1\n3 2\n", options{}, "1>2 2>1 2>3 3>2", ""},
	{"commented3.mtx", mm + "integer general\n% 3 3 2\n1 2 7\n3 2 8\n", weighted, "1>2=7 3>2=8", ""},
	{"both.mtx", mm + "integer general\n% 9 9 9\n2 2 1\n1 2 7\n", weighted, "1>2=7", ""},
	{"pace.gr", "c x\np tw 4 2\n1 2\nc y\n2 3\n", options{}, "1>2 2>1 2>3 3>2 4", "undirected"},
	{"spellings.csv", "from,to\nIda,ida\n", options{}, "Ida>ida", `only in case or Unicode form, such as "Ida" and "ida"`},
	{"forms.csv", "from,to\nRen\u00e9,x\nx,Rene\u0301\n", options{}, "Ren\u00e9>x x>Rene\u0301", `"Rene\u0301" and "Ren\u00e9"`},
	{"dated.csv", "creationDate|Person1Id|Person2Id\n2010-03-01|5|6\n", options{}, "5>6", "columns Person1Id/Person2Id"},

	// The choice of the weights.
	{"length.txt", "1 2 {'length': 50, 'name': 'a, b: 3'}\n2 3 {}\n", weighted, "1>2=50 2>3=1", "1 edge without a weight"},
	{"asked.txt", "1 2 {'a': 5, 'b': 6}\n", options{Weights: graphio.AllWeights, Columns: "1,2,b"}, "1>2=6", "source/target/b"},
	{"alone.txt", "1 2 {\"a\": 5, \"b\": 6}\n", options{Weights: graphio.AllWeights, Columns: "a"}, "1>2=5", ""},
	{"nested.txt", "1 2 {'x': {'weight': 9}, 'y': \"'weight': 8\", 'weight': 7}\n", weighted, "1>2=7", ""},
	{"streets.csv", "u,v,key,osmid,travel_time\n1,2,0,771,50\n", weighted, "1>2=50", `the weights are "travel_time"`},
	{"year.csv", "from,to,year,km\n1,2,1999,4\n", weighted, "1>2=4", `not "year"`},
	{"only.csv", "from,to,edgeId,toll\n1,2,17,4\n", weighted, "1>2=4", "--columns"},
	{"stamp.csv", "from,to,timestamp\n1,2,1700000000\n", weighted, "1>2", `not taken as weights: "timestamp"`},
	{"any.csv", "from,to,lanes,toll\n1,2,3,4\n", options{Weights: graphio.AnyWeights}, "1>2=3", `not "toll"`},
	{"commas.csv", "from;to;km\n1;2;1,5\n2;3;1.200\n3;4;2\u00a0000,5\n", weighted, "1>2=1.5 2>3=1200 3>4=2000.5", ""},
	{"points.csv", "from,to,km\n1,2,1.5\n2,3,\"1,200\"\n3,4,1.200\n", weighted, "1>2=1.5 2>3=1200 3>4=1.2", ""},
	{"either.csv", "from;to;km\n1;2;1,200\n2;3;1.200\n", weighted, "1>2=1.2 2>3=1.2", ""},
	{"four.txt", "1 2 3 4\n", weighted, "1>2=3", "column 3 of 4"},
	{"none.txt", "1 2\n", weighted, "1>2", "each edge weighs 1"},
	{"gaps.csv", "s,t,km\na,b,\nb,c,2\n", options{}, "a>b b>c", "header skipped"},

	// The first release's guesses.
	{"old.txt", "# Undirected graph\n1 2\n", options{Legacy: true}, "1>2", ""},
	{"old.csv", "u,v,key,travel_time\n1,2,0,50\n", options{Weights: graphio.AllWeights, Legacy: true}, "1>2=0", ""},
	{"olddict.txt", "1 2 {'length': 50}\n", options{Weights: graphio.AllWeights, Legacy: true}, "1>2", ""},

	{"plain.graphml", graphML("directed", `<node id="b"/><node id="1.0"/><edge source="b" target="a &amp; c"/>`), options{}, "b>a & c 1.0", "1 vertex that no node declares"},
	{"mixed.graphml", graphML("undirected", `<edge source="1" target="2"/><edge source="2" target="3" directed="true"/>`), options{}, "1>2 2>1 2>3", "1 row undirected"},
	{"default.graphml", graphML("directed", `<edge source="1" target="2"><data key="d0"><![CDATA[ 2.5 ]]></data></edge><edge source="2" target="3"/>`), weighted, "1>2=2.5 2>3=9", "source/target/cost"},
	{"named.graphml", graphML("directed", igraphNodes), options{}, "Al>Bo", `go by their "name"`},
	{"unnamed.graphml", graphML("directed", igraphNodes), options{IDs: "id"}, "n0>n1", ""},
	{"groups.graphml", graphML("directed", `<node id="g"><graph><node id="g::a"/><edge source="g::a" target="b"/></graph></node><node id="b"><port name="p"/></node>`), options{}, "g g::a>b", ""},
	{"latin.graphml", "<?xml version='1.0' encoding='ISO-8859-1'?><!-- c --><!DOCTYPE graphml SYSTEM 'x.dtd'>" + graphML("undirected", "<node id='K\xf6ln'/>"), options{}, "Köln", "undirected"},
	{"plain.gml", "# c\nCreator \"x [y]\"\ngraph\n[\n node [ id 7 graphics [ id 9 ] ]\n node [ id 3 ] node [ id 5 ]\n edge [ target 3 value 2 source 7 ] ]", weighted, "3>7=2 5 7>3=2", "GML, undirected"},
	{"labels.gml", `graph [ node [ id 0 label "Zo&#235; &amp; A&M" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] directed 1 ]`, options{}, "Zoë & A&M>b", `go by their "label"`},
	{"twins.gml", `graph [ directed 1 node [ id 1 label "a" code "x" ] node [ id 2 label "a" code "y" ] edge [ source 1 target 2 ] ]`, options{}, "1>2", ""},
	{"codes.gml", `graph [ directed 1 node [ id 4 code "x" ] node [ id 2 code "y" ] edge [ source 4 target 2 a 1 b 2 ] ]`, options{IDs: "code", Columns: "b", Weights: graphio.AllWeights}, "x>y=2", ""},
}

const igraphNodes = `<node id="n0"><data key="d1">Al</data></node><node id="n1"><data key="d1">Bo</data></node><edge source="n0" target="n1"/>`

// graphML puts elements in line 2 of a document.
func graphML(way, elements string) string {
	return `<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="d0" for="edge" attr.name="cost"><default>9</default></key>` +
		`<key id="d1" for="node" attr.name="name"/><graph edgedefault="` + way + "\">\n" + elements + "</graph></graphml>"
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
	{"gap.csv", "s,t,weight\na,b,\nb,c,2\n", 2, "weight is missing"},
	{"choice.csv", "u,v,key,lanes,maxspeed\n1,2,0,2,50\n", 0, `any of "lanes", "maxspeed"`},
	{"choice.txt", "1 2 {'lanes': 2, 'toll': 5}\n", 0, `any of "lanes", "toll"`},
	{"a.gexf", "<?xml version=\"1.0\"?>\n<gexf>", 0, "not GraphML"},
	{"entity.graphml", "<!DOCTYPE graphml [<!ENTITY a \"b\"><!ENTITY c \"&a;&a;\">]>" + graphML("directed", `<node id="&c;"/>`), 1, "entities"},
	{"unknown.graphml", graphML("directed", `<node id="&c;"/>`), 2, "entity"},
	{"deep.graphml", graphML("directed", strings.Repeat("<a>", 300)), 2, "limit of 256"},
	{"long.graphml", graphML("directed", "<!--"+strings.Repeat("x", 17<<20)), 2, "limit of 16 MiB"},
	{"two.graphml", graphML("directed", `</graph><graph>`), 2, "second graph"},
	{"hyper.graphml", graphML("directed", `<hyperedge/>`), 2, "hyperedge"},
	{"end.graphml", graphML("directed", `<edge source="a"/>`), 2, "lacks"},
	{"weight.graphml", graphML("directed", `<edge source="a" target="b"><data key="d0">-1</data></edge>`), 2, "negative"},
	{"deep.gml", "graph [\n" + strings.Repeat("a [ ", 300), 2, "limit of 256"},
	{"short.gml", "graph [\r node [ id 1 ]\r\n node [", 3, "cut short"},
	{"quote.gml", "graph [\n node [ id 1 label \"a ]\n]\n", 2, "quotation"},
	{"end.gml", "graph [ node [ id 1 ]\n edge [\n source 1 ] ]", 2, "lacks"},
	{"weight.gml", "graph [ edge [ source 1 target 2\n weight NAN ] ]", 2, "finite"},
	{"two.gml", "graph [ node [ id 1 ] ]\ngraph [ ]", 2, "second graph"},
	{"short.parquet", "PAR1\x15\x00\x15", 0, "cut short"},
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
	for _, list := range []string{"2\n1\n5\n", "Label,Id\nb,2\na,1\ne,5\n", "\ufeffvertex\r\n1\r\n2\r\n5\r\n",
		"Our people\n\nid;remark\n1;\"a\nb\"\n2\n5;\n", ",0\n0,1\n1,2\n2,5\n"} {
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
