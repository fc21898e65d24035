package pregel

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/checkpoint"
)

// A setting is a value as it prints, or else a list, which is looked at only for a checkpoint.
type setting struct {
	text string
	list reflect.Value
}

func settingOf(value any) setting {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Slice {
		return setting{list: v}
	}
	return setting{text: fmt.Sprint(value)}
}

func (s setting) String() string {
	if s.list.IsValid() {
		return checkpoint.Shorten(fmt.Sprint(s.list))
	}
	return checkpoint.Shorten(s.text)
}

// identify lists what must be the same for a checkpoint to be that of a run or job.
// None of it depends on how the graph is spread over ranks, all of which must call it.
func identify(name string, g *graph.Graph, o Options, settings map[string]setting, inputs []input) (*checkpoint.Run, error) {
	run, err := checkpoint.NewRun(name, g)
	if err != nil {
		return nil, err
	}
	run.Add(checkpoint.Fact{Name: "mode", Value: o.Mode.String()}, checkpoint.Fact{Name: "seed", Value: strconv.FormatUint(o.Seed, 10)})
	var facts []checkpoint.Fact
	for name, value := range o.Checkpoints.Facts {
		facts = append(facts, checkpoint.Fact{Name: checkpoint.Optional + name, Value: checkpoint.Shorten(value)})
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		s, f := settings[name], checkpoint.Fact{Name: strings.ToLower(name)}
		if hash, byVertex, ok, err := hashList(g, s.list); err != nil {
			return nil, err
		} else if f.Value = hash; ok && byVertex {
			run.WasAtFirst(f.Name, s.String)
		} else {
			f.Value = s.String()
		}
		facts = append(facts, f)
	}
	for _, in := range inputs {
		hash, err := in.digest(g)
		if err != nil {
			return nil, err
		} else if hash != "" {
			facts = append(facts, checkpoint.Fact{Name: checkpoint.Optional + "value of " + in.name, Value: hash})
		}
	}
	slices.SortFunc(facts, func(a, b checkpoint.Fact) int { return strings.Compare(a.Name, b.Name) })
	run.Add(facts...)
	return run, nil
}

// A listHash is a slice's hash in two ways: with its entries taken by position,
// and as those of the vertices held here.
type listHash struct {
	byPosition, byIndex uint64
	length              int
	fits, ok            bool // it has an entry for each vertex held here; it holds only data
}

func hashEntries(g *graph.Graph, list reflect.Value) listHash {
	h := listHash{length: list.Len(), fits: list.Len() == g.Len(), ok: true}
	for i := 0; i < list.Len() && h.ok; i++ {
		var entry uint64
		entry, h.ok = hashOf(list.Index(i), 1)
		if h.byPosition += mix(entry + uint64(i)*golden); h.fits {
			h.byIndex += mix(entry + uint64(g.Index(uint32(i)))*golden)
		}
	}
	return h
}

// settle returns the hash that one process would have, and whether the list has an entry for each vertex.
func (h listHash) settle(g *graph.Graph) (hash string, byVertex, ok bool, err error) {
	ranks, err := graph.Gather(g, []listHash{h})
	sum, byVertex, ok := uint64(0), true, true
	for _, r := range ranks {
		sum, byVertex, ok = sum+r.byIndex, byVertex && r.fits, ok && r.ok
	}
	if !byVertex {
		sum = h.byPosition
	}
	return fmt.Sprintf("%016x", sum), byVertex || h.length == g.NumVertices(), ok, err
}

func hashList(g *graph.Graph, list reflect.Value) (hash string, byVertex, ok bool, err error) {
	if !list.IsValid() {
		return "", false, false, nil
	}
	return hashEntries(g, list).settle(g)
}
