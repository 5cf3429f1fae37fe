package osmgraph

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/internal/work"
)

const (
	// wideDegrees is the width and height, about 100 m, from which an area may hold many roads.
	wideDegrees = 0.001
	// wideBatch is the number of wide areas that are linked concurrently.
	wideBatch = 128
	// linkBytes is the memory that a link takes, counting its copies in a region and in the solver.
	linkBytes = 256
)

// IsWide reports whether a site's shape is an area large enough for [Network.Attach] to leave out some of
// its links.
func IsWide(shape orb.Geometry) bool {
	switch shape.(type) {
	case orb.Polygon, orb.MultiPolygon:
		box := geom.Bound(shape)
		return min(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1]) > wideDegrees
	}
	return false
}

// Attach links each site to the roads that touch it, or else to the nearest point of a road. The index
// roads holds the edges that sites may join.
//
// Wide areas that overlap would have very many links. So a wide area's link may be left out if it lies
// within a link of another wide area that is at least as sensitive. No score depends on such a link. Every
// site keeps at least one link. The links come in several lists, for [SortLinks].
func (n *Network) Attach(ctx context.Context, roads *geo.Index, sites *SiteList) ([][]Link, error) {
	const share = 256
	wide, lists := flat.NewSet(int(sites.Len())), make([][]Link, sites.Len()/share+1)
	err := work.Each(ctx, len(lists), runtime.GOMAXPROCS(0), func(k int) error {
		links := make([]Link, 0, 2*share)
		for i := int32(k * share); i < min(int32(k+1)*share, sites.Len()); i++ {
			if shape := sites.Shape(i); IsWide(shape) {
				wide.Share(i)
			} else {
				links = appendLinks(links, roads, i, shape)
			}
		}
		lists[k] = slices.Clone(links)
		return nil
	})
	if err != nil {
		return nil, err
	}
	order := wide.Number()
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(sites.Sensitivity(b), sites.Sensitivity(a)) })
	w := wideLinker{Network: n, sites: sites, roads: roads, open: roads, openEdges: len(n.Edges),
		longest: map[int32]geo.Interval{}, first: map[orb.Bound]Link{}}
	for batch := range slices.Chunk(order, wideBatch) {
		before := len(w.links)
		if err := w.add(ctx, batch); err != nil {
			return nil, err
		}
		cause := fmt.Sprintf("the %d places where site areas meet roads (merging areas that overlap would make them fewer)", len(w.links))
		if len(w.links) > before+len(batch) {
			if err := work.CheckMemory(ctx, int64(len(w.links))*linkBytes, cause); err != nil {
				return nil, err
			}
		}
	}
	return append(lists, w.links), nil
}

// appendLinks appends all the links of one site.
func appendLinks(links []Link, roads *geo.Index, site int32, shape orb.Geometry) []Link {
	hit, ok := roads.Nearest(shape)
	if !ok {
		return links
	}
	if mayTouch(shape, hit.Distance) {
		if more := appendTouches(links, roads, site, shape); len(more) > len(links) {
			return more
		}
	}
	return append(links, LinkTo(site, hit))
}

// LinkTo returns the link from a site to a point that an index of the edges has found.
func LinkTo(site int32, hit geo.Hit) Link {
	return Link{Site: site, Edge: int32(hit.Shape), From: hit.Offset, To: hit.Offset, Gap: hit.Distance}
}

// mayTouch reports whether a road can meet a shape whose outline is at least gap metres from every road. Such a road
// would have to lie wholly inside an area, so the area must be at least twice as wide as the gap.
func mayTouch(shape orb.Geometry, gap float64) bool {
	const longestDegree, rounding = 112_000, 0.1 // metres
	if _, isPoint := shape.(orb.Point); isPoint {
		return false
	}
	box := geom.Bound(shape)
	return box.Max[0]-box.Min[0] > 180 || 2*(gap-rounding) <= (box.Max[1]-box.Min[1])*longestDegree
}

func appendTouches(links []Link, roads *geo.Index, site int32, shape orb.Geometry) []Link {
	for _, t := range roads.Touches(shape) {
		links = append(links, Link{Site: site, Edge: int32(t.Shape), From: t.From, To: t.To})
	}
	return links
}

// AreaLinks returns all the links of an area to one edge.
func (n *Network) AreaLinks(site int32, shape orb.Geometry, edge int32) (links []Link) {
	for _, part := range geo.NewArea(geom.Polygons(shape)).Inside(n.Edges[edge].Line) {
		links = append(links, Link{Site: site, Edge: edge, From: part.From, To: part.To})
	}
	return links
}

// A wideLinker links wide areas in the order of falling sensitivity.
type wideLinker struct {
	*Network
	sites *SiteList
	links []Link
	// roads indexes the edges that sites may join. open is a smaller index: it leaves out the edges that were known,
	// when it was built, to lie wholly inside one area. It has at most openEdges edges.
	roads, open *geo.Index
	openEdges   int
	// wasted counts the needless links found since open was built: those to an edge that lies wholly inside an earlier
	// area.
	wasted int
	// longest holds the longest link to each edge. first holds, for each bounding box, a link of the first area that
	// had that box, so that an exact copy of that area needs no search.
	longest map[int32]geo.Interval
	first   map[orb.Bound]Link
}

func (w *wideLinker) add(ctx context.Context, batch []int32) error {
	if w.wasted > w.openEdges/2 { // finding them has cost about as much as a new index does
		w.wasted, w.openEdges = 0, 0
		w.open, _ = w.Index(func(edge int32) bool {
			keep := w.Edges[edge].Road.Joinable && !w.isHeld(edge)
			if keep {
				w.openEdges++
			}
			return keep
		})
		w.openEdges = max(w.openEdges, len(w.Edges)/16) // a rebuild visits every edge, however few it keeps
	}
	found := make([][]Link, len(batch))
	err := work.All(len(batch), func(i int) error {
		found[i] = w.find(batch[i])
		return ctx.Err()
	})
	for _, links := range found {
		w.keep(links)
	}
	return err
}

func (w *wideLinker) isHeld(edge int32) bool {
	part, ok := w.longest[edge]
	return ok && part.From == 0 && part.To >= w.Edges[edge].Length
}

// find returns the links of an area that may be needed, and at least one.
func (w *wideLinker) find(site int32) []Link {
	shape := w.sites.Shape(site)
	box := geom.Bound(shape)
	if l, ok := w.first[box]; ok && orb.Equal(shape, w.sites.Shape(l.Site)) {
		l.Site = site
		return []Link{l}
	}
	if w.open != w.roads {
		if links := appendTouches(nil, w.open, site, shape); len(links) > 0 {
			return links
		}
		// The area may still touch a road that open leaves out. If so, it most likely touches the road that is nearest
		// to its middle.
		hit, _ := w.roads.Nearest(box.Center())
		if links := w.AreaLinks(site, shape, int32(hit.Shape)); len(links) > 0 {
			return links
		}
	}
	if links := appendTouches(nil, w.roads, site, shape); len(links) > 0 { // as most wide areas do
		return links
	}
	if hit, ok := w.roads.Nearest(shape); ok {
		return []Link{LinkTo(site, hit)}
	}
	return nil
}

// keep adds those of one area's links that are needed.
func (w *wideLinker) keep(links []Link) {
	if len(links) == 0 {
		return
	}
	before := len(w.links)
	for _, l := range links {
		longest, ok := w.longest[l.Edge]
		if ok && longest.From <= l.From && l.To <= longest.To {
			if w.isHeld(l.Edge) {
				w.wasted++
			}
			continue
		}
		if w.links = append(w.links, l); l.Gap == 0 && (!ok || l.To-l.From > longest.To-longest.From) {
			w.longest[l.Edge] = geo.Interval{From: l.From, To: l.To}
		}
	}
	if len(w.links) == before {
		w.links = append(w.links, links[0])
	}
	box := geom.Bound(w.sites.Shape(links[0].Site))
	if _, ok := w.first[box]; !ok {
		w.first[box] = links[0]
	}
}
