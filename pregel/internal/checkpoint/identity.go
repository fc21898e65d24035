package checkpoint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// An Identity says which run a checkpoint belongs to.
type Identity []Fact

// A Fact is one named thing about a run.
type Fact struct{ Name, Value string }

// Optional starts the name of a fact that counts only if both sides have it.
const Optional = "optional "

// Layout names the fact that describes the types of a run's state. A job's journal
// has them in each record instead.
const Layout = "data layout"

// JobFact marks the checkpoint of a job.
var JobFact = Fact{Optional + "stages", "journal"}

// match names the first fact in which a saved identity differs from this run's.
func (now Identity) match(saved Identity, first bool) error {
	for _, f := range slices.Concat(now, saved) {
		name, optional := strings.CutPrefix(f.Name, Optional)
		if f.Name == placement {
			continue
		}
		was, had := saved.Value(f.Name)
		is, has := now.Value(f.Name)
		if name != Layout {
			was, is = Shorten(was), Shorten(is)
		}
		if was != is && (had && has || !optional) && !(name == Layout && first && now.IsJob()) {
			return fmt.Errorf("was made with another %s: %s, where this run has %s", name, was, is)
		}
	}
	return nil
}

// Value returns the value of a fact, or "none".
func (id Identity) Value(name string) (value string, ok bool) {
	for _, f := range id {
		if f.Name == name {
			return f.Value, true
		}
	}
	return "none", false
}

// IsJob reports whether the state is a [Journal].
func (id Identity) IsJob() bool { return slices.Contains(id, JobFact) }

// Shorten returns a long value's hash, and any other as it is.
func Shorten(value string) string {
	if len(value) <= 200 {
		return value
	}
	return fmt.Sprintf("%d bytes with the hash %016x", len(value), xxhash.Sum64String(value))
}
