package osmgraph

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/shape"
)

// An Area is a boundary or a coverage.
type Area struct {
	Name string
	// Origin says in messages where the area came from, such as "relation 1245078" or a file's name.
	Origin string
	Shape  orb.MultiPolygon
}

// Box returns the area between two meridians and two parallels. It spans 180° when west > east.
func Box(west, south, east, north float64) *Area {
	area := &Area{Origin: fmt.Sprintf("the box %g, %g, %g, %g", west, south, east, north)}
	add := func(w, e float64) {
		m := (w + e) / 2 // halves keep each side from going the short way round the globe
		area.Shape = append(area.Shape, orb.Polygon{{{w, south}, {m, south}, {e, south}, {e, north}, {m, north}, {w, north}, {w, south}}})
	}
	if west > east {
		add(west, 180)
		west = -180
	}
	add(west, east)
	return area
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

func findBoundaries(data *extract.Data) []*boundary {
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
	return found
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

func (s *Source) usable(b *boundary) (*Area, error) {
	if b.fault != nil {
		return nil, fmt.Errorf("%s: boundary %q (%s) cannot be used: %w; take a larger extract, or give the boundary as a file",
			s.path, b.Name, b.Origin, b.fault)
	}
	return &b.Area, nil
}

// Relation returns the area of the relation with this id.
func (s *Source) Relation(id int64) (*Area, error) {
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
func (s *Source) Named(name string) (*Area, error) {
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

func (s *Source) where(keep func(*boundary) bool) []*boundary {
	return slices.DeleteFunc(slices.Clone(s.boundaries), func(b *boundary) bool { return !keep(b) })
}

func (s *Source) suggest(distance func(*boundary) int) string {
	near := s.where(func(b *boundary) bool { return b.named })
	if len(near) == 0 {
		return "the source holds no boundaries, so give one as a file or a bbox"
	}
	slices.SortStableFunc(near, func(a, b *boundary) int { return cmp.Compare(distance(a), distance(b)) })
	return "the nearest matches are " + list(near[:min(3, len(near))])
}

// Districts returns the complete administrative boundaries of one level, sorted by name. The
// warning, unless empty, names those of that level which cannot be used.
func (s *Source) Districts(level int) (areas []*Area, warning string, err error) {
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
		warning = fmt.Sprintf("boundaries of admin_level %d that are incomplete or broken in %s get no region: %s", level, s.info.Source, list(broken))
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

// BrokenDistricts returns the boundaries of one level that [Source.Districts] cannot use.
func (s *Source) BrokenDistricts(level int) (broken []BrokenDistrict) {
	for _, b := range s.where(func(b *boundary) bool { return b.level == level && b.fault != nil }) {
		_, err := s.usable(b)
		broken = append(broken, BrokenDistrict{b.Name, err, !strings.HasPrefix(b.fault.Error(), "incomplete")})
	}
	return broken
}

// coveredShare is the part of a source's roads that a boundary must hold to be its coverage.
const coveredShare = 0.8

// Coverage returns the area that the source seems to cover: its largest complete administrative
// boundary that holds 80% of the roads, else the box in its header, else nil.
func (s *Source) Coverage() *Area {
	total := 0.0
	for i := range s.edges {
		total += s.edges[i].length
	}
	var best *Area
	bestSize := 0.0
	for _, b := range s.boundaries {
		if b.level == 0 || b.fault != nil {
			continue
		}
		area := geo.NewArea(b.Shape)
		if !s.holds(area, coveredShare*total) {
			continue
		}
		if size := area.Size(); size > bestSize {
			best, bestSize = &b.Area, size
		}
	}
	if best == nil && s.box != nil {
		best = Box(s.box.Min[0], s.box.Min[1], s.box.Max[0], s.box.Max[1])
		best.Name, best.Origin = "", "the box in the file's header"
		// Some tools write a box of zeros, or leave one that is not the data's.
		if !s.holds(geo.NewArea(best.Shape), total/100) {
			return nil
		}
	}
	return best
}
