// Package member picks the files of a folder or archive that hold its graph.
package member

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

// Each of these matches a whole name, in any case.
var (
	// hidden is what systems and pipelines leave beside the data.
	hidden = pattern.New(`(?i)(^|/)(\.[^/]*|__macosx|_temporary|_success|_metadata|_common_metadata|_spark_metadata|_logs|_(started|committed)_\w+|thumbs\.db|desktop\.ini|(md5|sha\d+)sums(\.txt)?)(/|$)|_\$folder\$$`)
	// companion is what publishers put there, and is never a graph.
	companion = pattern.New(`(?i)\.(md|rst|html?|pdf|png|jpe?g|svg|bib|cff|py|ipynb|sh|properties|offsets|obl|ef|crc|md5|md5sums|sha1|sha256|sha512|v|ids)$`)
	// prose is the names of documents, which a graph has only by chance.
	prose = pattern.New(`(?i)^(readme([._-].*)?|(licen[cs]e|copying|citation|changelog|notice|authors|release_v\d+)(\.txt)?)$`)
	// konect is what stands beside KONECT's out.NAME.
	konect = pattern.New(`^(meta|ent|rel)\.`)
	// graphName is the names that only a graph has.
	graphName = pattern.New(`(?i)^out\.|edges|edgelist|(^|[_.-])edge\.|\.(e|mtx|graph|metis|gr|adj|ssg|graphml|gml)$`)
	// partName is how Spark, Hadoop, Hive, Beam, Dask, Arrow, DuckDB and split name parts.
	partName = pattern.New(`^(part[._-]([mr]-)?\d+|(data|chunk)_?\d+(\.|$)|\d{6}_\d+|x[a-z]{2}(\.|$))|-\d+-of-\d+`)
)

// maxJudged is the limit on the files that are opened to choose among them.
const maxJudged = 64

// A Choice is the outcome of [Pick].
type Choice struct {
	// Names has one file, or the parts in order.
	Names []string
	// Passed lists other files that held a table or text.
	Passed []string
}

// Pick returns the files that hold the graph. want is --member, columns is
// --columns, and judge looks into a file.
func Pick(in *unpack.Input, want, columns string, judge func(name string) format.Verdict) (c Choice, err error) {
	names, explicit, err := narrow(in, want)
	if c.Names = names; err != nil || explicit {
		return c, cmp.Or(err, checkParts(in, names, columns))
	}
	if name, ok := published(names); ok {
		return Choice{Names: []string{name}}, nil
	}
	groups := groupParts(names)
	if len(groups) > 1 {
		groups = sift(in, groups, judge)
	}
	switch len(groups) {
	case 0:
		return c, fmt.Errorf("none of its files, such as %q, seems to be a graph; --member NAME reads one", names[0])
	case 1:
		c.Names = groups[0]
		for _, name := range names {
			if _, taken := slices.BinarySearchFunc(c.Names, name, naturalOrder); !taken && !prose.MatchString(path.Base(name)) {
				c.Passed = append(c.Passed, name)
			}
		}
		return c, checkParts(in, c.Names, columns)
	}
	var choices []string
	for _, g := range groups[:min(len(groups), 8)] {
		name := g[0]
		for !strings.HasPrefix(g[len(g)-1], name) {
			name = name[:len(name)-1]
		}
		if len(g) > 1 && strings.Contains(name, "=") {
			name = table(g[0])
		} else if len(g) > 1 {
			name = strings.TrimRight(name, "0123456789") + "*"
		}
		choices = append(choices, strconv.Quote(name))
	}
	if len(groups) > len(choices) {
		choices = append(choices, "...")
	}
	return c, fmt.Errorf("it holds %d files that could be the graph: %s; pick one with --member NAME, or several parts with a pattern such as 'edges-*'", len(groups), strings.Join(choices, ", "))
}

// narrow returns the files that are in question, in order. They are explicit if
// --member gave just these.
func narrow(in *unpack.Input, want string) (names []string, explicit bool, err error) {
	all := slices.SortedFunc(maps.Keys(in.Files), naturalOrder)
	if slices.Contains(all, "[Content_Types].xml") || slices.Contains(all, "mimetype") {
		return nil, false, errors.New("this is a spreadsheet or office document; save it as CSV")
	}
	keep := func(names []string, holds func(string) bool) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !holds(name) })
	}
	hasKONECT := slices.ContainsFunc(all, func(name string) bool { return strings.HasPrefix(path.Base(name), "out.") })
	names = keep(all, func(name string) bool {
		return !hidden.MatchString(name) && !companion.MatchString(unpack.TrimCompression(name)) && !(hasKONECT && konect.MatchString(path.Base(name)))
	})
	if want == "" {
		if len(names) == 0 {
			return nil, false, errors.New("it holds no file of data")
		}
		return names, false, nil
	}
	want = path.Clean(strings.ReplaceAll(want, `\`, "/"))
	if slices.Contains(all, want) {
		return []string{want}, true, nil
	}
	if found := keep(all, func(name string) bool { return strings.HasSuffix(name, "/"+want) }); len(found) > 0 {
		return found, len(found) == 1, nil
	}
	if found := keep(names, func(name string) bool { return strings.Contains("/"+name, "/"+want+"/") }); len(found) > 0 {
		return found, false, nil
	}
	found := keep(names, func(name string) bool {
		steps := strings.Split(name, "/")
		matches, _ := path.Match(want, path.Join(steps[max(0, len(steps)-1-strings.Count(want, "/")):]...))
		return matches
	})
	if len(found) == 0 {
		return nil, false, fmt.Errorf("--member names %q, but it holds %s", want, Some(names))
	}
	return found, true, nil
}

// Some lists the first few names.
func Some(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return cmp.Or(strings.Join(names, ", "), "nothing")
}

// published knows the layouts of the Open Graph Benchmark, and of SuiteSparse,
// which packs x/x.mtx with vectors and lists such as x/x_b.mtx.
func published(names []string) (string, bool) {
	var edges []string
	for _, name := range names {
		folder, base := path.Split(name)
		if unpack.TrimCompression(base) == "edge.csv" && slices.Contains(names, folder+"num-node-list"+strings.TrimPrefix(base, "edge")) {
			edges = append(edges, name)
		}
	}
	if len(edges) == 1 {
		return edges[0], true
	}
	if len(names) > maxJudged {
		return "", false
	}
	for _, name := range names {
		stem, ok := strings.CutSuffix(name, ".mtx")
		if ok && len(names) > 1 && !slices.ContainsFunc(names, func(s string) bool {
			return s != name && !strings.HasPrefix(s, stem+"_") && !prose.MatchString(path.Base(s))
		}) {
			return name, true
		}
	}
	return "", false
}

// table returns a file's folder, without Hive's levels such as year=2024.
func table(name string) string {
	return path.Join(slices.DeleteFunc(strings.Split(path.Dir(name), "/"), func(step string) bool { return strings.Contains(step, "=") })...)
}

// groupParts puts together the files that are named as the parts of one table.
func groupParts(names []string) (groups [][]string) {
	at := map[string]int{}
	for _, name := range names {
		key, base := name, path.Base(name)
		if partName.MatchString(base) || strings.Contains(path.Dir(name), "=") {
			stem, _, _ := strings.Cut(base, "-of-")
			if stem = strings.TrimRight(stem, "0123456789"); !strings.Contains(base, "-of-") {
				stem = ""
			}
			key = table(name) + "/\x00" + stem + strings.TrimRight(unpack.Ending(name), ".0123456789")
		}
		if _, seen := at[key]; !seen {
			at[key], groups = len(groups), append(groups, nil)
		}
		groups[at[key]] = append(groups[at[key]], name)
	}
	return groups
}

// sift keeps the groups that could be the graph.
func sift(in *unpack.Input, groups [][]string, judge func(string) format.Verdict) [][]string {
	var kept, named, parted [][]string
	var first, loose format.Verdict
	// uniform says that the files of a folder are parts, though not named so.
	rival, uniform := false, in.OnDisk
	for i, g := range groups {
		largest := slices.MaxFunc(g, func(a, b string) int { return cmp.Compare(in.Files[a].Size, in.Files[b].Size) })
		verdict, base := format.Numbers, unpack.TrimCompression(path.Base(largest))
		if i < maxJudged {
			verdict = judge(largest)
		}
		isNamed := graphName.MatchString(base) || len(g) > 1 && graphName.MatchString(path.Base(table(largest)))
		if verdict == format.NoGraph && in.OnDisk && in.Files[largest].Size > 0 && numbered(largest, groups) {
			verdict = format.Numbers // A damaged part must not be left out in silence.
		}
		if verdict == format.NoGraph && !isNamed || verdict == format.Words && prose.MatchString(base) {
			continue
		}
		kept, first = append(kept, g), cmp.Or(first, verdict)
		uniform = uniform && len(g) == 1 && alike(largest, kept[0][0]) && (numbered(largest, groups) || verdict == first && marked(in, largest))
		if isNamed {
			named = append(named, g)
		} else {
			rival = rival || verdict == format.Graph || len(g) > 1 && verdict == format.Numbers
		}
		if len(g) > 1 || partName.MatchString(base) {
			parted = append(parted, g)
		} else {
			loose = max(loose, verdict)
		}
	}
	switch {
	case len(named) == 1 && !rival:
		return named
	case len(named) == 0 && len(parted) == 1 && loose < format.Graph:
		return parted
	case uniform && len(kept) > 1:
		return [][]string{slices.Concat(kept...)}
	case len(named) > 1 && !rival:
		return named
	}
	return kept
}

// alike reports whether two files are in one folder and of one kind.
func alike(a, b string) bool {
	return path.Dir(a) == path.Dir(b) && strings.TrimRight(unpack.Ending(a), ".0123456789") == strings.TrimRight(unpack.Ending(b), ".0123456789")
}

// marked reports whether a file's folder is one table by custom, whatever the
// names in it: it is of Parquet, or a job has signed it off.
func marked(in *unpack.Input, name string) bool {
	_, signed := in.Files[path.Join(path.Dir(name), "_SUCCESS")]
	return signed || unpack.Ending(name) == ".parquet"
}

// numbered reports whether another file's name differs from this one's only in digits.
func numbered(name string, groups [][]string) bool {
	letters := func(s string) string { return strings.Join(strings.FieldsFunc(s, unicode.IsDigit), "") }
	return slices.ContainsFunc(groups, func(g []string) bool { return g[0] != name && letters(g[0]) == letters(name) })
}

// checkParts refuses parts that do not make up a table by themselves.
func checkParts(in *unpack.Input, names []string, asked string) error {
	if len(names) > format.MaxPieces {
		return fmt.Errorf("it holds more parts than the limit of %d", format.MaxPieces)
	} else if len(names) == 0 {
		return nil
	}
	root := table(names[0])
	for name := range in.Files {
		if strings.HasPrefix(name, path.Join(root, "_delta_log")+"/") || strings.HasSuffix(name, ".metadata.json") && path.Dir(path.Dir(name)) == path.Dir(root) {
			return errors.New("this is a Delta or Iceberg table, whose files may hold deleted rows; export it as plain Parquet")
		} else if strings.HasPrefix(name, path.Join(root, "_temporary")+"/") {
			return errors.New("it has a _temporary folder with files in it, so the job that writes it has not finished")
		}
	}
	for step := range strings.SplitSeq(path.Dir(names[0]), "/") {
		if key, _, ok := strings.Cut(step, "="); ok && columns.Needed(key, asked) {
			return fmt.Errorf("the column %q is in the names of its folders and not in its files; write the table without partitioning by that column", key)
		}
	}
	return nil
}

// naturalOrder puts part-2 before part-10.
func naturalOrder(a, b string) int {
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	digits := func(s string) int { return len(s) - i - len(strings.TrimLeft(s[i:], "0123456789")) }
	x, y := digits(a), digits(b)
	if x > 0 && y > 0 || i > 0 && a[i-1]-'0' <= 9 {
		return cmp.Or(cmp.Compare(x, y), strings.Compare(a, b))
	}
	return strings.Compare(a, b)
}

// PickTable returns the one table in a folder or archive, or its parts.
func PickTable(in *unpack.Input) ([]string, error) {
	names, _, err := narrow(in, "")
	if err != nil {
		return nil, err
	}
	groups := groupParts(slices.DeleteFunc(names, func(name string) bool { return prose.MatchString(path.Base(name)) }))
	if len(groups) != 1 {
		return nil, fmt.Errorf("it must hold one table or its parts, but holds %s", Some(slices.Concat(groups...)))
	}
	return groups[0], checkParts(in, groups[0], "part,id")
}
