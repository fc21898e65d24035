package member

import (
	"maps"
	"path"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

var (
	legacyCompanion = pattern.New(`(?i)(^|/)(__macosx/|\.[^/]*$|(readme|licen[cs]e|copying|citation)[^/]*$|(meta|ent|rel)\.[^/]*$|thumbs\.db$)` +
		`|\.(md|html?|pdf|png|bib|properties|offsets|obl|ef|md5|md5sums|sha256|v|ids)$`)
	legacyGraphName = pattern.New(`(?i)^out\.|edges|edgelist|\.(e|mtx|graph|metis|gr|adj|ssg)$`)
)

// Legacy returns the file that the first release took from an archive, by its
// name alone, or "" if it took none.
func Legacy(in *unpack.Input) string {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(in.Files)), legacyCompanion.MatchString)
	graphs := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !legacyGraphName.MatchString(unpack.TrimCompression(path.Base(name)))
	})
	if name, ok := published(graphs); ok {
		return name
	} else if len(graphs) == 1 {
		return graphs[0]
	} else if len(names) == 1 {
		return names[0]
	}
	return ""
}
