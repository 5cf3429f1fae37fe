package result

import (
	"slices"
	"strings"
)

// successors returns the index in now of each item of had, or -1. It first pairs the items for which the first identity
// function gives the same string, then tries the second function on the items still unpaired, and so on. Equal items
// are paired in order, and an identity of "" pairs nothing.
func successors[T any](had, now []T, identities ...func(T) string) []int {
	found, taken := slices.Repeat([]int{-1}, len(had)), make([]bool, len(now))
	for _, identity := range identities {
		free := map[string][]int{}
		for k := range now {
			if !taken[k] {
				id := identity(now[k])
				free[id] = append(free[id], k)
			}
		}
		delete(free, "")
		for i := range had {
			if found[i] >= 0 {
				continue
			}
			if id := identity(had[i]); len(free[id]) > 0 {
				found[i], free[id] = free[id][0], free[id][1:]
				taken[found[i]] = true
			}
		}
	}
	return found
}

// RelationPrefix starts the ID of a region whose boundary is an OSM relation. The relation's number
// follows, and then perhaps a slash and a name, which tell two regions of one relation apart.
const RelationPrefix = "relation/"

// An Identity is what a region is known by. Its ID may be "".
type Identity struct{ Name, ID string }

func (r Identity) relation() string {
	rest, ok := strings.CutPrefix(r.ID, RelationPrefix)
	if !ok {
		return ""
	}
	number, _, _ := strings.Cut(rest, "/")
	return number
}

// SameRegions returns the index in now of each region of had, or -1. A region stays the same when it is
// renamed but keeps its relation, and when its boundary is drawn anew under the same name.
func SameRegions(had, now []Identity) []int {
	return successors(had, now,
		func(r Identity) string { return r.relation() + "/" + r.Name },
		Identity.relation,
		func(r Identity) string { return r.Name })
}
