//go:build !cgo

package main

import (
	"bufio"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A madeSite is a point, or a square if it has a width in metres.
type madeSite struct {
	at                          orb.Point
	width, sensitivity, setback float64
}

// siteKinds change sites that begin as points near the roads, with sensitivity 1 and a setback of 100 m.
var siteKinds = map[string]func(r *rand.Rand, sites []madeSite){
	"plain":  func(*rand.Rand, []madeSite) {},
	"random": each(func(r *rand.Rand, s *madeSite) { s.sensitivity = 1 + 3*r.Float64() }),
	"north": func(_ *rand.Rand, sites []madeSite) {
		grade(sites, func(p orb.Point) float64 { return p.Lat() })
	},
	"density": func(_ *rand.Rand, sites []madeSite) {
		sample := slices.Clone(sites[:min(len(sites), 500)])
		grade(sites, func(p orb.Point) (density float64) {
			for _, s := range sample {
				const width = 0.05 // degrees
				x, y := (p[0]-s.at[0])/width, (p[1]-s.at[1])/width
				density += 1 / (1 + x*x + y*y)
			}
			return density
		})
	},
	"stacked":        stacked(func(*rand.Rand, *madeSite) {}),
	"stacked-areas":  stacked(func(_ *rand.Rand, s *madeSite) { s.width = 20 }),
	"stacked-wide":   stacked(func(_ *rand.Rand, s *madeSite) { s.width = 1000 }),
	"stacked-varied": stacked(func(r *rand.Rand, s *madeSite) { s.sensitivity, s.setback = 1+3*r.Float64(), 50+450*r.Float64() }),
	"stacked-close":  stacked(func(r *rand.Rand, s *madeSite) { s.at = geo.Move(s.at, 0.05*r.Float64(), 0.05*r.Float64()) }),
	"small-areas":    each(func(_ *rand.Rand, s *madeSite) { s.width = 20 }),
	"wide-areas":     each(func(_ *rand.Rand, s *madeSite) { s.width = 1000 }),
	"wide-varied":    each(func(r *rand.Rand, s *madeSite) { s.width, s.sensitivity = 1000, 1+3*r.Float64() }),
}

func each(change func(*rand.Rand, *madeSite)) func(*rand.Rand, []madeSite) {
	return func(r *rand.Rand, sites []madeSite) {
		for i := range sites {
			change(r, &sites[i])
		}
	}
}

// stacked moves all sites to the first, and then changes each.
func stacked(change func(*rand.Rand, *madeSite)) func(*rand.Rand, []madeSite) {
	return func(r *rand.Rand, sites []madeSite) {
		first := sites[0].at
		each(func(r *rand.Rand, s *madeSite) { s.at = first; change(r, s) })(r, sites)
	}
}

// grade gives sensitivities from 1 to 4 that follow a function of position.
func grade(sites []madeSite, value func(orb.Point) float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for i := range sites {
		v := value(sites[i].at)
		sites[i].sensitivity, low, high = v, min(low, v), max(high, v)
	}
	for i := range sites {
		sites[i].sensitivity = 1 + 3*(sites[i].sensitivity-low)/max(high-low, 1e-9)
	}
}

// writeSites writes n sites of some kind as CSV, within 50 m of the nodes of an extract's roads.
func writeSites(kind string, n int, e *extract, path string) error {
	change := siteKinds[kind]
	if change == nil {
		return fmt.Errorf("%q is no kind of sites; choose from %q", kind, slices.Sorted(maps.Keys(siteKinds)))
	}
	r := rand.New(rand.NewPCG(1, 1))
	sites := make([]madeSite, n)
	for i := range sites {
		nodes := e.roads[r.IntN(len(e.roads))].Nodes
		at := e.node[nodes[r.IntN(len(nodes))].ID].Point()
		sites[i] = madeSite{at: geo.Move(at, 70*r.Float64()-35, 70*r.Float64()-35), sensitivity: 1, setback: 100}
	}
	change(r, sites)
	return create(path, func(w *bufio.Writer) error {
		fmt.Fprintln(w, "wkt,sensitivity,setback")
		for _, s := range sites {
			if s.width == 0 {
				fmt.Fprintf(w, "POINT(%.8f %.8f)", s.at[0], s.at[1])
			} else {
				a, b := geo.Move(s.at, -s.width/2, -s.width/2), geo.Move(s.at, s.width/2, s.width/2)
				fmt.Fprintf(w, `"POLYGON((%.7[1]f %.7[2]f,%.7[3]f %.7[2]f,%.7[3]f %.7[4]f,%.7[1]f %.7[4]f,%.7[1]f %.7[2]f))"`, a[0], a[1], b[0], b[1])
			}
			fmt.Fprintf(w, ",%.7g,%.5g\n", s.sensitivity, s.setback)
		}
		return nil
	})
}
