package travel

import (
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// A Region holds all that the haul to one region's candidates depends on. It is safe for concurrent use.
type Region struct {
	Routes
	graph     *osmgraph.Graph
	hierarchy *hierarchy
	// edges has a row for each edge of the graph. The vertices are -1 where haul is not measured.
	edges  roadTable
	demand demandTable

	toDemand func() []int32 // the wanted vertices of a pass that finds the costs of all demand
	passes   work.Pool[*pass]

	// means caches the latest result of Means, which covers the edges in meanEdges.
	means        *Means
	meanEdges    []int32
	findingMeans sync.Mutex
	// ends caches the latest result of endCostsOf.
	ends        *endCosts
	findingEnds sync.Mutex
	// measured holds the Figures of each measurement so far. The searches for several goals meet the same points.
	measured sync.Map
}

// A roadTable holds the hierarchy's vertices at the ends of some edges, and how trucks drive them. The pace is
// in minutes a metre.
type roadTable struct {
	u, v, oneway []int32
	pace         []float64
}

// A demandTable has a row for each demand point, with the road that it joins. docs/formats.md describes its columns.
type demandTable struct {
	roadTable
	edge, network         []int32
	toU, toV, gap, amount []float64
	shapes                []orb.Geometry
}

func newRegion(g *osmgraph.Graph, h *hierarchy, routes Routes) *Region {
	r := &Region{Routes: routes, graph: g, hierarchy: h}
	r.passes.New = h.newPass
	r.toDemand = sync.OnceValue(func() []int32 {
		return h.descent(slices.DeleteFunc(slices.Concat(r.demand.u, r.demand.v), func(v int32) bool { return v < 0 }))
	})
	return r
}

// A stop is a point of a road. Its edge is the graph's, or -1 if the graph lacks that road.
type stop struct {
	edge, u, v     int32
	toU, toV, pace float64
	way            osmgraph.Direction
}

func (t *roadTable) stop(row int, edge int32, toU, toV float64) stop {
	return stop{edge, t.u[row], t.v[row], toU, toV, t.pace[row], osmgraph.Direction(t.oneway[row])}
}

func (r *Region) stopAt(at osmgraph.Point) stop {
	return r.edges.stop(int(at.Edge), at.Edge, at.Offset, max(0, r.graph.Edges[at.Edge].Length-at.Offset))
}

func (r *Region) stopOf(row int) stop {
	t := &r.demand
	return t.stop(row, t.edge[row], t.toU[row], t.toV[row])
}

// along returns the way there and the way back from a stop to the point that lies some metres from it towards the end of
// its edge, or towards the start if they are negative.
func (r *Region) along(s *stop, metres float64) (out, home cost) {
	way := s.way
	if math.Abs(metres) <= samePlace {
		way = osmgraph.BothWays
	} else if metres < 0 {
		way = -way
	}
	return bothWays(r.over(math.Abs(metres), s.pace), way)
}

// endsOf returns the arcs from a stop to the ends of its edge.
func (r *Region) endsOf(s *stop) []arc {
	toU, fromU := r.along(s, -s.toU)
	toV, fromV := r.along(s, s.toV)
	return []arc{{s.u, [2]cost{toU, fromU}}, {s.v, [2]cost{toV, fromV}}}
}

// passFrom runs a pass from a stop.
func (r *Region) passFrom(p *pass, s stop, wanted []int32) { p.run(wanted, r.endsOf(&s)...) }

// between returns the mean of the way there and the way back between two stops. The passes must have been run from the
// stop from, and together they must cover both ends of its edge.
func (r *Region) between(from, to *stop, passes ...*pass) cost {
	toU, fromU := r.along(to, -to.toU)
	toV, fromV := r.along(to, to.toV)
	out, home := noWay, noWay
	if from.edge == to.edge {
		out, home = r.along(from, to.toU-from.toU)
	}
	for _, p := range passes {
		atU, atV := &p.cost[to.u], &p.cost[to.v]
		out = better(out, better(atU[there].plus(fromU), atV[there].plus(fromV)))
		home = better(home, better(atU[back].plus(toU), atV[back].plus(toV)))
	}
	return out.plus(home).times(0.5)
}

// better is like least, for two ways to a point inside an edge. A center often lies just where the two tie, at the far
// point of a loop. So if the first figures differ by no more than rounding could explain, the second figure decides.
func better(c, d cost) cost {
	const rounding = 1e-6
	if math.Abs(c.first-d.first) <= rounding {
		return cost{min(c.first, d.first), min(c.second, d.second)}
	}
	return least(c, d)
}

// Figures describe the haul to one point. Mean and Longest are +Inf if no demand can reach it. The longest haul in
// metres and that in minutes need not come from the same demand.
type Figures struct {
	Mean, Longest Trip
	// Served is the share of the demand that can reach the point.
	Served float64

	farthest [2]int // the rows of the demand with the highest first and second cost
}

// A tally adds up the haul to one point.
type tally struct {
	sum, longest cost
	served       float64
	farthest     [2]int
}

// add counts an amount of demand with its haul. own is the haul of the row's own point, and counts for the longest
// haul. It differs from haul if that point stands for a group.
func (t *tally) add(row int, amount float64, haul, own cost) {
	if math.IsInf(haul.first, 1) {
		return
	}
	t.served, t.sum = t.served+amount, t.sum.plus(haul.times(amount))
	if own.first >= t.longest.first {
		t.longest.first, t.farthest[0] = own.first, row
	}
	if own.second >= t.longest.second {
		t.longest.second, t.farthest[1] = own.second, row
	}
}

func (r *Region) figuresOf(t tally, total float64) Figures {
	if t.served == 0 {
		return Figures{Mean: Unserved, Longest: Unserved}
	}
	return Figures{r.tripOf(cost{t.sum.first / t.served, t.sum.second / t.served}), r.tripOf(t.longest), min(1, t.served/total), t.farthest}
}

// Measure finds the exact haul to a point. It runs a pass through each end of the point's edge, so that [better] can
// choose between the two.
func (r *Region) Measure(at osmgraph.Point) Figures { return r.measure(at, 1) }

// measureOnce is like Measure, but runs one pass instead of two. Where two routes tie, it may give the second figure of
// either.
func (r *Region) measureOnce(at osmgraph.Point) Figures { return r.measure(at, 2) }

// Mean returns the exact mean haul to a point, in the unit that the routes minimise.
func (r *Region) Mean(at osmgraph.Point) float64 { return r.Cost(r.Measure(at).Mean) }

type measurement struct {
	at          osmgraph.Point
	endsInAPass int
}

func (r *Region) measure(at osmgraph.Point, endsInAPass int) Figures {
	if known, found := r.measured.Load(measurement{at, endsInAPass}); found {
		return known.(Figures)
	}
	total, sums := 0.0, tally{}
	for _, amount := range r.demand.amount {
		total += amount
	}
	r.visitDemand(at, endsInAPass, func(row int, haul cost) { sums.add(row, r.demand.amount[row], haul, haul) })
	figures := r.figuresOf(sums, total)
	r.measured.Store(measurement{at, endsInAPass}, figures)
	return figures
}

// Trips returns the haul between each point of demand and a place that joins the roads from gap metres away.
func (r *Region) Trips(at osmgraph.Point, gap float64) []Trip {
	trips := slices.Repeat([]Trip{Unserved}, len(r.demand.amount))
	r.visitDemand(at, 1, func(row int, haul cost) { trips[row] = r.tripOf(haul.plus(r.over(gap, gapPace))) })
	return trips
}

// Amounts returns the amount of each point of demand.
func (r *Region) Amounts() []float64 { return r.demand.amount }

// Position returns where the demand in a row lies.
func (r *Region) Position(row int) orb.Point { return r.demand.shapes[row].(orb.Point) }

// visitDemand visits the demand with its haul to a point. It may skip what cannot reach the point.
func (r *Region) visitDemand(at osmgraph.Point, endsInAPass int, visit func(row int, haul cost)) {
	from := r.stopAt(at)
	if from.u < 0 {
		return
	}
	var passes []*pass
	for ends := range slices.Chunk(r.endsOf(&from), endsInAPass) {
		p := r.passes.Get()
		p.run(r.toDemand(), ends...)
		passes = append(passes, p)
	}
	for row, u := range r.demand.u {
		if u >= 0 {
			to := r.stopOf(row)
			visit(row, r.between(&from, &to, passes...).plus(r.over(r.demand.gap[row], gapPace)))
		}
	}
	for _, p := range passes {
		r.passes.Put(p)
	}
}

// tents returns the first cost between a stop and the points of an edge. firstAt gives the first costs between the stop
// and a vertex. The result is one tent, or two if the stop lies inside this very edge, or none if no road leads there.
// It shares memory with scratch.
func (r *Region) tents(firstAt func(vertex int32) firsts, from *stop, edge int32, scratch *[2]Tent) []Tent {
	atU, atV, length := firstAt(r.edges.u[edge]), firstAt(r.edges.v[edge]), r.graph.Edges[edge].Length
	if math.IsInf(atU.there, 1) {
		return nil
	}
	rate, way := r.over(1, r.edges.pace[edge]).first, osmgraph.Direction(r.edges.oneway[edge])
	if from.edge != edge || min(from.toU, from.toV) <= samePlace {
		scratch[0] = tentOf(0, length, rate, way, atU, atV)
		return scratch[:1]
	}
	*scratch = [2]Tent{tentOf(0, from.toU, rate, way, atU, firsts{}), tentOf(from.toU, length, rate, way, firsts{}, atV)}
	return scratch[:]
}

// firstAt returns the first cost of a vertex, there and back.
func (p *pass) firstAt(v int32) firsts {
	return firsts{p.cost[v][there].first, p.cost[v][back].first}
}

// descentTo returns the wanted vertices for a pass that is to find the costs along some edges.
func (r *Region) descentTo(edges []int32) []int32 {
	ends := make([]int32, 0, 2*len(edges))
	for _, e := range edges {
		ends = append(ends, r.edges.u[e], r.edges.v[e])
	}
	return r.hierarchy.descent(ends)
}

// measuredAmong returns the edges that have a candidate among the spans, and on which haul is measured.
// The spans must be sorted by edge.
func (r *Region) measuredAmong(spans []osmgraph.Span) (edges []int32) {
	for _, s := range spans {
		if s.RemovedBy == "" && r.edges.u[s.Edge] >= 0 {
			edges = append(edges, s.Edge)
		}
	}
	return slices.Compact(edges)
}

// arriving returns the rows of the demand that can reach some candidate.
func (r *Region) arriving() []int {
	rows := make([]int, 0, len(r.demand.u))
	for i, u := range r.demand.u {
		if u >= 0 && r.demand.amount[i] > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}
