package sample

import (
	"compress/gzip"
	"io"
	"slices"
	"strings"
	"testing"
)

func TestSampleIsASmallPlainEdgeList(t *testing.T) {
	if len(calls) >= 1_000_000 {
		t.Errorf("the sample takes %d bytes", len(calls))
	}
	r, err := gzip.NewReader(Open())
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	for _, line := range lines {
		if ids := strings.Fields(line); len(ids) != 2 || ids[0] == ids[1] || strings.ContainsAny(line, `,;"#%()[]*`) {
			t.Fatalf("%q is not an arc between two plain names", line)
		}
	}
	for _, call := range []string{"fmt.Sprintf\tfmt.pp.doPrintf", "net/http.Client.do\tfmt.Errorf"} {
		if !slices.Contains(lines, call) {
			t.Errorf("%q is missing", call)
		}
	}
}
