package shape

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
)

// This file finds the coverage of a source that has several files.
//
// The union is a list of polygons that may touch or overlap. That needs no overlay, since a coverage is only
// asked which points and roads lie in one of its polygons. The data edge is where a road leaves all of them.

const (
	// foreignShare limits the road from other files that an area may hold and still count as one file's coverage. It is
	// a share of the length of that file's own roads.
	foreignShare = 0.02
	// Two files meet if they are less than narrowGap metres apart in at least leastMeetings places.
	narrowGap, leastMeetings = 300, 2
	// seamWidth is how far, in metres, a file may reach beyond its estimated outline towards one that it meets.
	seamWidth = 1000
)

// A piece is the coverage of one file.
type piece struct {
	*Area // nil if it is unknown
	file  extract.File
	// core is nil for a small map. If the piece is estimated, its area is the part of the shape within that lies inside
	// the core's sides. If within is nil, it stands for the whole Earth.
	core      *core
	estimated bool
	within    orb.MultiPolygon
}

// united returns the union of the files' coverages. Where that holds the same roads as the outline that a
// single file would get, it returns that outline. It is nil if a file adds roads whose coverage is unknown,
// and no outline fits the whole.
func (s *Catalog) united(roads *osmgraph.Blocks, landmarks []orb.Point) *Area {
	whole := s.outline(roads, landmarks, nil)
	var pieces, unknown []piece
	for _, file := range s.files {
		own, foreign := divide(roads, file)
		if len(own.Boxes) == 0 {
			continue
		}
		if p := s.pieceOf(file, own, foreign); p.Area != nil {
			pieces = append(pieces, p)
		} else {
			unknown = append(unknown, p)
		}
	}
	if len(pieces) == 0 {
		return whole
	}
	union := unite(pieces)
	union.Shape = append(union.Shape, s.seams(pieces, roads)...)
	area := geo.NewArea(union.Shape)
	for _, p := range unknown {
		if own, _ := divide(roads, p.file); !own.Holds(area, coverageShare*own.Length()) {
			return whole
		}
	}
	if whole != nil && holdSameRoads(roads, area, geo.NewArea(whole.Shape)) {
		return whole
	}
	return union
}

func hasWay(file extract.File, way int64) bool {
	_, found := slices.BinarySearch(file.Ways, way)
	return found
}

// divide returns the roads that a file has a copy of, and the others.
func divide(roads *osmgraph.Blocks, file extract.File) (own, foreign *osmgraph.Blocks) {
	var held, others []osmgraph.Edge
	for e := range edgesOf(roads) {
		if hasWay(file, e.Road.Way) {
			held = append(held, *e)
		} else {
			others = append(others, *e)
		}
	}
	return osmgraph.NewBlocks(held), osmgraph.NewBlocks(others)
}

// pieceOf finds a file's coverage as if it were the only file. But a boundary may be complete only because the other
// files supply some of its ways. So a boundary is not used whole if it holds much road that only the other files have.
func (s *Catalog) pieceOf(file extract.File, own, foreign *osmgraph.Blocks) piece {
	alone, landmarks := &Catalog{box: file.Box}, junctionPoints(own)
	box := alone.headerBox(own, landmarks)
	isOwn := func(shape orb.MultiPolygon) bool {
		if box != nil {
			shape = clipTo(shape, box)
		}
		return !foreign.Holds(geo.NewArea(shape), foreignShare*own.Length())
	}
	alone.boundaries = s.where(func(b *boundary) bool { return b.level > 0 && b.fault == nil && isOwn(b.Shape) })
	alone.islands = slices.DeleteFunc(slices.Clone(s.islands), func(coast orb.Ring) bool { return !isOwn(orb.MultiPolygon{{coast}}) })
	p := piece{file: file, core: findCore(own)}
	if box != nil {
		if p.Area = alone.outline(own, landmarks, box); p.Area == nil {
			p.Area = cmp.Or(s.outline(own, landmarks, box), box)
		}
		return p
	}
	outline := alone.outline(own, landmarks, nil)
	if main := s.largestAround(own); main != nil && p.core != nil && !isOwn(main.Shape) {
		main = alone.withLandBeside(main, own, nil)
		cuts := p.core.cuts(foreign, main.Shape)
		if part := cuts.cut(main.Shape, margin); len(cuts.sides) > 0 && len(part) > 0 && (outline == nil || isOwn(part)) {
			p.Area = &Area{Name: main.Name, Origin: main.Origin + ", as far as its roads are dense", Shape: part}
			p.core, p.estimated, p.within = cuts, true, main.Shape
			return p
		}
	}
	p.Area = alone.orDense(outline, own)
	p.estimated = p.Area != outline
	return p
}

func junctionPoints(roads *osmgraph.Blocks) (points []orb.Point) {
	degree := map[int32]int{}
	for e := range edgesOf(roads) {
		for end, v := range [2]int32{e.U, e.V} {
			if degree[v]++; degree[v] == 3 {
				points = append(points, e.Line[end*(len(e.Line)-1)])
			}
		}
	}
	return points
}

// cuts returns a core with only those sides that separate the file's roads from the other files' roads inside an
// outline. Along the remaining sides the roads end at the outline, or at a shore.
func (c *core) cuts(foreign *osmgraph.Blocks, outline orb.MultiPolygon) *core {
	area := geo.NewArea(outline)
	ends := map[int64][]orb.Point{} // of the edges of each way
	for e := range edgesOf(foreign) {
		if area.Contains(e.Line[0]) {
			ends[e.Road.Way] = append(ends[e.Road.Way], c.flat(e.Line[0]), c.flat(e.Line[len(e.Line)-1]))
		}
	}
	reach := func(s coreSide, way []orb.Point) float64 { // a foreign way may stick far into the core
		farthest := math.Inf(-1)
		for _, p := range way {
			farthest = max(farthest, s.beyond(p))
		}
		return farthest
	}
	cuts, left := &core{origin: c.origin, scale: c.scale}, slices.Collect(maps.Values(ends))
	for {
		// The best side has the most ways beyond it. On a tie, it is the side whose nearest such way is farthest away.
		var best coreSide
		most, widest := 0, 0.0
		for _, s := range c.sides {
			count, nearest := 0, math.Inf(1)
			for _, way := range left {
				if beyond := reach(s, way); beyond > -margin {
					count, nearest = count+1, min(nearest, beyond)
				}
			}
			if count > most || count == most && nearest > widest {
				best, most, widest = s, count, nearest
			}
		}
		if most < leastLoose {
			return cuts
		}
		cuts.sides = append(cuts.sides, best)
		left = slices.DeleteFunc(left, func(way []orb.Point) bool { return reach(best, way) > -margin })
	}
}

// cut returns the part of a shape that lies inside the core by at least inset, which may be negative.
func (c *core) cut(shape orb.MultiPolygon, inset float64) (part orb.MultiPolygon) {
	for _, polygon := range shape {
		var kept orb.Polygon
		for i, ring := range polygon {
			flat := make(orb.Ring, len(ring))
			for k, p := range ring {
				flat[k] = c.flat(p)
			}
			if ring = c.inDegrees(c.clip(flat, inset)); ring != nil {
				kept = append(kept, ring)
			} else if i == 0 {
				break
			}
		}
		if kept != nil {
			part = append(part, kept)
		}
	}
	return part
}

// seams returns the ground between files that meet. An estimated piece ends a little inside its file's true
// cut, so two of them would leave a strip between them.
func (s *Catalog) seams(pieces []piece, roads *osmgraph.Blocks) (all orb.MultiPolygon) {
	if !slices.ContainsFunc(pieces, func(p piece) bool { return p.estimated }) {
		return nil
	}
	around := findCore(roads).ring() // there are enough ways for a core, since one file alone has enough
	for i, p := range pieces {
		if !p.estimated || p.within == nil && around == nil {
			continue
		}
		if p.within == nil {
			p.within = orb.MultiPolygon{{around}}
		}
		for k, other := range pieces {
			if other.core != nil && (!other.estimated || k > i) && s.meetings[[2]string{p.file.Path, other.file.Path}] >= leastMeetings {
				all = append(all, other.core.cut(p.core.cut(p.within, -seamWidth), -seamWidth)...)
			}
		}
	}
	return all
}

// findMeetings counts, for each pair of files by their paths, the places that show the two to be less than narrowGap
// apart. A tool keeps a way only if it has a node inside the cut. So a short road or a small building that both files
// have is such a place. If the tool also drops the nodes outside the cut, a short segment from a node of one file to a
// node of the other is such a place too.
func findMeetings(data *extract.Data) map[[2]string]int {
	if len(data.Files) < 2 {
		return nil
	}
	meetings := map[[2]string]int{}
	note := func(a, b int) {
		meetings[[2]string{data.Files[a].Path, data.Files[b].Path}]++
		meetings[[2]string{data.Files[b].Path, data.Files[a].Path}]++
	}
	isShort := func(nodes []int32) bool {
		return !data.LacksAny(nodes) && geo.Length(pointsOf(data, nodes)) < narrowGap
	}
	var holders []int
	for _, w := range data.Ways {
		if !w.Tags.HasTag("highway") && !w.Tags.HasTag("building") { // others may have come along with a relation
			continue
		}
		for i := 1; i < len(w.Nodes); i++ {
			if a, b := data.OnlyIn[w.Nodes[i-1]], data.OnlyIn[w.Nodes[i]]; a != b && min(a, b) >= 0 && isShort(w.Nodes[i-1:i+1]) {
				note(int(a), int(b))
			}
		}
		holders = holders[:0]
		for i, file := range data.Files {
			if hasWay(file, w.ID) {
				holders = append(holders, i)
			}
		}
		if len(holders) > 1 && isShort(w.Nodes) {
			for i, a := range holders {
				for _, b := range holders[:i] {
					note(a, b)
				}
			}
		}
	}
	return meetings
}

func edgesOf(roads *osmgraph.Blocks) iter.Seq[*osmgraph.Edge] {
	return func(yield func(*osmgraph.Edge) bool) {
		for b := range roads.Boxes {
			for i := range roads.EdgesOf(b) {
				if !yield(&roads.EdgesOf(b)[i]) {
					return
				}
			}
		}
	}
}

// unite lists the polygons of the pieces, each once, and says where they come from.
func unite(pieces []piece) *Area {
	union := &Area{}
	var names, origins []string
	for _, p := range pieces {
		for _, polygon := range p.Shape {
			if !slices.ContainsFunc(union.Shape, polygon.Equal) {
				union.Shape = append(union.Shape, polygon)
			}
		}
		if !slices.Contains(names, p.Name) {
			names = append(names, p.Name)
		}
		origins = append(origins, p.Origin+" for "+filepath.Base(p.file.Path))
	}
	union.Origin = strings.Join(origins, "; ")
	if slices.Contains(names, "") { // not all are relations
		union.Origin = "the union of " + union.Origin
	} else {
		union.Name = english.WordSeries(names, "and")
	}
	return union
}

// holdSameRoads reports whether two areas differ by less than a metre of road.
func holdSameRoads(roads *osmgraph.Blocks, a, b *geo.Area) bool {
	onlyIn := func(a, b *geo.Area) float64 {
		outside := roads.Outside(roads.ZoneOf(b, 0))
		return osmgraph.SpanLength(outside) - osmgraph.SpanLength(roads.Without(outside, a))
	}
	return onlyIn(a, b)+onlyIn(b, a) < 1
}
