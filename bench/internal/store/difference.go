package store

import (
	"fmt"
	"maps"
	"slices"

	"github.com/superstep/superstep/bench/internal/record"
)

// difference names the first thing that makes two plans different experiments,
// or returns "". Where a graph's file lies, and its kind, change no run.
func difference(old, now record.Plan) string {
	for _, c := range []struct {
		what     string
		old, now any
	}{
		{"graphs", graphNames(old), graphNames(now)},
		{"algorithms", methodNames(old), methodNames(now)},
		{"k", old.K, now.K},
		{"runs", old.Runs, now.Runs},
		{"first seed", old.FirstSeed, now.FirstSeed},
		{"epsilon", old.Epsilon, now.Epsilon},
		{"balance", orDefault(old.Balance), orDefault(now.Balance)},
		{"workers", orDefault(old.Workers), orDefault(now.Workers)},
	} {
		if fmt.Sprint(c.old) != fmt.Sprint(c.now) {
			return fmt.Sprintf("%s: %v there, %v here", c.what, c.old, c.now)
		}
	}
	for i, g := range now.Graphs {
		if g.Fingerprint != "" && g.Fingerprint != old.Graphs[i].Fingerprint {
			return fmt.Sprintf("%s has changed, or is read with other flags", g.Name)
		}
	}
	for i, e := range now.Entries {
		before := old.Entries[i].Settings
		for _, name := range slices.Concat(slices.Sorted(maps.Keys(before)), slices.Sorted(maps.Keys(e.Settings))) {
			if before[name] != e.Settings[name] {
				return fmt.Sprintf("%s of %s: %q there, %q here", name, e.Method, before[name], e.Settings[name])
			}
		}
	}
	return ""
}

func graphNames(p record.Plan) (names []string) {
	for _, g := range p.Graphs {
		names = append(names, fmt.Sprintf("%q", g.Name))
	}
	return names
}

func methodNames(p record.Plan) (names []string) {
	for _, e := range p.Entries {
		names = append(names, fmt.Sprintf("%q", e.Method))
	}
	return names
}

func orDefault[T comparable](x T) any {
	if x == *new(T) {
		return "default"
	}
	return x
}
