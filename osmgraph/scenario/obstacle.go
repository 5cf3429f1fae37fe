package scenario

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

// Objects are the things that one rule takes.
type Objects struct {
	Shapes *geo.List
	// Sites holds, for each object, the site that has the same shape, or -1.
	Sites []int32
	// A rule for plots that has no setback leaves out of Shapes the objects that are also sites, since plots keep clear
	// of every site anyway. LeftToSites counts those objects, and isLeft marks them by site.
	LeftToSites int
	isLeft      []bool
	// Names holds the names of the objects that have one.
	Names map[int]string
	// setbacks has one entry for each object, or a single one for all. Only an obstacle has it.
	setbacks []float64
	extended bool // some object is a line or an area
}

// Count returns the number of things that the rule takes.
func (o *Objects) Count() int { return o.Shapes.Len() + o.LeftToSites }

// Leaves reports whether the rule takes a site but leaves it out of Shapes, as LeftToSites explains.
func (o *Objects) Leaves(site int32) bool { return int(site) < len(o.isLeft) && o.isLeft[site] }

// leave marks a site as left out of Shapes. Its number must be higher than that of every site marked so far.
func (o *Objects) leave(site int32) {
	o.isLeft = append(o.isLeft, make([]bool, int(site)+1-len(o.isLeft))...)
	o.isLeft[site] = true
	o.LeftToSites++
}

// Setback returns the setback of one object.
func (o *Objects) Setback(i int) float64 { return o.setbacks[min(i, len(o.setbacks)-1)] }

func (o *Objects) add(shape orb.Geometry, site int32, name string) {
	if name != "" {
		if o.Names == nil {
			o.Names = map[int]string{}
		}
		o.Names[o.Shapes.Len()] = name
	}
	o.Shapes.Add(shape)
	o.Sites, o.extended = append(o.Sites, site), o.extended || shape.Dimensions() > 0
}

// An Obstacle keeps candidates away from the objects of one rule, each by its own setback.
type Obstacle struct {
	// Reason is the reason that is recorded for the road that the obstacle removes.
	Reason string
	Objects
	*setbackTree
	// known caches two bits for each edge of the source, or is nil. They are 0 until an answer is known. Then they say
	// that the obstacle takes none of the edge (takesNone), takes all of it (takesAll), or stays clear of it even with
	// the margin added (keepsClear).
	known []atomic.Uint32
	// margin holds the first margin that MayReachEdge was asked about, as the bits of a float64. keepsClear is valid
	// only for that margin.
	margin *atomic.Uint64
}

const (
	takesNone, takesAll, keepsClear = 1, 2, 3
	edgesInAWord                    = 16
)

// Takes returns the parts of among, which are offsets on an edge of the source, that lie within a setback. If it is
// asked about a whole edge and the answer is all or nothing, it remembers that. The scenarios that share the obstacle
// then need not search again.
func (o *Obstacle) Takes(id int32, e *osmgraph.Edge, among []geo.Interval) []geo.Interval {
	if o.known == nil || len(among) != 1 || among[0] != (geo.Interval{To: e.Length}) {
		return o.Within(e.Line, among, 0)
	}
	word, shift := &o.known[id/edgesInAWord], 2*(id%edgesInAWord)
	switch word.Load() >> shift & keepsClear {
	case takesNone, keepsClear:
		return nil
	case takesAll:
		return among
	}
	parts := o.Within(e.Line, among, 0)
	if len(parts) == 0 {
		word.Or(takesNone << shift)
	} else if slices.Equal(parts, among) {
		word.Or(takesAll << shift)
	}
	return parts
}

// MayReachEdge is MayReach for the box of an edge of the source. Like Takes, it remembers the edges that are clear.
func (o *Obstacle) MayReachEdge(id int32, box orb.Bound, margin float64) bool {
	if o.known != nil && o.margin.Load() == 0 {
		o.margin.CompareAndSwap(0, math.Float64bits(margin))
	}
	if o.known == nil || o.margin.Load() != math.Float64bits(margin) {
		return o.MayReach(box, margin)
	}
	word, bits := &o.known[id/edgesInAWord], uint32(keepsClear)<<(2*(id%edgesInAWord))
	if word.Load()&bits != bits && o.MayReach(box, margin) {
		return true
	}
	word.Or(bits)
	return false
}

// under returns the objects with the setbacks that their rule gives them. The features of the rule's file are the last
// objects, and each may have a setback of its own.
func (o Objects) under(r rule.Rule) Objects {
	o.setbacks = []float64{r.Setback}
	if slices.ContainsFunc(r.Features, func(f rule.Feature) bool { return f.Setback != nil }) {
		o.setbacks = slices.Repeat(o.setbacks, o.Shapes.Len()-len(r.Features))
		for _, f := range r.Features {
			o.setbacks = append(o.setbacks, r.SetbackOf(f))
		}
	}
	return o
}

func newObstacle(reason string, objects Objects) Obstacle {
	return Obstacle{Reason: reason, Objects: objects, setbackTree: newSetbackTree(objects.Shapes, objects.setbacks)}
}

// TakesUpRoad is false if all the objects are points with no setback.
func (o *Obstacle) TakesUpRoad() bool { return o.greatest > 0 || o.extended }

// A setbackTree indexes shapes whose setbacks may differ. Mostly they are all equal, and the tree is one node.
// Otherwise a node decides for the points within its least setback and for those beyond its greatest, and asks its two
// halves about the points in between. The halves are built when they are first needed.
type setbackTree struct {
	// Index has the shapes under their positions in the list. It is built on its first use, which comes after
	// the steps of an ingest that take the most memory.
	Index           func() *geo.Index
	least, greatest float64
	halves          func() [2]*setbackTree
}

// newSetbackTree takes a setback for each shape, or a single one for all.
func newSetbackTree(shapes *geo.List, setbacks []float64) *setbackTree {
	t := &setbackTree{Index: sync.OnceValue(shapes.Index), least: slices.Min(setbacks), greatest: slices.Max(setbacks)}
	if t.least == t.greatest {
		return t
	}
	t.halves = sync.OnceValue(func() [2]*setbackTree {
		// Equal setbacks stay together. The median goes into the lower half, unless it is the greatest setback, since
		// the upper half would then be empty.
		median := slices.Sorted(slices.Values(setbacks))[len(setbacks)/2]
		halfShapes := [2]*geo.List{{}, {}}
		var halfSetbacks [2][]float64
		for i, setback := range setbacks {
			half := 0
			if setback > median || setback == t.greatest {
				half = 1
			}
			halfShapes[half].Add(shapes.At(i))
			halfSetbacks[half] = append(halfSetbacks[half], setback)
		}
		return [2]*setbackTree{newSetbackTree(halfShapes[0], halfSetbacks[0]), newSetbackTree(halfShapes[1], halfSetbacks[1])}
	})
	return t
}

// Greatest returns the greatest setback.
func (t *setbackTree) Greatest() float64 { return t.greatest }

// Uniform reports whether all setbacks are equal.
func (t *setbackTree) Uniform() bool { return t.halves == nil }

// MayReach reports false only if all of a box is clear of every setback, widened by a margin.
func (t *setbackTree) MayReach(box orb.Bound, margin float64) bool {
	return t.Index().MayReach(box, t.greatest+margin)
}

// Within returns the parts of among, which are offsets on a line, that lie within some shape's
// setback, widened by a margin.
func (t *setbackTree) Within(line orb.LineString, among []geo.Interval, margin float64) []geo.Interval {
	possible := t.Index().Within(line, among, t.greatest+margin)
	if t.Uniform() || len(possible) == 0 {
		return possible
	}
	unsure := geo.Subtract(possible, t.Index().Within(line, possible, t.least+margin))
	for i := 0; i < 2 && len(unsure) > 0; i++ {
		unsure = geo.Subtract(unsure, t.halves()[i].Within(line, unsure, margin))
	}
	return geo.Subtract(possible, unsure)
}
