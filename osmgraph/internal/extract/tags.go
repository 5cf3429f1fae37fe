package extract

import (
	"hash/maphash"
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// tagStore keeps tags in large shared slices, to save memory. It stores each distinct string once, and
// reuses a whole list of tags if it has seen the same list recently.
type tagStore struct {
	strings map[string]string
	slab    osm.Tags
	seed    maphash.Seed
	recent  [1 << 12]osm.Tags // by hash
}

func newTagStore() *tagStore {
	return &tagStore{strings: map[string]string{}, seed: maphash.MakeSeed()}
}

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

// intern returns the stored copy of a string. It also mends invalid UTF-8, which Arrow and GeoJSON forbid.
func (s *tagStore) intern(text string) string {
	kept, ok := s.strings[text]
	if !ok {
		text = strings.Clone(text) // it may be part of a whole block's strings
		kept = strings.ToValidUTF8(text, "\uFFFD")
		s.strings[text] = kept
	}
	return kept
}
