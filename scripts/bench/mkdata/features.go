//go:build !cgo

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"outskirts/geo"
)

// features has a function for each kind of shape. It makes n shapes from at least n random places near an extract's
// roads.
var features = map[string]func(places []orb.Point, n int) []orb.Geometry{
	"points": func(places []orb.Point, n int) (points []orb.Geometry) {
		for _, p := range places[:n] {
			points = append(points, p)
		}
		return points
	},
	"parcels": func(places []orb.Point, n int) (squares []orb.Geometry) { // of 4 ha
		for _, p := range places[:n] {
			squares = append(squares, orb.Bound{Min: geo.Move(p, 10, 10), Max: geo.Move(p, 210, 210)})
		}
		return squares
	},
	"regions": func(places []orb.Point, n int) []orb.Geometry {
		return divide(orb.MultiPoint(places).Bound(), places, n)
	},
}

// divide cuts a box into n boxes with about equally many of the points.
func divide(box orb.Bound, points []orb.Point, n int) []orb.Geometry {
	if n == 1 {
		return []orb.Geometry{box}
	}
	axis := 0
	if box.Top()-box.Bottom() > box.Right()-box.Left() {
		axis = 1
	}
	slices.SortFunc(points, func(a, b orb.Point) int { return cmp.Compare(a[axis], b[axis]) })
	cut, low, high := len(points)*(n/2)/n, box, box
	low.Max[axis], high.Min[axis] = points[cut][axis], points[cut][axis]
	return append(divide(low, points[:cut], n/2), divide(high, points[cut:], n-n/2)...)
}

// writeFeatures writes n features of some kind as CSV, with the columns name and wkt.
func writeFeatures(kind string, n int, e *extract, path string) error {
	r, nodes := rand.New(rand.NewPCG(1, 1)), e.mainNetwork()
	places := make([]orb.Point, max(n, len(nodes)))
	for i := range places {
		places[i] = geo.Move(nodes[r.IntN(len(nodes))].Point(), 70*r.Float64()-35, 70*r.Float64()-35)
	}
	return create(path, func(w *bufio.Writer) error {
		fmt.Fprintln(w, "name,wkt")
		for i, shape := range features[kind](places, n) {
			fmt.Fprintf(w, "%s %d,%q\n", kind, i+1, wkt.MarshalString(shape))
		}
		return nil
	})
}
