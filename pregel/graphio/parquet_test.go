package graphio_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/superstep/superstep/pregel/graphio"
)

// DuckDB 2.0.0 wrote the Parquet files in testdata, and kite.parquet.
func TestParquetOfDuckDB(t *testing.T) {
	for _, c := range []struct{ file, columns, want string }{
		{"mixed", "", "[Zoë>Ada=1.25 Ada>2.0=-0.05]"},
		{"mixed", "whom,2,edge_id", "[Ada>Zoë=7 2.0>Ada=8]"},
		{"mixed", "who,tags", `the column "tags" holds neither`},
		{"mixed", "a,b", `the file has "seen", "who"`},
		{"types", "u64,u32,single", "[18446744073709551615>4294967295=0.1]"},
		{"types", "i8,whole,u32", "[-5>3=4.294967295e+09]"},
		{"types", "wide,uuid,i8", "[123456789012345678901234567890>0f8fad5b-d9cb-469f-a165-70867728950e=-5]"},
		{"types", "rounded,i8,u32", "row 1: the id 1e+17"},
		{"types", "u64,u32", "the weights could be any of"},
		{"nulls", "", `row 3: the weight in "weight" is null`},
		{"nulls", "other", `nulls.parquet: row 4322: the id in "target" is null`},
		{"none", "", "no edges"},
	} {
		path, o := "testdata/"+c.file+".parquet", options{Columns: c.columns, Weights: graphio.AllWeights}
		if g, _, err := graphio.ReadFile(t.Context(), path, o); c.want[0] != '[' {
			wantError(t, err, c.want)
		} else if err != nil || fmt.Sprint(arcs(g)) != c.want {
			t.Errorf("%v: wrong arcs, or %v", c, err)
		}
	}
	checkShares(t, "testdata/nulls.parquet", options{Columns: "source,other"}, 2)
	checkShares(t, saveFolder(t, "part-0.parquet", content("testdata/none.parquet"), "part-1.parquet", content(samples+"/kite.parquet")), options{}, 2)

	g := load(t, samples+"/kite.parquet", options{})
	if p, err := graphio.ReadPartition("testdata/parts.parquet", g, graphio.PartitionOptions{}); err != nil || fmt.Sprint(p.Labels) != "[0 0 1 1 1]" {
		t.Errorf("the partition is %v, %v", p.Labels, err)
	}
	if g := load(t, save(t, "g", "1 2\n"), options{VerticesFile: "testdata/parts.parquet"}); g.Len() != 5 {
		t.Errorf("the list of vertices gave %d", g.Len())
	}
}

func TestLongParquet(t *testing.T) {
	for _, idFormat := range []string{"%d", "name %d"} {
		text, want := longList(idFormat)
		path, _ := convert(t, save(t, "long.csv", text+text), "long.parquet")
		if back := load(t, path, weighted); back.NumArcs() != want.NumArcs() || !sameArcs(back, load(t, save(t, "long.csv", text+text), weighted)) {
			t.Errorf("ids %q come back as another graph", idFormat)
		}
	}
}

// The fast path for small numbers is checked against text, in each encoding and
// with numbers that it must leave to the slow one.
func TestParquetNumbers(t *testing.T) {
	type row struct {
		From int64 `parquet:"from"`
		To   int32 `parquet:"to,dict"`
		Far  int64 `parquet:"far,delta"`
	}
	r := rand.New(rand.NewPCG(5, 6))
	for _, rare := range []int64{7, -1, 1 << 31, 1 << 40} {
		var file bytes.Buffer
		w, text := parquet.NewGenericWriter[row](&file, parquet.PageBufferSize(1<<12), parquet.MaxRowsPerRowGroup(70_000)), []byte("from,to,far\n")
		for range 80_000 {
			e := row{r.Int64N(999), r.Int32N(999), r.Int64N(1 << 31)}
			if r.IntN(5000) == 0 {
				e = row{rare, int32(rare), rare}
			}
			text = fmt.Appendf(text, "%d,%d,%d\n", e.From, e.To, e.Far)
			must(w.Write([]row{e}))
		}
		w.Close()
		for _, columns := range []string{"from,to", "far,from"} {
			o := options{Columns: columns}
			if load(t, save(t, "g.parquet", file.String()), o).Fingerprint() != load(t, save(t, "g.csv", string(text)), o).Fingerprint() {
				t.Errorf("columns %s with a rare %d differ from the text", columns, rare)
			}
		}
	}
}

func TestTableTypes(t *testing.T) {
	g := load(t, save(t, "g", "1 2\n"), options{})
	for _, c := range []struct {
		graphio.ColumnType
		values []string
		want   string
	}{
		{graphio.Inferred, []string{"3", "-4"}, "INT64 3 -4"},
		{graphio.Inferred, []string{"3", "+Inf"}, "DOUBLE 3 +Inf"},
		{graphio.Inferred, []string{"3", "007"}, "BYTE_ARRAY 3 007"},
		{graphio.Integers, []string{"3", "inf"}, "INT64 3 <null>"},
		{graphio.Reals, []string{"3", "4"}, "DOUBLE 3 4"},
		{graphio.VertexIDs, []string{"2", "2"}, "INT64 2 2"},
	} {
		var buf bytes.Buffer
		err := graphio.WriteTable(&buf, g, graphio.TableParquet, graphio.Column{Name: "a", Type: c.ColumnType, Append: func(dst []byte, v uint32) []byte { return append(dst, c.values[v]...) }})
		rows := make([]parquet.Row, 2)
		r := parquet.NewReader(bytes.NewReader(buf.Bytes()))
		r.ReadRows(rows)
		if got := fmt.Sprint(rows[0][1].Kind(), " ", rows[0][1], " ", rows[1][1]); err != nil || got != c.want || r.Schema().Fields()[0].Name() != "id" {
			t.Errorf("%v: got %s, %v", c, got, err)
		}
	}
}

// Whatever byte is damaged, the reader ends with a graph or an error of its own.
func TestDamagedParquet(t *testing.T) {
	for _, whole := range []string{content(samples + "/kite.parquet"), content("testdata/lz4.parquet")} {
		for i := range len(whole) {
			for _, bits := range []byte{0x01, 0xf0} {
				checkRead(t, whole[:i]+string([]byte{whole[i] ^ bits})+whole[i+1:], options{Format: graphio.Parquet, Workers: 1})
			}
		}
	}
}
