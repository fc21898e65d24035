package pregelcli

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// A checkpoint records by which rules its graph was read. The first release's
// have no such fact.
const readingFact, firstReading, currentReading = "reading", "1", "2"

// resumesFirstRelease reports whether the run goes on from a checkpoint whose
// graph was read by the first release's rules. All ranks must call it together.
func (s *Session) resumesFirstRelease() (bool, error) {
	if s.legacy == nil {
		cp := pregel.Checkpoints{Dir: s.Flags.String("checkpoint"), Resume: s.Flags.Bool("resume")}
		saved := cp.Saved()
		ranks := []bool{len(saved) > 0 && saved[readingFact] != currentReading}
		if s.cluster != nil && cp.Resume {
			var err error
			if ranks, err = spread.Gather(s.cluster, ranks[0]); err != nil {
				return false, err
			}
		}
		s.legacy = new(slices.Contains(ranks, true))
	}
	return *s.legacy, nil
}

// paddedNumbers holds, by flag, the numbers that were typed with leading zeros.
type paddedNumbers map[string]string

type paddedKey struct{}

// readOctal reads the padded numbers as the first release did, for a run that it began.
func (s *Session) readOctal() error {
	padded, _ := s.Context().Value(paddedKey{}).(paddedNumbers)
	if len(padded) == 0 {
		return nil
	}
	legacy, err := s.resumesFirstRelease()
	for _, name := range slices.Sorted(maps.Keys(padded)) {
		typed := padded[name]
		if octal, bad := strconv.ParseInt(typed, 8, 64); legacy && bad == nil && octal > 7 {
			s.Warn("%s %s is read as %d, as it was when the checkpoint was made", dashed(name), typed, octal)
			for _, f := range s.Flags.Command.Flags {
				for _, alias := range f.Names() {
					if slices.Contains(f.Names(), name) {
						err = cmp.Or(err, s.Flags.Set(alias, typed))
					}
				}
			}
		}
	}
	return err
}
