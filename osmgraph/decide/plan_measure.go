package decide

import (
	"math"
	"slices"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
)

// A service says which facility each point of demand goes to, and with what haul. The facility is -1 if none
// serves it. The existing facilities are numbered first.
type service struct {
	facility []int
	haul     []travel.Trip
}

// offer gives the facility with this number each point of demand whose haul to it is less than its haul so far.
func (s *service) offer(haul *travel.Region, number int, trips []travel.Trip) {
	const rounding = 1e-9
	for row, trip := range trips {
		if haul.Cost(trip) < haul.Cost(s.haul[row])-rounding {
			s.facility[row], s.haul[row] = number, trip
		}
	}
}

// A load adds up some demand with its haul.
type load struct {
	amount       float64
	sum, longest travel.Trip
}

func (l *load) add(amount float64, t travel.Trip) {
	l.amount, l.sum = l.amount+amount, travel.Trip{Metres: l.sum.Metres + amount*t.Metres, Minutes: l.sum.Minutes + amount*t.Minutes}
	l.longest = travel.Trip{Metres: max(l.longest.Metres, t.Metres), Minutes: max(l.longest.Minutes, t.Minutes)}
}

func (l load) figures() (mean, longest travel.Trip) {
	if l.amount == 0 {
		return travel.Unserved, travel.Unserved
	}
	return travel.Trip{Metres: l.sum.Metres / l.amount, Minutes: l.sum.Minutes / l.amount}, l.longest
}

// A choice is a set of new facilities with its figures. The figures are measured to every point of demand, and are not
// taken from the table that the facilities were chosen from.
type choice struct {
	PlanFigures
	service
	at    []osmgraph.Point
	loads []load // by facility
	// total is the sum that the search minimised. gap is the share by which another choice could be better.
	total, gap float64
}

// measure returns the choice that has a new facility at each of the points. It leaves out any point that no demand
// would go to.
func (p *planner) measure(points []osmgraph.Point) *choice {
	c := &choice{at: points, service: service{slices.Clone(p.today.facility), slices.Clone(p.today.haul)}, loads: make([]load, len(p.existing)+len(points))}
	for i, at := range points {
		c.offer(p.haul, len(p.existing)+i, p.tripsTo(at, 2*len(points)))
	}
	var all load
	total := 0.0
	for row, amount := range p.haul.Amounts() {
		if total += amount; c.facility[row] < 0 {
			continue
		}
		all.add(amount, c.haul[row])
		c.loads[c.facility[row]].add(amount, c.haul[row])
		if p.within > 0 && p.haul.Cost(c.haul[row]) <= p.within {
			c.Covered += amount
		}
	}
	var needed []osmgraph.Point
	for i, at := range points {
		if c.loads[len(p.existing)+i].amount > 0 {
			needed = append(needed, at)
		}
	}
	if len(needed) < len(points) {
		return p.measure(needed)
	}
	total = max(total, math.SmallestNonzeroFloat64)
	c.New, c.Served, c.Covered, c.LowestScore = len(points), all.amount/total, c.Covered/total, math.Inf(1)
	c.Mean, c.Longest = all.figures()
	c.LeastClearance = math.Inf(1)
	for _, at := range points {
		center := p.centerAt(at)
		c.LowestScore, c.Points = min(c.LowestScore, center.Score), append(c.Points, p.PointAt(at.Edge, at.Offset))
		c.LeastClearance = min(c.LeastClearance, p.valueAt(measure.Clearance, center))
	}
	return c
}

// pointTrips are the hauls between a point and all the demand.
type pointTrips struct {
	at    osmgraph.Point
	trips []travel.Trip
}

// tripsTo returns the haul between a point and each point of demand. It caches the results for the keep most recent
// points, or for as many of them as fit in 64 MB. That pays, because successive choices in a search share most of their
// points.
func (p *planner) tripsTo(at osmgraph.Point, keep int) []travel.Trip {
	const mostTrips = 4_000_000
	found := pointTrips{at: at}
	if i := slices.IndexFunc(*p.recent, func(r pointTrips) bool { return r.at == at }); i >= 0 {
		found = (*p.recent)[i]
		*p.recent = slices.Delete(*p.recent, i, i+1)
	} else {
		found.trips = p.haul.Trips(at, 0)
	}
	*p.recent = append(*p.recent, found)
	*p.recent = slices.Delete(*p.recent, 0, max(0, len(*p.recent)-min(keep, mostTrips/max(1, len(found.trips)))))
	return found.trips
}

// centerAt converts a point on a candidate span into a center on the solver's graph, with its score.
func (p *planner) centerAt(at osmgraph.Point) solver.Center {
	edge := p.Problem.partAt(at.Edge, at.Offset)
	offset := min(max(0, at.Offset-p.Problem.parts[edge].from), p.Problem.Graph.Edges[edge].Length)
	center, _ := p.Scores.Best(solver.Span{Edge: edge, From: offset, To: offset})
	return center
}

// allocation lists where each group's demand goes. numberOf maps a facility's number in the choice to its index in the
// plan's Facilities.
func (p *planner) allocation(c *choice, numberOf []int) (all []Allocation) {
	for _, g := range p.groups {
		loads, first := map[int]*load{}, []int(nil) // the first row that goes to each facility
		for _, row := range append([]int{g.Row}, g.Rows...) {
			if f := c.facility[row]; f >= 0 && loads[f] == nil {
				loads[f], first = &load{}, append(first, row)
			}
		}
		for _, row := range g.Rows {
			if f := c.facility[row]; f >= 0 {
				loads[f].add(p.haul.Amounts()[row], c.haul[row])
			}
		}
		for _, row := range first {
			l := loads[c.facility[row]]
			mean, _ := l.figures()
			all = append(all, Allocation{From: p.haul.Position(row), Facility: numberOf[c.facility[row]], Amount: l.amount, Haul: mean})
		}
	}
	return all
}
