package osmgraph_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// This file is the brute force for haul. It knows a town's segments and the manual's definitions, and nothing of
// the product's graphs.

// A haulTown is a random town with main roads, one-way roads, roads that are closed to the truck, and demand.
type haulTown struct {
	*town
	demand []townSite
	amount []float64
	// by is the figure of a trip that routes make least.
	by int
	// lanes has a row for each segment, and best holds the best trip from each node to each.
	lanes []lane
	best  [][]trip
	// toMain and fromMain hold the metres between each node and the nearest main road.
	toMain, fromMain []float64
}

// A trip holds metres and minutes.
type trip [2]float64

const metres, minutes = 0, 1

var never = trip{math.Inf(1), math.Inf(1)}

func (a trip) plus(b trip) trip     { return trip{a[0] + b[0], a[1] + b[1]} }
func (a trip) times(f float64) trip { return trip{a[0] * f, a[1] * f} }

func driven(length, kmh float64) trip { return trip{length, length / kmh * 60 / 1000} }

// A lane is a segment as the truck sees it.
type lane struct {
	whole             trip
	forward, backward bool
	main              bool
	network           int
}

func (s segment) closed() bool { return strings.Contains(s.tags, "maxweight") }

// speeds lists the kinds of road whose speed in km/h is not a tertiary road's 40.
var speeds = map[string]float64{
	"highway=motorway": 80, "highway=residential": 25, "highway=secondary": 50, "highway=secondary,oneway=-1,maxspeed=45": 45,
	"highway=residential,maxspeed=50": 25, tertiary + ",maxspeed=20": 20, tertiary + ",oneway=yes,maxspeed=20 mph": 32.18688,
}

// newHaulTown returns a town with a number of demand points. by is metres or minutes.
func newHaulTown(r *rand.Rand, points, by int, oneway bool) *haulTown {
	w := &haulTown{by: by, town: newTown(r,
		tertiary+",maxweight=7.5", "highway=secondary", "highway=secondary,oneway=-1,maxspeed=45", "highway=residential,maxspeed=50",
		tertiary+",maxspeed=20", tertiary+",maxspeed=walk", tertiary+",oneway=yes,maxspeed=20 mph", tertiary+",oneway=-1", tertiary+",oneway=yes")}
	w.rules.Roads.Highway, w.rules.Roads.Main = append(w.rules.Roads.Highway, "secondary"), []string{"secondary", "motorway"}
	w.rules.Truck, w.rules.Measured, w.rules.Roads.Oneway = &osmgraph.Truck{Weight: 26}, toMainRoad, oneway
	w.rules.Haul = &rule.Haul{
		From: rule.Origin{UserFile: rule.UserFile{File: "demand.csv"}}, MinServed: 0.3,
		Scope: []string{rule.WholeSource, "region"}[r.IntN(2)], By: []string{rule.ByDistance, rule.ByTime}[by],
	}
	for _, s := range w.segments {
		w.lanes = append(w.lanes, lane{
			whole:    driven(w.length(s), cmp.Or(speeds[s.tags], 40)),
			forward:  !s.closed() && (!oneway || !strings.Contains(s.tags, "oneway=-1")),
			backward: !s.closed() && (!oneway || !strings.Contains(s.tags, "oneway=yes") && s.tags != "highway=motorway"),
			main:     strings.Contains(s.tags, "secondary") || strings.Contains(s.tags, "motorway"),
		})
	}
	w.best, w.toMain = w.floyd(by), slices.Repeat([]float64{math.Inf(1)}, len(w.nodes))
	w.fromMain = slices.Clone(w.toMain)
	shortest := w.floyd(metres)
	for i, s := range w.segments {
		w.lanes[i].network = w.network(i)
		for v := 0; v < len(w.nodes) && w.lanes[i].main; v++ {
			w.toMain[v] = min(w.toMain[v], shortest[v][s.a][metres], shortest[v][s.b][metres])
			w.fromMain[v] = min(w.fromMain[v], shortest[s.a][v][metres], shortest[s.b][v][metres])
		}
	}
	island := w.islands()
	open, usable := w.only(func(i int) bool { return !w.segments[i].closed() }), w.usable()
	for len(w.demand) < points {
		far := townSite{at: w.snap(townSize*r.Float64(), townSize*r.Float64()), gap: math.Inf(1)}
		// The hand-drawn maps test the demand that lies nearer to another island.
		if d := usable.join(far); island[w.segments[d.segment].a] == island[w.segments[open.join(far).segment].a] {
			w.demand, w.amount = append(w.demand, d), append(w.amount, 1+9*r.Float64())
			w.rules.Haul.Demand = append(w.rules.Haul.Demand, rule.Demand{Geometry: w.at(d.at[0], d.at[1]), Amount: w.amount[len(w.amount)-1]})
		}
	}
	return w
}

// floyd runs Floyd and Warshall's algorithm.
func (w *haulTown) floyd(by int) (best [][]trip) {
	for v := range w.nodes {
		best = append(best, slices.Repeat([]trip{never}, len(w.nodes)))
		best[v][v] = trip{}
	}
	for i, s := range w.segments {
		if w.lanes[i].forward {
			best[s.a][s.b] = w.lanes[i].whole
		}
		if w.lanes[i].backward {
			best[s.b][s.a] = w.lanes[i].whole
		}
	}
	for via, onward := range slices.Backward(best) { // the bends come first, which keeps the table sparse
		for _, from := range best {
			for to := 0; to < len(from) && from[via] != never; to++ {
				if from[via][by]+onward[to][by] < from[to][by] {
					from[to] = from[via].plus(onward[to])
				}
			}
		}
	}
	return best
}

// islands gives each node the lowest node that open roads link it to, whatever their direction.
func (w *haulTown) islands() (island []int) {
	for v := range w.nodes {
		island = append(island, v)
	}
	for before := []int(nil); !slices.Equal(before, island); {
		before = slices.Clone(island)
		for _, s := range w.segments {
			if low := min(island[s.a], island[s.b]); !s.closed() {
				island[s.a], island[s.b] = low, low
			}
		}
	}
	return island
}

// network returns the lowest node that a truck can drive to from a segment, and back to its other end. It is -1 if
// there is none.
func (w *haulTown) network(i int) int {
	s := w.segments[i]
	for v := range w.nodes {
		if !s.closed() && w.best[s.a][v] != never && w.best[s.b][v] != never && w.best[v][s.a] != never && w.best[v][s.b] != never {
			return v
		}
	}
	return -1
}

// only returns the town in which only some of the segments can be joined.
func (w *haulTown) only(keep func(segment int) bool) *town {
	part := &town{nodes: w.nodes, segments: slices.Clone(w.segments)}
	for i := range part.segments {
		part.segments[i].joinable = part.segments[i].joinable && keep(i)
	}
	return part
}

// usable returns the town with the networks that lead out: on each island those with a main road, or else the one with the
// most road for candidates, or else the longest.
func (w *haulTown) usable() *town {
	island, hasMain, size := w.islands(), map[int]bool{}, map[int]float64{}
	for i, s := range w.segments {
		if n := w.lanes[i].network; n >= 0 {
			hasMain[n] = hasMain[n] || w.lanes[i].main
			if size[n] += w.length(s); s.candidate {
				size[n] += 1e6 * w.length(s)
			}
		}
	}
	return w.only(func(i int) bool {
		n := w.lanes[i].network
		for other := range size {
			if n < 0 || !hasMain[n] && island[other] == island[n] && (hasMain[other] || size[other] > size[n]) {
				return false
			}
		}
		return true
	})
}

// A spot lies a fraction along a segment.
type spot struct {
	segment  int
	fraction float64
}

// A stage is the trip between a spot and an end of its segment.
type stage struct {
	node int
	trip
}

// along returns the trip from one fraction of a segment to another, without leaving it.
func (l *lane) along(from, to float64) trip {
	if to > from && !l.forward || to < from && !l.backward {
		return never
	}
	return l.whole.times(math.Abs(to - from))
}

// stages returns the trips from a spot to its segment's ends, and from those to the spot.
func (w *haulTown) stages(p spot) (out, in [2]stage) {
	s, l := &w.segments[p.segment], &w.lanes[p.segment]
	return [2]stage{{s.a, l.along(p.fraction, 0)}, {s.b, l.along(p.fraction, 1)}}, [2]stage{{s.a, l.along(0, p.fraction)}, {s.b, l.along(1, p.fraction)}}
}

// tie is how much two trips may differ and count as equal, so that the other figure chooses between them.
var tie = driven(0.01, 40)

func (w *haulTown) drive(from, to spot) trip {
	best := never
	if from.segment == to.segment {
		best = w.lanes[from.segment].along(from.fraction, to.fraction)
	}
	out, _ := w.stages(from)
	_, in := w.stages(to)
	for _, first := range out {
		for _, last := range in {
			middle := &w.best[first.node][last.node]
			if gain := best[w.by] - (first.trip[w.by] + middle[w.by] + last.trip[w.by]); gain > tie[w.by] {
				best = first.plus(*middle).plus(last.trip)
			} else if gain > -tie[w.by] {
				t := first.plus(*middle).plus(last.trip)
				best = trip{min(best[0], t[0]), min(best[1], t[1])}
			}
		}
	}
	return best
}

// haul is the mean of the way there and the way back, with the gap at 15 km/h.
func (w *haulTown) haul(d townSite, p spot) trip {
	join := spot{d.segment, d.fraction}
	return w.drive(join, p).plus(w.drive(p, join)).times(0.5).plus(driven(d.gap, 15))
}

// mainRoad returns the metres from a spot to the nearest main road, and from the nearest one to the spot.
func (w *haulTown) mainRoad(p spot) (to, from float64) {
	if w.lanes[p.segment].main {
		return 0, 0
	}
	out, in := w.stages(p)
	return min(out[0].trip[metres]+w.toMain[out[0].node], out[1].trip[metres]+w.toMain[out[1].node]),
		min(in[0].trip[metres]+w.fromMain[in[0].node], in[1].trip[metres]+w.fromMain[in[1].node])
}

// A sample holds the figures of a spot, by their definitions.
type sample struct {
	score, served, toMain float64
	mean, longest         trip
}

// measure measures a spot, for the demand that counts.
func (w *haulTown) measure(p spot, counts func(at [2]float64) bool) (got sample) {
	to, from := w.mainRoad(p)
	total, served := 0.0, 0.0
	for i, d := range w.demand {
		if !counts(d.at) {
			continue
		}
		total += w.amount[i]
		if t := w.haul(d, p); t != never {
			served, got.mean = served+w.amount[i], got.mean.plus(t.times(w.amount[i]))
			got.longest = trip{max(got.longest[0], t[0]), max(got.longest[1], t[1])}
		}
	}
	if got.mean, got.served, got.toMain = got.mean.times(1/served), served/total, (to+from)/2; served == 0 {
		got.mean, got.longest = never, never
	}
	return got
}

func everywhere([2]float64) bool { return true }

// spotAt returns the spot at a position on an open road. Within 2 cm of a node, or of where demand joins, it is that point.
func (w *haulTown) spotAt(t *testing.T, position orb.Point) spot {
	t.Helper()
	x, y := w.xy(position)
	on := w.only(func(i int) bool { return !w.segments[i].closed() }).join(townSite{at: [2]float64{x, y}, gap: math.Inf(1)})
	if on.gap > 0.05 {
		t.Fatalf("%g, %g is %g m from a road", x, y, on.gap)
	}
	for _, d := range append([]townSite{{segment: on.segment}, {segment: on.segment, fraction: 1}}, w.demand...) {
		if d.segment == on.segment && math.Abs(d.fraction-on.fraction)*w.lanes[d.segment].whole[metres] < 0.02 {
			return spot{d.segment, d.fraction}
		}
	}
	return spot{on.segment, on.fraction}
}

// agrees checks a place's figures against the definitions.
func agrees(t *testing.T, got []measure.Figure, want sample) {
	t.Helper()
	const moment = tolerance / 100
	for name, c := range map[string][2]float64{
		"haul_mean_m": {want.mean[metres], tolerance}, "haul_longest_m": {want.longest[metres], tolerance}, "main_road_m": {want.toMain, tolerance},
		"haul_mean_min": {want.mean[minutes], moment}, "haul_longest_min": {want.longest[minutes], moment}, "served_share": {want.served, 1e-9},
	} {
		if value := figureAmong(t, got, name); value != c[0] {
			within(t, name, value, c[0], c[1])
		}
	}
}

// drives checks that a route is a shortest legal way from a spot to a main road.
func (w *haulTown) drives(t *testing.T, route orb.LineString, from spot) {
	t.Helper()
	want, _ := w.mainRoad(from)
	if none := want < osmgraph.Accuracy || math.IsInf(want, 1); none || route == nil {
		if none != (route == nil) {
			t.Errorf("the main road is %g m away, and the route is %v", want, route)
		}
		return
	}
	var path [][2]float64
	for _, p := range route {
		x, y := w.xy(p)
		path = append(path, [2]float64{x, y})
	}
	within(t, "the distance from the center to its route", apart(path[0], w.along(w.segments[from.segment], from.fraction)), 0, tolerance)
	length := 0.0
	for k, q := range path[1:] {
		p, legal := path[k], false
		for i, s := range w.segments {
			a, b := w.nodes[s.a], w.nodes[s.b]
			begins := func(at [2]float64) bool { return apart(p, at) < tolerance || k == 0 && i == from.segment }
			legal = legal || w.lanes[i].forward && begins(a) && apart(q, b) < tolerance || w.lanes[i].backward && begins(b) && apart(q, a) < tolerance
		}
		if length += apart(p, q); !legal && apart(p, q) > tolerance {
			t.Errorf("no truck may drive from %v to %v", p, q)
		}
	}
	within(t, "the route's length", length, want, tolerance)
	if end := slices.IndexFunc(w.nodes, func(p [2]float64) bool { return apart(p, path[len(path)-1]) < tolerance }); end < 0 || w.toMain[end] > 0 {
		t.Errorf("the route ends at %v, on no main road", path[len(path)-1])
	}
}
