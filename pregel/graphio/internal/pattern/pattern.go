// Package pattern holds regular expressions that are compiled on first use, so
// that a command does not pay for all of them each time it starts.
package pattern

import (
	"regexp"
	"sync"
)

// A Pattern has those methods of [regexp.Regexp] that the readers use.
type Pattern struct{ compiled func() *regexp.Regexp }

// New returns the pattern for a valid expression.
func New(expression string) *Pattern {
	return &Pattern{sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })}
}

func (p *Pattern) Match(text []byte) bool            { return p.compiled().Match(text) }
func (p *Pattern) MatchString(text string) bool      { return p.compiled().MatchString(text) }
func (p *Pattern) FindSubmatch(text []byte) [][]byte { return p.compiled().FindSubmatch(text) }
