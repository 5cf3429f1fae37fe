package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// A regionOutline is a region on the overview's map.
type regionOutline struct {
	Path, Name, URL string
	Solved          bool
}

// A patch is a region's base map on the overview's map.
type patch struct {
	Transform string
	region    *section
	// full adds water and main roads to the sea.
	full bool
}

// Write writes the patch straight to the page, at the point where a template calls it.
func (p patch) Write() string {
	if g := p.region.ground(draw.Light, p.region.ID+"-overview"); g != nil {
		if g.writeSea(nil); p.full {
			g.write(draw.WaterLayer, draw.RiverLayer, draw.MainRoadLayer)
		}
	}
	return ""
}

// locator returns the map of all regions with their best centers, or nil if fewer than two can be placed.
func locator(regions []*section, given []result.Assessed) *mapView {
	const mostPinned = 100 // more assessed places are only dots
	var sample []orb.Point
	var placed []*section
	for _, r := range regions {
		if points := r.landmarks(); len(points) > 0 {
			sample, placed = append(sample, points...), append(placed, r)
		}
	}
	if len(placed) < 2 {
		return nil
	}
	origin := draw.Middle(sample)
	p := draw.ProjectAbout(origin, sample)
	if p.Wide {
		p = draw.ProjectAbout(orb.Point{origin[0], 0}, nil) // north stays up
		p.Wide = true
	}
	extent := geom.Box(nil)
	for _, q := range sample {
		extent = extent.Extend(p.At(q))
	}
	home := draw.Square(extent, 1.16, 10*draw.LeastView)
	unit := draw.Width(home) / draw.Side
	view := draw.BoxOf(home, unit)
	v := &mapView{Map: &draw.Map{Home: view, Whole: view}, Title: "Map of all regions", Shown: draw.Never - 1}
	v.reserveControls()
	v.Given = givenDots(p, unit, given)
	if len(given) <= mostPinned {
		rows := make([]givenRow, len(given))
		for i := range given {
			rows[i].Assessed = &given[i]
		}
		v.pinGiven(p, unit, rows)
	}
	var areas []*draw.Area
	for _, r := range placed {
		if v.Credit = cmp.Or(v.Credit, r.Kind().Credit); r.Kind().Unit == layer.Metres && !p.Wide {
			v.Unit = unit
		}
		areas = append(areas, v.addRegion(r, p, unit, len(placed)))
	}
	for i, r := range placed {
		v.nameRegion(r, areas[i], areas)
	}
	const fewRegions = 8
	for _, t := range v.Texts { // on a map too small for a name inside its region, a line leads to it
		if len(placed) <= fewRegions && t.Tier > draw.Phone {
			v.write(marker{At: t.At, Name: strings.TrimSpace(t.Name + " " + t.Below), Style: "title", Until: t.Tier}, 0, 18, 34, 50)
		}
	}
	if !p.Wide {
		v.addPatches(placed, p, unit)
	}
	v.Scale = scaleOf(v.Map)
	return v
}

// addRegion adds a region's shape and its spots, and returns its area in fractions of the view's width.
func (v *mapView) addRegion(r *section, p draw.Projection, unit float64, regions int) *draw.Area {
	s, ink := regionOutline{Name: r.Name, URL: "#" + r.ID, Solved: r.Found()}, draw.Pen{Unit: unit}
	area := draw.NewArea()
	for _, ring := range r.outline() {
		points := p.AppendLine(nil, ring)
		ink.Ring(points)
		for i, q := range points {
			points[i] = v.Home.Place(draw.Snap(q, unit))
		}
		area.Add(points)
	}
	s.Path = string(ink.Data)
	v.Shapes = append(v.Shapes, s)
	for _, at := range r.spots() {
		m, size := marker{At: draw.Snap(p.At(at), unit), Name: r.Name, URL: s.URL, Style: "title", Stale: r.Stale}, 11.0
		if regions > 40 {
			size = 6
		}
		v.Spots = append(v.Spots, m)
		v.board.Reserve(draw.Mark{At: v.Home.Place(m.At), Box: draw.LabelBox(0, 0, size, size)})
	}
	return area
}

// nameRegion writes a region's name inside it, on one line or two. A region that has no outline, or is tiny and far
// from the others, is named beside its center.
func (v *mapView) nameRegion(r *section, area *draw.Area, all []*draw.Area) {
	name := shorten(r.Name, 30)
	forms := [][2]string{{name, ""}}
	if first, second := halves(name); second != "" {
		forms = append(forms, [2]string{first, second})
		if draw.TextWidth(name, true) > 1.3*draw.LabelPixels(draw.Phone+2)*(area.Bound.Max[0]-area.Bound.Min[0]) {
			slices.Reverse(forms)
		}
	}
	var options []draw.Mark
	var lines [][2]string
	for _, form := range forms {
		width, height := max(draw.TextWidth(form[0], true), draw.TextWidth(form[1], true))+2, 15.0
		if form[1] != "" {
			height += 14
		}
		for _, m := range draw.PointInside(area, width, height, all) {
			options, lines = append(options, m), append(lines, form)
		}
	}
	lone := !slices.ContainsFunc(all, func(a *draw.Area) bool { return a != area && a.Bound.Intersects(area.Bound.Pad(0.02)) })
	if len(options) == 0 || lone && draw.Width(area.Bound) < 0.05 {
		if i := slices.IndexFunc(v.Spots, func(m marker) bool { return m.URL == "#"+r.ID }); i >= 0 {
			v.write(v.Spots[i], 0, 6)
			return
		}
	}
	chosen, tier := v.board.Place(options)
	if tier == draw.Never {
		return
	}
	at, width := options[chosen].At, float64(v.Home[2])
	t := marker{At: [2]int{v.Home[0] + draw.Round(at[0]*width), v.Home[1] + draw.Round(at[1]*width)}, Name: lines[chosen][0], Tier: tier, Style: "title"}
	if t.Below = lines[chosen][1]; t.Below != "" {
		t.DY = -7
	}
	v.Texts = append(v.Texts, t)
}

// halves breaks a name at the space or hyphen nearest its middle, if it has one.
func halves(name string) (first, second string) {
	first, least := name, math.Inf(1)
	for i, r := range name {
		if off := math.Abs(float64(2*i - len(name))); (r == ' ' || r == '-') && off < least {
			first, second, least = name[:i+1], name[i+1:], off
		}
	}
	return strings.TrimSpace(first), strings.TrimSpace(second)
}

// addPatches adds the regions' base maps, and names their most important towns.
func (v *mapView) addPatches(regions []*section, p draw.Projection, unit float64) {
	const mostFull, mostTowns = 16, 60
	type town struct {
		draw.Name
		rank int
	}
	var towns []town
	named := map[string]bool{}
	for _, r := range regions {
		named[r.Name] = true
	}
	for _, r := range regions {
		d := r.drawing
		if d == nil || d.Origin == nil {
			continue
		}
		into := draw.SimilarityBetween(draw.ProjectAbout(*d.Origin, nil), p, *d.Origin)
		k := d.Unit / unit
		into = draw.Similarity{A: into.A * k, B: into.B * k, X: into.X / unit, Y: into.Y / unit}
		transform := fmt.Sprintf("matrix(%.6g %.6g %.6g %.6g %.1f %.1f)scale(%d)", into.A, into.B, -into.B, into.A, into.X, into.Y, d.Details[draw.Light].Step)
		v.Patches = append(v.Patches, patch{transform, r, len(regions) <= mostFull})
		for rank, t := range d.Towns {
			at := draw.Snap(into.Apply(orb.Point{float64(t.At[0]), float64(t.At[1])}), 1)
			if t.Major && !named[t.Text] && (orb.Bound{Max: orb.Point{1, 1}}).Contains(v.Home.Place(at)) {
				t.At, named[t.Text] = at, true
				towns = append(towns, town{t, rank})
			}
		}
	}
	slices.SortStableFunc(towns, func(a, b town) int { return cmp.Or(b.Size-a.Size, a.rank-b.rank) })
	var names []draw.Name
	for _, t := range towns[:min(len(towns), mostTowns)] {
		names = append(names, t.Name)
	}
	v.placeTowns(names)
}

func (r *section) outline() []orb.Ring {
	if r.drawing == nil {
		return nil
	}
	return r.drawing.Outline
}

// landmarks returns the points of a region that the overview's map must include.
func (r *section) landmarks() []orb.Point {
	return append(slices.Concat(r.outline()...), r.spots()...)
}

// spots returns the region's best center, or all the new facilities of its plan.
func (r *section) spots() (points []orb.Point) {
	if r.Answer == nil {
		return nil
	}
	for _, c := range r.Centers {
		if points = append(points, orb.Point{c.Lon, c.Lat}); r.Plan == nil {
			break
		}
	}
	return points
}
