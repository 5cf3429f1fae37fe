package osmgraph

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
)

const (
	// ClearanceRange is the distance in metres up to which a rule's nearest object is found.
	ClearanceRange = 5000
	// CloseUp is the distance in metres from a candidate within which every setback is known.
	CloseUp = 1000
)

// These tables hold what lies around a region's candidates.
const (
	ObjectTable   = "objects"
	BackdropTable = "backdrop"
)

// An Object is a site or an exclusion, with the setback that one rule gives it. Reason names that rule as a
// [Removal] does, such as "setback:home".
type Object struct {
	Reason, Name string
	Setback      float64
	Shape        orb.Geometry
}

// Objects are those that were stored with a graph, in the order of their rules.
type Objects struct {
	all   []Object
	boxes []orb.Bound
}

// OpenObjects reads the objects of a graph. It gives none if the graph was made without them.
func OpenObjects(g *Graph) (*Objects, error) {
	t, o := g.Optional[ObjectTable], &Objects{}
	if t == nil {
		return o, nil
	}
	damaged := errors.New("the stored table of objects does not fit the graph; run ingest on the source again")
	reasons, names, sites, setbacks := t.Texts["rule"], t.Texts["name"], t.Ints["site"], t.Floats["setback"]
	if n := len(t.Shapes); len(reasons) != n || len(names) != n || len(sites) != n || len(setbacks) != n {
		return nil, damaged
	}
	o.all, o.boxes = make([]Object, len(sites)), make([]orb.Bound, len(sites))
	for i, shape := range t.Shapes {
		if shape == nil {
			if sites[i] < 0 || int(sites[i]) >= len(g.Sites) {
				return nil, damaged
			}
			shape = g.Sites[sites[i]].Shape
		}
		o.all[i], o.boxes[i] = Object{reasons[i], names[i], setbacks[i], shape}, geom.Bound(shape)
	}
	return o, nil
}

// A Clearance is the shortest straight line from a center, or from the rim of its plot, to the nearest object
// of one rule.
type Clearance struct {
	Object
	Distance float64
	From, To orb.Point
}

// Around measures from the rim of a disc, or from a point if the radius is 0. It returns each rule's nearest object
// within ClearanceRange. It also returns all objects whose setback may come within CloseUp.
func (o *Objects) Around(middle orb.Point, radius float64) (clearances []Clearance, near []Object) {
	type candidate struct {
		i       int
		atLeast float64
	}
	byRule, order := map[string][]candidate{}, map[string]int{}
	// These are rounded down, so that the distance to a box is never too long within ClearanceRange.
	perLat := float64(ShortestDegree)
	perLon := perLat * math.Cos(min(90, math.Abs(middle[1])+(ClearanceRange+radius)/perLat)*math.Pi/180)
	for i, box := range o.boxes {
		north := max(box.Min[1]-middle[1], middle[1]-box.Max[1], 0) * perLat
		if object := &o.all[i]; north-radius <= max(ClearanceRange, CloseUp+object.Setback) {
			east := 0.0
			if width := box.Max[0] - box.Min[0]; width <= 180 { // a wider box may cross 180°
				east = max(0, math.Abs(math.Remainder(box.Min[0]+width/2-middle[0], 360))-width/2) * perLon
			}
			atLeast := math.Sqrt(east*east+north*north) - radius
			if atLeast <= CloseUp+object.Setback {
				near = append(near, *object)
			}
			if atLeast <= ClearanceRange {
				byRule[object.Reason], order[object.Reason] = append(byRule[object.Reason], candidate{i, atLeast}), i
			}
		}
	}
	from := geo.NewIndex([]orb.Geometry{middle})
	for _, reason := range slices.SortedFunc(maps.Keys(order), func(a, b string) int { return order[a] - order[b] }) {
		best, candidates := Clearance{Distance: math.Inf(1)}, byRule[reason]
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.atLeast, b.atLeast) })
		for _, c := range candidates {
			if c.atLeast > best.Distance {
				break
			}
			if hit, ok := from.Nearest(o.all[c.i].Shape); ok && hit.Distance-radius < best.Distance {
				best = Clearance{Object: o.all[c.i], Distance: hit.Distance - radius, To: hit.From}
			}
		}
		if best.Distance <= ClearanceRange {
			best.Distance, best.From = max(0, best.Distance), geo.Along(orb.LineString{middle, best.To}, radius)
			clearances = append(clearances, best)
		}
	}
	return clearances, near
}

// A MapFeature is one thing on a base map. Its Kind is one of these:
//   - "coast": lines that have the land on their left, and go on where another ends
//   - "water": an area, or lines where the extract lacks part of its outline
//   - "river" or "main_road": lines
//   - "city", "town", "village", "suburb" or "hamlet": a point
type MapFeature struct {
	Kind, Name string
	Shape      orb.Geometry
	// Population is a settlement's, or 0 if it is not known.
	Population int
}

// Backdrop returns the base map of the region and its margin, with points 5 to 55 m apart, if the
// graph has one.
func (g *Graph) Backdrop() (features []MapFeature) {
	t := g.Optional[BackdropTable]
	if t == nil || len(t.Texts["kind"]) != len(t.Shapes) || len(t.Texts["name"]) != len(t.Shapes) {
		return nil
	}
	people := make([]int32, len(t.Shapes))
	copy(people, t.Ints["population"]) // the column is optional
	for i, shape := range t.Shapes {
		if shape != nil {
			features = append(features, MapFeature{t.Texts["kind"][i], t.Texts["name"][i], shape, int(people[i])})
		}
	}
	return features
}
