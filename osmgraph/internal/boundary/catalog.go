package boundary

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/shape"
)

// A Catalog holds the boundaries of one source.
type Catalog struct {
	path       string
	boundaries []*boundary
	box        *orb.Bound // from the file's header; may be nil
}

// A boundary is a relation that may serve as an Area.
type boundary struct {
	Area
	id      int64
	english string
	named   bool // tagged as a boundary, so found by its name too
	level   int  // 0 unless administrative
	fault   error
}

// Find assembles the boundaries of the source at a path.
func Find(path string, data *extract.Data) *Catalog {
	var found []*boundary
	for i := range data.Relations {
		r := &data.Relations[i]
		kind := r.Tags.Find("boundary")
		if kind == "" && !shape.IsAreaRelation(r.Tags) {
			continue
		}
		b := &boundary{id: r.ID, english: r.Tags.Find("name:en")}
		b.Origin = fmt.Sprintf("relation %d", r.ID)
		b.Name = cmp.Or(r.Tags.Find("name"), b.english, b.Origin)
		if kind == "administrative" {
			b.level, _ = strconv.Atoi(strings.TrimSpace(r.Tags.Find("admin_level"))) // 0 if it has none
		}
		b.Shape, b.fault = shape.Area(data, r)
		b.named = kind != ""
		found = append(found, b)
	}
	return &Catalog{path, found, data.Box}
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

// Named returns the one boundary that has this name or English name. Letter case counts only
// where it tells two apart.
func (s *Catalog) Named(name string) (*Area, error) {
	matches := s.where(func(b *boundary) bool { return b.named && (b.Name == name || b.english == name) })
	if len(matches) == 0 {
		matches = s.where(func(b *boundary) bool {
			return b.named && (strings.EqualFold(b.Name, name) || strings.EqualFold(b.english, name))
		})
	}
	switch len(matches) {
	case 0:
		want := strings.ToLower(name)
		return nil, fmt.Errorf("%s: no boundary named %q; %s", s.path, name, s.suggest(func(b *boundary) int {
			if have := strings.ToLower(b.Name); !strings.Contains(have, want) {
				return levenshtein.ComputeDistance(have, want)
			}
			return 0
		}))
	case 1:
		return s.usable(matches[0])
	}
	// A neighbour's namesake, of which the extract holds a scrap, makes no ambiguity.
	if whole := slices.DeleteFunc(slices.Clone(matches), func(b *boundary) bool { return b.fault != nil }); len(whole) == 1 {
		return s.usable(whole[0])
	}
	return nil, fmt.Errorf("%s: the boundary name %q is ambiguous: %s; choose one with {relation: ID}", s.path, name, list(matches))
}

func (s *Catalog) where(keep func(*boundary) bool) []*boundary {
	return slices.DeleteFunc(slices.Clone(s.boundaries), func(b *boundary) bool { return !keep(b) })
}

func (s *Catalog) suggest(distance func(*boundary) int) string {
	near := s.where(func(b *boundary) bool { return b.named })
	if len(near) == 0 {
		return "the source holds no boundaries, so give one as a file or a bbox"
	}
	slices.SortStableFunc(near, func(a, b *boundary) int { return cmp.Compare(distance(a), distance(b)) })
	return "the nearest matches are " + list(near[:min(3, len(near))])
}

// Districts returns the complete administrative boundaries of one level, sorted by name. The
// warning, unless empty, names those of that level which cannot be used.
func (s *Catalog) Districts(level int) (areas []*Area, warning string, err error) {
	var broken []*boundary
	others := map[int]int{}
	for _, b := range s.boundaries {
		switch {
		case b.level == level && b.fault == nil:
			areas = append(areas, &b.Area)
		case b.level == level:
			broken = append(broken, b)
		case b.level > 0 && b.fault == nil:
			others[b.level]++
		}
	}
	if len(broken) > 0 {
		warning = fmt.Sprintf("boundaries of admin_level %d that are incomplete or broken in %s get no region: %s", level, filepath.Base(s.path), list(broken))
	}
	if len(areas) > 0 {
		slices.SortStableFunc(areas, func(a, b *Area) int { return cmp.Compare(a.Name, b.Name) })
		return areas, warning, nil
	}
	var levels []string
	for _, l := range slices.Sorted(maps.Keys(others)) {
		levels = append(levels, fmt.Sprintf("%d at level %d", others[l], l))
	}
	next := "it has none at any level, so split by a file"
	if len(levels) > 0 {
		next = "it has " + strings.Join(levels, ", ")
	}
	if len(broken) > 0 {
		next += "; incomplete or broken are " + list(broken)
	}
	return nil, "", fmt.Errorf("%s: no complete administrative boundary of admin_level %d; %s", s.path, level, next)
}

// A BrokenDistrict is an administrative boundary that is incomplete or broken.
type BrokenDistrict struct {
	Name string
	Err  error
	// Inside says that it seems to belong to the extract, and is not a scrap of a neighbour.
	Inside bool
}

// BrokenDistricts returns the boundaries of one level that Districts cannot use.
func (s *Catalog) BrokenDistricts(level int) (broken []BrokenDistrict) {
	for _, b := range s.where(func(b *boundary) bool { return b.level == level && b.fault != nil }) {
		_, err := s.usable(b)
		broken = append(broken, BrokenDistrict{b.Name, err, !strings.HasPrefix(b.fault.Error(), "incomplete")})
	}
	return broken
}
