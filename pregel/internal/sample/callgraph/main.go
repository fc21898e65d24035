// Callgraph writes the sample graph: which function of Go's standard library
// calls which, as a gzip-compressed edge list. The same Go release gives the
// same bytes on any machine.
//
// Usage:
//
//	callgraph OUT
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/tools/go/callgraph/static"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: callgraph OUT")
	}
	lines, err := calls()
	if err == nil {
		err = write(os.Args[1], busy(lines))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// calls returns a sorted "caller<TAB>callee" line for each pair of functions
// that a static call joins. Calls through interfaces and function values are
// left out, since only a guess could name their targets.
func calls() ([]string, error) {
	std, err := packages.Load(&packages.Config{
		Mode: packages.LoadAllSyntax,
		Env:  append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "GOAMD64=v1", "CGO_ENABLED=0", "GOFLAGS=", "GOEXPERIMENT="),
	}, "std")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(std) > 0 {
		return nil, errors.New("the standard library does not load")
	}
	program, _ := ssautil.AllPackages(std, 0)
	program.Build()

	lines := map[string]bool{}
	for _, node := range static.CallGraph(program).Nodes {
		for _, call := range node.Out {
			if from, to := name(call.Caller.Func), name(call.Callee.Func); from != "" && to != "" && from != to {
				lines[from+"\t"+to] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(lines)), nil
}

// name returns the name of the declared function that f is, lies in or is an
// instance of, such as "net/http.Client.Do". It is empty for what the compiler
// made up.
func name(f *ssa.Function) string {
	for f.Parent() != nil {
		f = f.Parent()
	}
	if f.Origin() != nil {
		f = f.Origin()
	}
	if f.Object() == nil {
		return ""
	}
	full := f.Object().(interface{ FullName() string }).FullName()
	if before, rest, generic := strings.Cut(full, "["); generic {
		full = before + rest[strings.LastIndex(rest, "]")+1:]
	}
	return receiverMarks.Replace(full)
}

var receiverMarks = strings.NewReplacer("(", "", "*", "", ")", "")

// minCalls is the fewest calls, in and out together, of a function that is kept.
// Most functions have fewer: they would cost a comparison most of its time, and
// follow their few neighbours into any partition.
const minCalls = 5

// busy returns the calls between functions that have at least minCalls.
func busy(lines []string) []string {
	count := map[string]int{}
	for _, line := range lines {
		from, to, _ := strings.Cut(line, "\t")
		count[from]++
		count[to]++
	}
	return slices.DeleteFunc(lines, func(line string) bool {
		from, to, _ := strings.Cut(line, "\t")
		return min(count[from], count[to]) < minCalls
	})
}

func write(path string, lines []string) error {
	var packed bytes.Buffer
	w, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "# Static calls between the functions with %d or more, in the standard library of %s, linux/amd64, by the Go Authors.\n", minCalls, runtime.Version())
	fmt.Fprintln(w, strings.Join(lines, "\n"))
	if err := w.Close(); err != nil {
		return err
	}
	return os.WriteFile(path, packed.Bytes(), 0o666)
}
