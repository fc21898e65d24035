package checkpoint

import (
	"fmt"
	"slices"
	"strings"
)

// An Identity says which run a checkpoint belongs to.
type Identity []Fact

// A Fact is one named thing about a run.
type Fact struct{ Name, Value string }

// Optional starts the name of a fact that counts only if both sides have it.
const Optional = "optional "

const absent = "none"

// match names the first fact in which a saved identity differs from this run's.
func (now Identity) match(saved Identity) error {
	for _, f := range slices.Concat(now, saved) {
		name, optional := strings.CutPrefix(f.Name, Optional)
		if was, is := saved.value(f.Name), now.value(f.Name); was != is && !(optional && (was == absent || is == absent)) {
			return fmt.Errorf("was made with another %s: %s, where this run has %s", name, was, is)
		}
	}
	return nil
}

func (id Identity) value(name string) string {
	for _, f := range id {
		if f.Name == name {
			return f.Value
		}
	}
	return absent
}
