package reshape_test

import "flag"

// The property tests are seeded; -rapid.seed still overrides it.
func init() {
	flag.Set("rapid.seed", "1")
}
