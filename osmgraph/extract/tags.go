package extract

import (
	"hash/maphash"
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// tagStore keeps tags in large shared slices, to save memory. It reuses a whole list of tags, or a string, if
// it has seen the same one recently.
type tagStore struct {
	slab osm.Tags
	seed maphash.Seed
	// These caches are indexed by hash, and each slot holds the latest value with that hash. A map of all strings would
	// be slower, and save little more.
	recent  [1 << 12]osm.Tags
	strings [1 << 14]string
}

func newTagStore() *tagStore { return &tagStore{seed: maphash.MakeSeed()} }

// keep returns a copy of tags, which other objects may share.
func (s *tagStore) keep(tags osm.Tags) osm.Tags {
	var hash uint64
	for _, tag := range tags {
		hash = 31*hash + maphash.String(s.seed, tag.Value) + uint64(len(tag.Key))
	}
	recent := &s.recent[hash%uint64(len(s.recent))]
	if slices.Equal(*recent, tags) {
		return *recent
	}
	const slab = 4096
	if len(s.slab)+len(tags) > cap(s.slab) {
		s.slab = make(osm.Tags, 0, max(slab, len(tags)))
	}
	start := len(s.slab)
	for _, tag := range tags {
		s.slab = append(s.slab, osm.Tag{Key: s.intern(tag.Key), Value: s.intern(tag.Value)})
	}
	*recent = slices.Clip(s.slab[start:])
	return *recent
}

// intern returns a copy of a string. It also mends invalid UTF-8, which Arrow and GeoJSON forbid.
func (s *tagStore) intern(text string) string {
	kept := &s.strings[maphash.String(s.seed, text)%uint64(len(s.strings))]
	if *kept != text {
		*kept = strings.ToValidUTF8(strings.Clone(text), "\uFFFD") // text may be part of a whole block's strings
	}
	return *kept
}
