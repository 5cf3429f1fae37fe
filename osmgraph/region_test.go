package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
	"outskirts/solver"
)

// uncut returns a region's candidates on all the roads and sites of the source. whole is the
// region that has no boundary.
func uncut(t *testing.T, m *region.Maker, whole *osmgraph.Graph, boundary *shape.Area) *osmgraph.Graph {
	t.Helper()
	source := m
	if len(whole.Edges) != len(source.Edges) {
		t.Fatalf("the whole has %d of the source's %d edges", len(whole.Edges), len(source.Edges))
	}
	g := &osmgraph.Graph{Info: whole.Info, Network: whole.Network, DataEdge: whole.DataEdge, EmptyStreet: whole.EmptyStreet}
	for edge := range int32(len(source.Edges)) {
		g.Links = slices.AppendSeq(g.Links, source.LinksOn(edge))
	}
	for i := range int32(source.SiteCount()) {
		g.Sites = append(g.Sites, source.Site(i))
	}
	area := geo.NewArea(boundary.Shape)
	cutters, err := source.Cutters(t.Context(), source.Blocks.ZoneOf(area, 0))
	must(t, err)
	for i, e := range source.Edges { // each edge is tried, with no shortcut by blocks
		g.Spans = region.AppendSpans(g.Spans, source.Network, int32(i), area.Inside(e.Line), cutters)
	}
	return g
}

func limitDistances(a answer) (distances []float64) {
	for _, l := range a.Limits {
		distances = append(distances, l.Distance)
	}
	slices.Sort(distances)
	return distances
}

func sameAnswers(t *testing.T, got, want []answer) {
	t.Helper()
	const rounding = 1e-5
	if len(got) != len(want) {
		t.Fatalf("%d centers in the region, %d on the whole source", len(got), len(want))
	}
	for i, a := range got {
		b := want[i]
		within(t, "the score", a.score, b.score, rounding)
		within(t, "the distance between the centers", geo.Distance(a.Point, b.Point), 0, rounding)
		within(t, "the straight distance", a.Straight, b.Straight, rounding)
		within(t, "the clearance", a.Figure(measure.Clearance), b.Figure(measure.Clearance), rounding)
		within(t, "the empty streets", a.Figure(measure.EmptyStreets), b.Figure(measure.EmptyStreets), 1e-3)
		near := func(x, y float64) bool { return math.Abs(x-y) < rounding }
		// Directions that tie give equal limits, and a region may hold only one of them.
		if x, y := slices.CompactFunc(limitDistances(a), near), slices.CompactFunc(limitDistances(b), near); !slices.EqualFunc(x, y, near) {
			t.Errorf("the limits are at %v, and on the whole source at %v", x, y)
		}
		if (a.Figure(measure.NearDataEdge) == 1) != (b.Figure(measure.NearDataEdge) == 1) {
			t.Errorf("NearDataEdge is %v, unlike on the whole source", (a.Figure(measure.NearDataEdge) == 1))
		}
	}
}

// A town is a random map, kept in plain metres for the brute force.
type town struct {
	*scene
	nodes    [][2]float64
	segments []segment
	sites    []townSite
	east     float64 // where the coverage ends
}

type segment struct {
	a, b                int
	candidate, joinable bool
	tags                string
}

type townSite struct {
	at                   [2]float64
	sensitivity, setback float64
	// It joins the roads a fraction along a segment, from a gap away.
	segment       int
	fraction, gap float64
}

const townSize = 6000

// snap returns a position as OSM stores it.
func (w *town) snap(x, y float64) [2]float64 {
	p := w.at(x, y)
	p[0], p[1] = math.Round(p[0]*1e7)/1e7, math.Round(p[1]*1e7)/1e7
	x, y = w.xy(p)
	return [2]float64{x, y}
}

// newTown draws a jittered grid with gaps, crossing diagonals, bridges and islands, and some roads of further kinds.
func newTown(r *rand.Rand, further ...string) *town {
	const side = 10
	w := &town{scene: &scene{sketch: newSketch(), rules: plainRules()}, east: townSize * (0.7 + r.Float64()/2)}
	for i := range side * side {
		w.nodes = append(w.nodes, w.snap((float64(i%side)+0.8*r.Float64())*townSize/side, (float64(i/side)+0.8*r.Float64())*townSize/side))
	}
	kinds := []string{tertiary, tertiary, tertiary, tertiary, "highway=residential", "highway=motorway", tertiary + ",bridge=yes"}
	kinds = append(kinds, further...)
	for a := range side * side {
		for _, step := range []struct {
			dx, dy int
			chance float64
		}{{1, 0, 0.65}, {0, 1, 0.65}, {1, 1, 0.1}, {-1, 2, 0.1}} {
			x, y := a%side+step.dx, a/side+step.dy
			if x < 0 || x >= side || y >= side || r.Float64() > step.chance {
				continue
			}
			b, bend, kind := y*side+x, len(w.nodes), r.IntN(len(kinds))
			p, q := w.nodes[a], w.nodes[b]
			m := w.snap((p[0]+q[0])/2+60*r.NormFloat64(), (p[1]+q[1])/2+60*r.NormFloat64())
			w.nodes = append(w.nodes, m)
			w.line(kinds[kind], p[0], p[1], m[0], m[1], q[0], q[1])
			tags := kinds[kind]
			joinable := tags != "highway=motorway" && !strings.Contains(tags, "bridge") && !strings.Contains(tags, "tunnel")
			candidate := joinable && strings.HasPrefix(tags, tertiary)
			w.segments = append(w.segments, segment{a, bend, candidate, joinable, tags}, segment{bend, b, candidate, joinable, tags})
		}
	}
	w.rules.Sites = nil
	for k, sensitivity := range []float64{0.5, 1, 2, 3.7} {
		rule := rule.Rule{Name: fmt.Sprint("class", k), Tags: rule.Tags{"class": {fmt.Sprint(k)}}, Sensitivity: sensitivity, Setback: float64(r.IntN(3)) * 200}
		w.rules.Sites = append(w.rules.Sites, rule)
		for range 1 + r.IntN(12>>k+1) {
			at := w.snap(townSize*r.Float64(), townSize*r.Float64())
			w.node(fmt.Sprint("class=", k), at[0], at[1])
			w.sites = append(w.sites, w.join(townSite{at: at, sensitivity: sensitivity, setback: rule.Setback, gap: math.Inf(1)}))
		}
	}
	w.rules.DataEdge, w.coverage = float64(r.IntN(3)), w.box(-1000, -1000, w.east, townSize+1000)
	for i, s := range w.segments {
		if f := (w.east - w.nodes[s.a][0]) / (w.nodes[s.b][0] - w.nodes[s.a][0]); f >= 0 && f <= 1 && w.rules.DataEdge > 0 {
			w.sites = append(w.sites, townSite{sensitivity: w.rules.DataEdge, segment: i, fraction: f})
		}
	}
	return w
}

func apart(p, q [2]float64) float64 { return math.Hypot(p[0]-q[0], p[1]-q[1]) }

func (w *town) along(s segment, f float64) [2]float64 {
	p, q := w.nodes[s.a], w.nodes[s.b]
	return [2]float64{p[0] + f*(q[0]-p[0]), p[1] + f*(q[1]-p[1])}
}

func (w *town) length(s segment) float64 { return apart(w.nodes[s.a], w.nodes[s.b]) }

func (w *town) join(site townSite) townSite {
	for i, s := range w.segments {
		p, q := w.nodes[s.a], w.nodes[s.b]
		f := min(1, max(0, ((site.at[0]-p[0])*(q[0]-p[0])+(site.at[1]-p[1])*(q[1]-p[1]))/(w.length(s)*w.length(s))))
		if gap := apart(site.at, w.along(s, f)); s.joinable && gap < site.gap {
			site.segment, site.fraction, site.gap = i, f, gap
		}
	}
	return site
}

// distances runs Bellman and Ford's algorithm from a site.
func (w *town) distances(site townSite) []float64 {
	d := slices.Repeat([]float64{math.Inf(1)}, len(w.nodes))
	first := w.segments[site.segment]
	d[first.a], d[first.b] = site.gap+site.fraction*w.length(first), site.gap+(1-site.fraction)*w.length(first)
	for before := []float64(nil); !slices.Equal(before, d); {
		before = slices.Clone(d)
		for _, s := range w.segments {
			d[s.a], d[s.b] = min(d[s.a], d[s.b]+w.length(s)), min(d[s.b], d[s.a]+w.length(s))
		}
	}
	return d
}

const sampleStep = 2

// sample visits candidates at most sampleStep apart, and where some further points join, with their scores by the definition.
func (w *town) sample(visit func(at spot, score float64), further ...townSite) {
	var distances [][]float64
	for _, site := range w.sites {
		distances = append(distances, w.distances(site))
	}
	for i, s := range w.segments {
		length := w.length(s)
		var fractions []float64
		for k, steps := 0.0, math.Ceil(length/sampleStep); s.candidate && k <= steps; k++ {
			fractions = append(fractions, k/steps)
		}
		for _, d := range further {
			if s.candidate && d.segment == i {
				fractions = append(fractions, d.fraction)
			}
		}
		for _, f := range fractions {
			p, score := w.along(s, f), math.Inf(1)
			allowed := w.rules.DataEdge == 0 || p[0] <= w.east
			for j, site := range w.sites {
				d := min(distances[j][s.a]+f*length, distances[j][s.b]+(1-f)*length)
				if site.segment == i {
					d = min(d, site.gap+math.Abs(f-site.fraction)*length)
				}
				score = min(score, d/site.sensitivity)
				allowed = allowed && (site.setback == 0 || apart(p, site.at) >= site.setback)
			}
			if allowed && !math.IsInf(score, 1) {
				visit(spot{i, f}, score)
			}
		}
	}
}

func TestRegionsOfRandomMaps(t *testing.T) {
	const cells, cell = 3, townSize / 3
	for seed := range fixture.Rounds(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newTown(rand.New(rand.NewPCG(seed, 1)))
			var sampled [cells * cells]float64
			w.sample(func(at spot, score float64) {
				if p := w.along(w.segments[at.segment], at.fraction); min(p[0], p[1]) >= 0 && max(p[0], p[1]) < townSize {
					i := int(p[0]/cell) + cells*int(p[1]/cell)
					sampled[i] = max(sampled[i], score)
				}
			})
			for _, w.rules.Roads.Crossings = range []string{"separate", rule.Join} {
				m := cover(t, w.open(t, w.rules), w.coverage)
				whole := regionOf(t, m, nil)
				for i, brute := range sampled {
					x, y := float64(i%cells*cell), float64(i/cells*cell)
					boundary := w.box(x, y, x+cell, y+cell)
					g, full := regionOf(t, m, boundary), uncut(t, m, whole, boundary)
					must(t, g.Validate())
					for _, verticesOnly := range []bool{false, true} {
						got := rank(t, decide.Pose(g, verticesOnly), solver.Planar, 2, 700)
						sameAnswers(t, got, rank(t, decide.Pose(full, verticesOnly), solver.Randomized, 2, 700))
						for _, a := range got {
							x, y := w.xy(a.Point)
							nearest := math.Inf(1)
							for _, site := range w.sites {
								if site.at != [2]float64{} { // a guard has no position
									nearest = min(nearest, apart([2]float64{x, y}, site.at))
								}
							}
							within(t, "the straight distance, against all sites,", a.Straight, nearest, tolerance)
						}
						if !verticesOnly && w.rules.Roads.Crossings != rule.Join {
							// Between samples the score rises by at most the step over the least sensitivity.
							const rise = sampleStep / 0.5
							best := append(got, answer{})[0].score
							within(t, "the score, against sampling,", best, brute+rise/2, rise/2+tolerance)
						}
					}
				}
			}
		})
	}
}
