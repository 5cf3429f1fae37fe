package rule

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"outskirts/osmgraph"
)

// A Passage says how a way or a node treats a truck. A greater value is worse.
type Passage uint8

const (
	// Open lets the truck pass.
	Open Passage = iota
	// Shut keeps the truck out by a ban or a barrier, which the owner could lift.
	Shut
	// Unfit means that the truck is too large or too heavy, or that the surface is too rough.
	Unfit
	// WrongWay is against a one-way rule.
	WrongWay
)

// Passages say how a way treats a truck that drives along it, and one that drives against it.
type Passages struct{ Forward, Backward Passage }

// Best returns the better of the two, which is never [WrongWay].
func (p Passages) Best() Passage { return min(p.Forward, p.Backward) }

// Oneway returns the only direction that is open. If both are or neither is, it returns BothWays.
func (p Passages) Oneway() osmgraph.Direction {
	switch {
	case p.Forward == Open && p.Backward != Open:
		return osmgraph.Forward
	case p.Backward == Open && p.Forward != Open:
		return osmgraph.Backward
	}
	return osmgraph.BothWays
}

// WithoutOneway returns the passages as if there were no one-way rule: the forbidden direction gets the passage of the
// allowed one.
func (p Passages) WithoutOneway() Passages {
	if max(p.Forward, p.Backward) == WrongWay {
		return Passages{p.Best(), p.Best()}
	}
	return p
}

// A dimension is a measure of a truck, with the tags that limit it.
type dimension struct {
	of    func(*osmgraph.Truck) float64
	units map[string]float64
	// names are its names in the condition of a ":conditional" tag.
	names []string
	// maxima are the keys that limit the dimension. Each key also has a form that ends in ":hgv", which replaces it,
	// and a form that ends in ":goods", which applies in addition to it.
	maxima []string
	// restrictor is the barrier that limits it, if there is one.
	restrictor string
}

var dimensions = []dimension{
	{
		of: func(t *osmgraph.Truck) float64 { return t.Weight }, units: tonnes, names: []string{"weight", "weightrating"},
		maxima: []string{"maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating", "hgv:maxweight"},
	},
	{
		of: func(t *osmgraph.Truck) float64 { return t.Height }, units: metres, names: []string{"height"},
		maxima: []string{"maxheight", "maxheight:physical", "maxheight:legal"}, restrictor: "height_restrictor",
	},
	{
		of: func(t *osmgraph.Truck) float64 { return t.Width }, units: metres, names: []string{"width"},
		maxima: []string{"maxwidth", "maxwidth:physical"}, restrictor: "width_restrictor",
	},
}

// roughSurfaces are the tags of ways that only off-road vehicles can use, or no vehicle at all.
var roughSurfaces = Tags{
	"smoothness": {"horrible", "very_horrible", "impassable"},
	"impassable": {"yes"}, "status": {"impassable"}, "4wd_only": {"yes"},
}

// maximumKeys are all the forms of the dimensions' maxima.
var maximumKeys = func() map[string]bool {
	keys := map[string]bool{}
	for _, d := range dimensions {
		for _, key := range d.maxima {
			for _, form := range withDirections([]string{key, key + ":hgv", key + ":goods"}) {
				keys[form] = true
			}
		}
	}
	return keys
}()

// conditionalKeys are the access keys whose value may depend on a truck's size.
var conditionalKeys = func() (keys []string) {
	for _, key := range withDirections(modeKeys) {
		keys = append(keys, key+conditional)
	}
	return keys
}()

// truckKeys returns the keys that TruckOnWay and TruckAtNode read, besides accessKeys.
func truckKeys() []string {
	return slices.Concat(barrierKeys, conditionalKeys, slices.Collect(maps.Keys(roughSurfaces)), slices.Collect(maps.Keys(maximumKeys)))
}

// HasBarrierOrMaximum is a quick test of whether an object has a barrier tag, or a tag that limits a truck's size or
// weight.
func HasBarrierOrMaximum(tags osm.Tags) bool {
	return slices.ContainsFunc(tags, func(tag osm.Tag) bool {
		return tag.Key == "barrier" || strings.Contains(tag.Key, "max") && maximumKeys[tag.Key]
	})
}

// MayStopSomeTruck reports false only if a node is open to trucks of every size.
func MayStopSomeTruck(tags osm.Tags) bool {
	largest, _ := TruckAtNode(&osmgraph.Truck{Weight: math.MaxFloat64, Height: math.MaxFloat64, Width: math.MaxFloat64}, tags)
	return largest != Open || slices.ContainsFunc(conditionalKeys, tags.HasTag)
}

// TruckOnWay says how a way treats a truck. If t is nil, only one-way rules apply. It also returns the tags whose value
// could not be read. Such a tag never closes the way.
func TruckOnWay(t *osmgraph.Truck, tags osm.Tags) (p Passages, unreadable []osm.Tag) {
	meant := directionsOf(tags)
	going := func(d direction) Passage {
		switch {
		case !slices.Contains(meant, d):
			return WrongWay
		case t == nil:
			return Open
		}
		return passage(t, tags, d, wayStops, &unreadable)
	}
	p = Passages{going(forward), going(backward)}
	return p, unreadable
}

// TruckAtNode says how a node treats a truck. A node has no direction of its own, so the worse of the two directions
// counts. It also returns the tags whose value could not be read.
func TruckAtNode(t *osmgraph.Truck, tags osm.Tags) (p Passage, unreadable []osm.Tag) {
	for _, d := range bothDirections {
		p = max(p, passage(t, tags, d, barrierStops, &unreadable))
	}
	return p, unreadable
}

func wayStops(tags osm.Tags) bool {
	open, _ := truckAccess(tags)
	return !open
}

// passage says how an object treats a truck that drives in one direction. It adds to the unreadable tags.
func passage(t *osmgraph.Truck, tags osm.Tags, d direction, stops func(osm.Tags) bool, unreadable *[]osm.Tag) Passage {
	tooLarge := HasBarrierOrMaximum(tags) && !fits(t, facing(tags, d), unreadable)
	switch {
	case tooLarge || roughSurfaces.match(tags):
		return Unfit
	case stops(facing(forSize(t, tags), d)):
		return Shut
	}
	return Open
}

// fits reports whether a truck is within all the limits on size and weight that the tags give.
func fits(t *osmgraph.Truck, tags osm.Tags, unreadable *[]osm.Tag) bool {
	fits := true
	for _, d := range dimensions {
		if size := d.of(t); size > 0 && d.limit(tags, unreadable) < size*(1-1e-9) {
			fits = false
		}
	}
	return fits
}

// limit returns the least of a dimension's maxima, or +Inf. It returns 0 where the tags say that there is a low
// limit, but give no figure for it.
func (d *dimension) limit(tags osm.Tags, unreadable *[]osm.Tag) float64 {
	least, stated, low := math.Inf(1), false, false
	read := func(key string) bool {
		tag := osm.Tag{Key: key, Value: tags.Find(key)}
		if tag.Value == "" || tag.Value == "below_default" {
			low = low || tag.Value != ""
			return false
		}
		most, ok := readLimit(tag.Value, d.units)
		if !ok && !slices.Contains(*unreadable, tag) {
			*unreadable = append(*unreadable, tag)
		}
		least, stated = min(least, most), stated || ok
		return ok
	}
	for _, key := range d.maxima {
		if !read(key + ":hgv") {
			read(key)
			read(key + ":goods")
		}
	}
	if !stated && (low || d.restrictor != "" && hasValue(tags.Find("barrier"), d.restrictor)) {
		return 0
	}
	return least
}

const conditional = ":conditional"

var (
	clause     = regexp.MustCompile(`([a-z_]+) *@ *(?:\(([^)]*)\)|([^;]*))`)
	comparison = regexp.MustCompile(`^ *([a-z]+) *([<>]=?) *(.+)$`)
)

// forSize applies each ":conditional" tag whose condition depends only on the truck's size or weight, such as
// hgv:conditional="no @ (weight>7.5)", and returns the resulting tags. If several clauses of a tag hold, the last
// decides.
func forSize(t *osmgraph.Truck, tags osm.Tags) osm.Tags {
	return override(tags, conditional, func(text string) (value string, found bool) {
		for _, match := range clause.FindAllStringSubmatch(strings.ToLower(text), -1) {
			conditions := strings.Split(match[2]+match[3], " and ")
			if !slices.ContainsFunc(conditions, func(condition string) bool { return !meets(t, condition) }) {
				value, found = match[1], true
			}
		}
		return value, found
	})
}

// meets reports whether a condition is a comparison of size that is true of a truck.
func meets(t *osmgraph.Truck, condition string) bool {
	match := comparison.FindStringSubmatch(condition)
	for _, d := range dimensions {
		if size := d.of(t); match != nil && size > 0 && slices.Contains(d.names, match[1]) {
			bound, ok := readLimit(match[3], d.units)
			if size == bound {
				return strings.HasSuffix(match[2], "=")
			}
			return ok && (size > bound) == strings.HasPrefix(match[2], ">")
		}
	}
	return false
}
