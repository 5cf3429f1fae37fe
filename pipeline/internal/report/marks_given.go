package report

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// givenMarks show assessed places on a map: a dot for each, and a pin and an outline for those in the table.
type givenMarks struct {
	Passing, Failing, Outlines string
	Pins                       []pin
	// Many makes the dots small, so that they do not hide the map.
	Many bool
}

// middleOf returns the point that stands for a place.
func middleOf(a *result.Assessed) orb.Point {
	if draw.Width(a.Shape.Bound()) > 180 {
		return orb.Point{a.Lon, a.Lat}
	}
	return a.Shape.Bound().Center()
}

func givenDots(p draw.Projection, unit float64, places []result.Assessed) givenMarks {
	pens := [2]draw.Pen{{Unit: unit}, {Unit: unit}}
	for i := range places {
		pens[min(len(places[i].Fails), 1)].Dot(p.At(middleOf(&places[i])))
	}
	return givenMarks{Passing: string(pens[0].Data), Failing: string(pens[1].Data), Many: len(places) > 500}
}

// pinGiven adds a pin for each row. Only the pin of an earlier row can hide such a pin, so that a verdict shows even
// beside a center. Room is reserved for the first few, so the pins of the centers lean away from them.
func (v *mapView) pinGiven(p draw.Projection, unit float64, rows []givenRow) {
	const first = 10
	var own draw.Board
	ink := draw.Pen{Unit: unit}
	for i, row := range rows {
		at, extent := p.At(middleOf(row.Assessed)), geom.Box(nil)
		draw.EachPart(row.Shape, func(points []orb.Point, _ bool) {
			points = p.AppendLine(nil, points)
			ink.Line(points)
			extent = extent.Union(geom.Box(points))
		})
		g := pin{marker: marker{At: draw.Snap(at, unit), Name: shorten(row.Title(), 80), Rank: row.Key(), Style: row.Verdict()}}
		g.View = draw.BoxOf(draw.Square(extent.Extend(at), 2, max(draw.LeastView, unit*draw.Side/16)), unit)
		// Pins may overlap by half, as each can still be read.
		_, g.Tier = own.Place([]draw.Mark{{At: v.Home.Place(g.At), Box: draw.LabelBox(0, 0, 8, 8)}})
		if i < first {
			v.reserveGiven(g)
		}
		v.Given.Pins = append(v.Given.Pins, g)
	}
	v.Given.Outlines = string(ink.Data)
	slices.Reverse(v.Given.Pins)
}

func (v *mapView) reserveGiven(g pin) {
	v.board.Reserve(draw.Mark{At: v.Home.Place(g.At), Box: draw.LabelBox(0, 0, 17, 17), From: draw.LabelPixels(g.Tier)})
}

// nameGiven keeps all later marks clear of the pins, and writes their names.
func (v *mapView) nameGiven() {
	for _, g := range v.Given.Pins {
		v.reserveGiven(g)
	}
	for i, g := range slices.Backward(v.Given.Pins) {
		from := max(draw.LabelPixels(g.Tier), 180*math.Sqrt(float64(len(v.Given.Pins)-i)))
		v.write(marker{At: g.At, Name: g.Name, Style: "parcel-name"}, from, 10)
	}
}
