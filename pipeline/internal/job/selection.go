package job

import (
	"slices"

	"outskirts/internal/words"
)

// A Selection holds the names of the regions to work on. An empty one takes all.
type Selection []string

// Has reports whether the run is to work on a region that goes by one of these names. Letter case and
// accents do not count.
func (s Selection) Has(names ...string) bool {
	return len(s) == 0 || slices.ContainsFunc(names, func(name string) bool {
		folded := words.Fold(name)
		return name != "" && slices.ContainsFunc(s, func(want string) bool { return words.Fold(want) == folded })
	})
}

// Missing returns the names in the selection that match none of these.
func (s Selection) Missing(names []string) []string {
	return slices.DeleteFunc(slices.Clone(s), func(want string) bool { return Selection{want}.Has(names...) })
}
