package shape

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph/extract"
)

// A Catalog holds the boundaries of one source.
type Catalog struct {
	path       string
	boundaries []*boundary
	islands    []orb.Ring
	box        *orb.Bound // from the file's header; may be nil
	files      []extract.File
	meetings   map[[2]string]int
}

// A boundary is a relation that may serve as an Area.
type boundary struct {
	Area
	id      int64
	english string
	kind    string // its boundary tag; only a boundary that has one is found by name
	level   int    // 0 unless administrative
	fault   error
	// These are set only if there is a fault. clipped says that the source lacks some of the boundary's
	// ways or nodes. samples holds one point of each way that the source does have.
	clipped bool
	samples []orb.Point
}

// FindBoundaries assembles the boundaries of the source at a path.
func FindBoundaries(path string, areas *Areas) *Catalog {
	data := areas.Data
	var found []*boundary
	for i := range data.Relations {
		r := &data.Relations[i]
		kind := r.Tags.Find("boundary")
		if kind == "" && !IsAreaRelation(r.Tags) {
			continue
		}
		b := &boundary{id: r.ID, english: r.Tags.Find("name:en")}
		b.Origin = fmt.Sprintf("relation %d", r.ID)
		b.Name = cmp.Or(r.Tags.Find("name"), b.english, b.Origin)
		if kind == "administrative" {
			b.level, _ = strconv.Atoi(strings.TrimSpace(r.Tags.Find("admin_level"))) // 0 if it has none
		}
		b.Shape, b.fault = areas.Of(i)
		if b.kind = kind; b.fault != nil {
			b.sample(data, r)
		}
		found = append(found, b)
	}
	return &Catalog{path, found, findIslands(data), data.Box, data.Files, findMeetings(data)}
}

func (b *boundary) sample(data *extract.Data, r *extract.Relation) {
	for _, m := range r.Members {
		if m.Way < 0 {
			b.clipped = true
			continue
		}
		parts, whole := Present(data, data.Ways[m.Way].Nodes)
		b.clipped = b.clipped || !whole
		for _, nodes := range parts {
			line := orb.LineString{data.Point(nodes[(len(nodes)-1)/2]), data.Point(nodes[len(nodes)/2])}
			b.samples = append(b.samples, geo.Along(line, geo.Length(line)/2))
		}
	}
}

func (b *boundary) String() string {
	text := fmt.Sprintf("%q (%s", b.Name, b.Origin)
	if b.level > 0 {
		text += fmt.Sprintf(", admin_level %d", b.level)
	}
	if b.fault != nil {
		text += ", unusable"
	}
	return text + ")"
}

func list(boundaries []*boundary) string {
	const shown = 6
	var names []string
	for _, b := range boundaries[:min(shown, len(boundaries))] {
		names = append(names, b.String())
	}
	if len(boundaries) > shown {
		names = append(names, fmt.Sprintf("%d more", len(boundaries)-shown))
	}
	return strings.Join(names, ", ")
}

func (s *Catalog) usable(b *boundary) (*Area, error) {
	if b.fault != nil {
		return nil, fmt.Errorf("%s: boundary %q (%s) cannot be used: %w; take a larger extract, or give the boundary as a file",
			s.path, b.Name, b.Origin, b.fault)
	}
	return &b.Area, nil
}

// Relation returns the area of the relation with this id.
func (s *Catalog) Relation(id int64) (*Area, error) {
	for _, b := range s.boundaries {
		if b.id == id {
			return s.usable(b)
		}
	}
	return nil, fmt.Errorf("%s: no boundary or multipolygon relation %d; %s", s.path, id, s.suggest(func(b *boundary) int {
		return levenshtein.ComputeDistance(strconv.FormatInt(b.id, 10), strconv.FormatInt(id, 10))
	}))
}

// Named returns the one boundary that has this name or English name. Letter case and accents
// count only where they tell two apart.
func (s *Catalog) Named(name string) (*Area, error) {
	var matches []*boundary
	for _, form := range []func(string) string{strings.Clone, strings.ToLower, words.Fold} {
		if want := form(name); len(matches) == 0 && want != "" {
			matches = s.where(func(b *boundary) bool { return b.kind != "" && (form(b.Name) == want || form(b.english) == want) })
		}
	}
	if len(matches) == 0 {
		want := words.Fold(name)
		return nil, fmt.Errorf("%s: no boundary named %q; %s", s.path, name, s.suggest(func(b *boundary) int {
			if have := words.Fold(b.Name); !strings.Contains(have, want) {
				return levenshtein.ComputeDistance(have, want)
			}
			return 0
		}))
	}
	// An extract may hold a scrap of a neighbouring boundary with the same name. That is no reason to call
	// the name ambiguous.
	switch whole := slices.DeleteFunc(slices.Clone(matches), func(b *boundary) bool { return b.fault != nil }); len(whole) {
	case 0:
		return s.usable(matches[0])
	case 1:
		return s.usable(whole[0])
	}
	return nil, fmt.Errorf("%s: the boundary name %q is ambiguous: %s; choose one with {relation: ID}", s.path, name, list(matches))
}

func (s *Catalog) where(keep func(*boundary) bool) []*boundary {
	return slices.DeleteFunc(slices.Clone(s.boundaries), func(b *boundary) bool { return !keep(b) })
}

func (s *Catalog) suggest(distance func(*boundary) int) string {
	near := s.where(func(b *boundary) bool { return b.kind != "" })
	if len(near) == 0 {
		return "the source holds no boundaries, so give one as a file or a bbox"
	}
	slices.SortStableFunc(near, func(a, b *boundary) int { return cmp.Compare(distance(a), distance(b)) })
	return "the nearest matches are " + list(near[:min(3, len(near))])
}
