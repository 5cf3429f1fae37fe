package travel

import (
	"math"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// samePlace is the distance in metres within which a point of a one-way edge counts as being at its end, or at
// the place where demand joins it.
const samePlace = 1e-6

// A Tent is the mean of the way there and the way back between one place and the points of a part of an edge.
//
// It has the given values at the two ends, and is nowhere higher than Top. On a two-way edge it rises from each end by
// Rate a metre. On a one-way edge a truck that enters must drive to the end, so it is Top everywhere between them.
type Tent struct {
	From, To          float64
	AtFrom, AtTo, Top float64
	Rate              float64
	Oneway            bool
}

// firsts are the first costs between two places, there and back. It is a struct because Go keeps a small struct in
// registers, but not an array.
type firsts struct{ there, back float64 }

// tentOf returns the tent over a part of an edge, given the costs there and back at the part's two ends.
func tentOf(from, to, rate float64, way osmgraph.Direction, atFrom, atTo firsts) Tent {
	forward, backward := atFrom.there+atTo.back, atTo.there+atFrom.back // the round trips that pass through
	oneway := way != osmgraph.BothWays && to-from > samePlace
	if oneway && way == osmgraph.Forward {
		backward = forward
	} else if oneway {
		forward = backward
	}
	return Tent{
		From: from, To: to, AtFrom: (atFrom.there + atFrom.back) / 2, AtTo: (atTo.there + atTo.back) / 2,
		Top: (min(forward, backward) + rate*(to-from)) / 2, Rate: rate, Oneway: oneway,
	}
}

// At returns the value at an offset.
func (t Tent) At(offset float64) float64 {
	switch {
	case !t.Oneway:
		return min(t.Top, t.AtFrom+t.Rate*(offset-t.From), t.AtTo+t.Rate*(t.To-offset))
	case offset-t.From <= samePlace:
		return t.AtFrom
	case t.To-offset <= samePlace:
		return t.AtTo
	}
	return t.Top
}

// Above returns the offsets at which the value is over a limit, as one interval or none. If the value at an end of the
// tent is over the limit, the interval extends beyond that end.
func (t Tent) Above(limit float64) []geo.Interval {
	run := func(atEnd float64) float64 { // how far from an end the limit holds
		if !t.Oneway {
			return (limit - atEnd) / t.Rate
		}
		return math.Copysign(samePlace/2, limit-atEnd)
	}
	if high := (geo.Interval{From: t.From + run(t.AtFrom), To: t.To - run(t.AtTo)}); t.Top > limit && high.From < high.To {
		return []geo.Interval{high}
	}
	return nil
}
