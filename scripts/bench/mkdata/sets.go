//go:build !cgo

package main

import "slices"

// sets holds disjoint sets: an element's parent, or for a root the size of its set, negated.
type sets []int

func newSets(n int) sets { return slices.Repeat(sets{-1}, n) }

func (s sets) root(i int) int {
	for s[i] >= 0 {
		i = s[i]
	}
	return i
}

// join merges the sets of a and b, and reports whether they were two.
func (s sets) join(a, b int) bool {
	a, b = s.root(a), s.root(b)
	if a == b {
		return false
	}
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a] += s[b]
	s[b] = a
	return true
}
