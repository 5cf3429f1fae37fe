// Package flat holds plain structures over slices: sets of bits, components, groups, a heap and a radix sort.
package flat

import (
	"math/bits"
	"sync/atomic"
)

// This file holds sets of small numbers.

// A Set holds a subset of the numbers below some size, and can renumber its members from 0. It takes one
// bit for each possible member.
type Set struct {
	words  []uint64
	before []int32 // members in the earlier words; filled by Number
}

// NewSet returns an empty set of the numbers below size.
func NewSet(size int) *Set { return &Set{words: make([]uint64, (size+63)/64)} }

// Add makes i a member.
func (s *Set) Add(i int32) { s.words[i>>6] |= 1 << (i & 63) }

// Share is like Add, but is safe to call from many goroutines at once.
func (s *Set) Share(i int32) {
	if word, bit := &s.words[i>>6], uint64(1)<<(i&63); atomic.LoadUint64(word)&bit == 0 {
		atomic.OrUint64(word, bit)
	}
}

// Has reports whether i is a member.
func (s *Set) Has(i int32) bool { return s.words[i>>6]&(1<<(i&63)) != 0 }

// Number returns the members in ascending order. Afterwards, Rank gives each member's index in that list.
func (s *Set) Number() []int32 {
	s.before = make([]int32, len(s.words))
	count := 0
	for w, word := range s.words {
		s.before[w] = int32(count)
		count += bits.OnesCount64(word)
	}
	members := make([]int32, 0, count)
	for w, word := range s.words {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(w<<6+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// Rank returns the number of members below i. Number must have been called first.
func (s *Set) Rank(i int32) int32 {
	return s.before[i>>6] + int32(bits.OnesCount64(s.words[i>>6]&(1<<(i&63)-1)))
}
