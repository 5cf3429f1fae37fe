package osmgraph

import (
	"outskirts/osmgraph/internal/keys"
	"outskirts/osmgraph/internal/limit"
)

type (
	// Limits holds the values of the limits that apply when a source is read: Truck, MaxMainRoad in metres,
	// and PlotArea in square metres. A zero value turns a limit off.
	Limits = keys.Limits
	// A Truck has a Weight in tonnes, and a Height and a Width in metres. A figure of 0 is not checked.
	Truck = keys.Truck
	// Bounds holds the values of the limits that apply when a region is solved: MinScore, and the limits on
	// haul MaxMean, MaxLongest and MaxRatio. A zero value turns a limit off.
	Bounds = keys.Bounds
	// A Term puts into words what one limit demands.
	Term = limit.Term
	// A Field describes one thing that a limit measures at a point.
	Field = limit.Field
	// A Measure is the value of a field at one point.
	Measure = limit.Measure
)

// CheckLimits finds the first value that is out of range. It returns that value's job key, and the rest of a
// sentence that begins with the key. Both are "" if all is well.
func CheckLimits(l Limits, b Bounds) (key, problem string) {
	return limit.Check(keys.All{Limits: l, Bounds: b})
}

// Terms returns the terms of the limits that are on, in the order that the limits apply.
func Terms(l Limits, b Bounds) []Term { return limit.Terms(keys.All{Limits: l, Bounds: b}) }

// Fields lists the fields of all limits, in the order that the outputs give them.
func Fields() []Field { return limit.Fields() }

// Reason turns the Rule of a [Removal] into words that tell a reader why the road holds no candidates.
func Reason(rule string) string { return limit.Label(rule) }
