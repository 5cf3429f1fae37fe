package result

import "slices"

// Successors returns the index in now of each item of had, or -1. It pairs the items that have the first
// identity in common, then those of the rest that have the second, and so on. Equal items are paired in
// order, and an identity of "" pairs nothing.
func Successors[T any](had, now []T, identities ...func(T) string) []int {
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
