package graphio_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel/graphio"
)

func TestPartitionThereAndBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "parts")
	rapid.Check(t, func(r *rapid.T) {
		g := anyGraph(r)
		labels := rapid.SliceOfN(rapid.Uint32Range(0, 9), g.Len(), g.Len()).Draw(r, "labels")
		for _, f := range []graphio.TableFormat{"", graphio.TableTSV, graphio.TableCSV, graphio.TableParquet} {
			var buf bytes.Buffer
			if f == "" {
				graphio.WritePartition(&buf, g, labels, graphio.PartitionMETIS)
			} else {
				graphio.WriteTable(&buf, g, f, graphio.Column{Name: "part", Append: func(dst []byte, v uint32) []byte { return fmt.Append(dst, labels[v]) }})
			}
			if f == graphio.TableCSV {
				for _, row := range must(csv.NewReader(strings.NewReader(strings.TrimPrefix(buf.String(), "\ufeff"))).ReadAll()) {
					if cell := strings.TrimSpace(row[0]); cell != "-1" && strings.ContainsAny(cell[:1], "=+-@") {
						r.Fatalf("%q is a formula", cell)
					}
				}
			}
			os.WriteFile(path, buf.Bytes(), 0o666)
			p, err := graphio.ReadPartition(path, g, graphio.PartitionOptions{})
			if err != nil || !slices.Equal(p.Labels, labels) || p.K != int(slices.Max(labels))+1 {
				r.Fatalf("%q gave %v, %v", &buf, p.Labels, err)
			}
		}
	})
}

var partitionFiles = map[string]string{
	"5\t0\n7\t2\n9\t1\n":                                            "",
	"\ufeffvertex,part\r\n9,1\r\n7,2\r\n5,0\r\n,\r\n":               "",
	"My parts\n\nid;part\n5.0;0\n7;2,0\n9;1\n5;0\n":                 "",
	",node,block\n0,5,0\n1,7,2\n2,9,1\n":                            "",
	"part id\n0 5\n2 7\n1 9\n":                                      "",
	"part,id,remarks\n0,5,\n2,7,checked\n1,9\n":                     "",
	"block;remark;user;year\n0;a b;5;2001\n2;;7;2001\n1;c;9;2002\n": "",
	"name,id,group\nAl,5,0\nBo,7,2\nCy,9,1\n":                       "",
	"cluster\tuser\n0\t5\n2\t7\n1\t9\n":                             "",
	"part,id\nNaN,5\n2,7\n1,9\n":                                    `line 2: the part "NaN"`,
	"id,a,b\n5,0,1\n7,2,1\n9,1,1\n":                                 `a header can name them`,
	"% gpmetis\n0\n2\n1":                                            "",
	"5 0\n7 2\n":                                                    `vertex "9" is missing`,
	"5 0\n7 2\n8 1\n9 1\n":                                          `line 3: the graph has no vertex "8"`,
	"5 0\n7 2\n5 1\n9 1\n":                                          `line 3: vertex "5" is in part 1 here and in part 0`,
	"5 0\n7 -2\n9 1\n":                                              "line 2: the part",
	"5 0\n7\n9 1\n":                                                 "line 2: the row has 1 field",
	"5 0\n7 4000000000\n9 1\n":                                      "limit",
	"0\n1\n":                                                        "2 part numbers",
	"0\n1\n1\n0\n":                                                  "4 part numbers",
	"":                                                              "no rows",
}

func TestPartitionFiles(t *testing.T) {
	g := load(t, save(t, "g", "5 7\n7 9\n"), options{})
	for text, want := range partitionFiles {
		p, err := graphio.ReadPartition(save(t, "p", text), g, graphio.PartitionOptions{})
		if want != "" {
			wantError(t, err, want)
		} else if err != nil || !slices.Equal(p.Labels, []uint32{0, 2, 1}) {
			t.Errorf("%q gave %v, %v", text, p.Labels, err)
		}
	}
	p := must(graphio.ReadPartition(save(t, "p", "7 1\n9 -1\nx 3\ny 0\n"), g, graphio.PartitionOptions{Partial: true}))
	if !slices.Equal(p.Labels, []uint32{math.MaxUint32, 1, math.MaxUint32}) || fmt.Sprint(p.K, p.Unknown, p.UnknownID, p.UnknownLine) != "4 2x3" {
		t.Errorf("a partial file gave %+v", p)
	}
}

func TestPartitionInAnotherUnicodeForm(t *testing.T) {
	g := load(t, save(t, "g", "Ren\u00e9 Zoe\u0308\n"), options{})
	if p, err := graphio.ReadPartition(save(t, "p", "Zo\u00eb 0\nRene\u0301 1\n"), g, graphio.PartitionOptions{}); err != nil || !slices.Equal(p.Labels, []uint32{1, 0}) {
		t.Errorf("got %v, %v", p.Labels, err)
	}
}

func TestPartitionInParts(t *testing.T) {
	g := load(t, save(t, "g", "5 7\n7 9\n"), options{})
	dir := saveFolder(t, "_SUCCESS", "", "part-0.csv", "id,part\n5,0\n9,1\n", "part-1.csv", "id,part\n", "part-2.csv", "id,part\n7,\n")
	if p, err := graphio.ReadPartition(dir, g, graphio.PartitionOptions{Partial: true}); err != nil || !slices.Equal(p.Labels, []uint32{0, math.MaxUint32, 1}) {
		t.Errorf("got %v, %v", p.Labels, err)
	}
	_, err := graphio.ReadPartition(dir, g, graphio.PartitionOptions{})
	wantError(t, err, "part-2.csv: line 2")
}

func folder(dir string) (files string) {
	for _, entry := range must(os.ReadDir(dir)) {
		files += entry.Name() + ":" + content(filepath.Join(dir, entry.Name())) + "|"
	}
	return files
}

func TestSplitReplacesOnlyParts(t *testing.T) {
	g := load(t, save(t, "g", "a b 2\nb c 3\nc a 4\n"), weighted)
	dir := filepath.Dir(save(t, "notes", "mine"))
	if err := graphio.WriteSplit(dir, g, []uint32{4099, 0, 7}, 4100); err != nil || len(must(os.ReadDir(dir))) != 4101 {
		t.Fatalf("4100 parts: %v", err)
	}
	if err := graphio.WriteSplit(dir, g, []uint32{2, 0, 2}, 3); err != nil {
		t.Fatal(err)
	}
	wantError(t, graphio.WriteSplit(dir, g, []uint32{0, 0, 1}, 1), "part 1 of 1")
	wantError(t, graphio.CheckSplit(filepath.Join(dir, "notes")), "not a folder")
	wantError(t, graphio.CheckSplit(filepath.Join(dir, "a", "b")), "does not exist")
	if err := graphio.CheckSplit(filepath.Join(dir, "a")); err != nil {
		t.Error(err)
	}
	if got := folder(dir); got != "notes:mine|part-00000.tsv:b\tc\t3\n|part-00001.tsv:|part-00002.tsv:a\tb\t2\nc\ta\t4\n|" {
		t.Errorf("got %q", got)
	}
}
