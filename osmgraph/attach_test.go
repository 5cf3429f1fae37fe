package osmgraph

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

func TestAttachLeavesOutOnlyLinksWithinOthers(t *testing.T) {
	r := rand.New(rand.NewPCG(18, 1))
	n := &Network{}
	for range 600 {
		from := orb.Point{14 + r.Float64()/50, 36 + r.Float64()/50}
		line := orb.LineString{from, geo.Move(from, 200*r.Float64(), 200*r.Float64()-100)}
		n.Edges = append(n.Edges, Edge{Line: line, Length: geo.Length(line), Road: &Road{Joinable: r.IntN(9) > 0}})
	}
	sites := make([]Site, 1000)
	for i := range sites {
		corner := orb.Point{13.99 + r.Float64()/30, 35.99 + r.Float64()/30}
		size := []float64{20, 200, 900}[r.IntN(3)]
		sites[i] = Site{Sensitivity: float64(1 + r.IntN(4)), Shape: orb.Bound{Min: corner, Max: geo.Move(corner, size, size)}.ToPolygon()}
		if i%7 == 6 {
			sites[i].Shape = sites[r.IntN(i)].Shape
		}
	}
	roads, _ := n.Index(func(e int32) bool { return n.Edges[e].Road.Joinable })
	var list SiteList
	for _, s := range sites {
		list.Add(s)
	}
	lists, err := n.Attach(t.Context(), roads, &list)
	kept := slices.Concat(lists...)
	if err != nil {
		t.Fatal(err)
	}
	var all []Link
	for i, s := range sites {
		if all = appendLinks(all, roads, int32(i), s.Shape); !slices.ContainsFunc(kept, func(l Link) bool { return l.Site == int32(i) }) {
			t.Errorf("site %d has no link", i)
		}
	}
	for _, l := range kept {
		if !slices.Contains(all, l) {
			t.Errorf("%+v is no link of its site", l)
		}
	}
	for _, l := range all {
		holds := func(k Link) bool {
			return k.Edge == l.Edge && k.From <= l.From && l.To <= k.To && k.Gap <= l.Gap && sites[k.Site].Sensitivity >= sites[l.Site].Sensitivity
		}
		if !slices.ContainsFunc(kept, holds) {
			t.Errorf("nothing stands in for %+v", l)
		}
	}
	if len(kept) > len(all)/4 {
		t.Errorf("%d of %d links are kept", len(kept), len(all))
	}
}

func TestARoadInsideASmallAreaIsAtDistanceZero(t *testing.T) {
	for _, latitude := range []float64{0, 36, -78} {
		corner := orb.Point{14, latitude}
		line := orb.LineString{geo.Move(corner, 30, 30), geo.Move(corner, 30.2, 30)}
		n := &Network{Edges: []Edge{{Line: line, Length: geo.Length(line)}}}
		roads, _ := n.Index(func(int32) bool { return true })
		yard := orb.Bound{Min: corner, Max: geo.Move(corner, 60, 60)}.ToPolygon()
		if got := appendLinks(nil, roads, 0, yard); !slices.Equal(got, []Link{{To: n.Edges[0].Length}}) {
			t.Errorf("at latitude %g: got %+v", latitude, got)
		}
	}
}
