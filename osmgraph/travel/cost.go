package travel

import (
	"math"

	"outskirts/osmgraph"
)

// A Trip is the length and the duration of a drive. For haul it is the mean of the way there and the way back.
type Trip struct{ Metres, Minutes float64 }

// Unserved is the trip where there is no way.
var Unserved = Trip{math.Inf(1), math.Inf(1)}

// gapPace is the minutes that a metre between demand and its road takes, at 15 km/h.
const gapPace = 60.0 / 15_000

// A cost is a trip with its two figures in the order in which routes are compared. first is the figure that the
// [Routes] minimise, and second is the other one, which settles ties.
type cost struct{ first, second float64 }

var noWay = cost{math.Inf(1), math.Inf(1)}

func (c cost) plus(d cost) cost          { return cost{c.first + d.first, c.second + d.second} }
func (c cost) times(factor float64) cost { return cost{c.first * factor, c.second * factor} }

func (c cost) less(d cost) bool {
	return c.first < d.first || c.first == d.first && c.second < d.second
}

func least(c, d cost) cost {
	if d.less(c) {
		return d
	}
	return c
}

// Routes says which routes trucks take.
type Routes bool

// The kinds of routes.
const (
	Shortest Routes = false
	Quickest Routes = true
)

// Cost returns the figure of a trip that the routes minimise: metres for Shortest, and minutes for Quickest.
func (r Routes) Cost(t Trip) float64 { return r.costOf(t).first }

func (r Routes) costOf(t Trip) cost {
	if r == Quickest {
		return cost{t.Minutes, t.Metres}
	}
	return cost{t.Metres, t.Minutes}
}

func (r Routes) tripOf(c cost) Trip {
	if r == Quickest {
		return Trip{c.second, c.first}
	}
	return Trip{c.first, c.second}
}

// over returns the cost of some metres at a pace, which is in minutes a metre.
func (r Routes) over(metres, pace float64) cost { return r.costOf(Trip{metres, metres * pace}) }

// Every distance is kept for two directions: there, which is away from where a search began, and back.
const there, back = 0, 1

// An arc leads from one place to a vertex, there and back. It costs noWay in a direction that is closed.
type arc struct {
	to   int32
	cost [2]cost
}

// bothWays returns the costs there and back along a road, given the way that trucks may go. Forward is there.
func bothWays(c cost, way osmgraph.Direction) (out, home cost) {
	switch way {
	case osmgraph.Forward:
		return c, noWay
	case osmgraph.Backward:
		return noWay, c
	}
	return c, c
}

// reversed returns the arc as its other end sees it.
func (a arc) reversed(from int32) arc { return arc{from, [2]cost{a.cost[back], a.cost[there]}} }
