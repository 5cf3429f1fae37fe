package measure

import (
	"context"
	"slices"
	"strings"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// ThinStreets measures how far the map can be trusted. People live along residential
// streets. Where such streets have no mapped home near them, the map has the roads but not the homes, and
// "far from homes" may only mean "homes not mapped".
type ThinStreets struct{}

const (
	// A region is thin when this share of its streets is empty.
	thinShare = 0.25
	// A center is on a thin map when thinLength metres of empty street lie within thinRadius metres of it.
	// A residential street is empty where it has no mapped home nearby.
	thinLength = 1000
	thinRadius = 2000
)

// The fields of ThinStreets.
var (
	EmptyStreets = Field{Name: "bare_street_m", Label: "Streets without homes nearby", Unit: "m"}
	ThinMap      = Field{Name: "thin_map", Label: "thin map", Unit: "flag", Headline: true}
)

// Describe implements [Measure].
func (ThinStreets) Describe(*osmgraph.Info) Description {
	return Description{Fields: []Field{EmptyStreets, ThinMap}}
}

// Prepare finds the length of empty street on each edge.
func (ThinStreets) Prepare(ctx context.Context, in *Inputs) (Storer, error) {
	empty, err := in.EmptyStreets(ctx)
	return Storer{
		Keep: func(boundary *osmgraph.Zone, _ []osmgraph.Span, edges *flat.Set) { // streets outside the region count for a center near its boundary
			if boundary == nil {
				return
			}
			for _, id := range in.Blocks.EdgesNear(in.Blocks.ZoneOf(boundary.Area, thinRadius)) {
				if empty[id] > 0 && !edges.Has(id) && boundary.Area.Side(osmgraph.Padded(in.Edges[id].Bound(), thinRadius)) >= 0 {
					edges.Add(id)
				}
			}
		},
		Store: func(g *osmgraph.Graph, _ *osmgraph.Zone, sourceEdges []int32) {
			g.EmptyStreet = make([]float64, len(sourceEdges))
			for i, id := range sourceEdges {
				g.EmptyStreet[i] = empty[id]
			}
			reviewStreets(g)
		},
	}, err
}

// reviewStreets adds up the region's streets, and warns if it is thin.
func reviewStreets(g *osmgraph.Graph) {
	c := &g.Info.Counts
	for _, st := range g.Spans {
		if e := &g.Edges[st.Edge]; e.Road.IsStreet() && e.Length > 0 {
			c.Streets += st.To - st.From
			c.BareStreets += g.EmptyStreet[st.Edge] * (st.To - st.From) / e.Length
		}
	}
	if c.BareStreets >= thinLength && c.BareStreets >= thinShare*c.Streets {
		g.Info.Warn(ThinMapWarning(&g.Info).With("%.0f%% of the region's %.0f km of residential streets have no mapped home within %d m; "+
			"check the chosen places on aerial images, or add a file of addresses as the site rule address",
			100*c.BareStreets/c.Streets, c.Streets/1000, scenario.EmptyRadius))
	}
}

// Open implements [Measure].
func (ThinStreets) Open(g *osmgraph.Graph) (Gauge, error) {
	return Gauge{At: func(p Point) []float64 {
		around := osmgraph.NewDisk(p.Position, thinRadius)
		total := 0.0
		for i, empty := range g.EmptyStreet {
			if e := &g.Edges[i]; empty > 0 {
				for _, part := range around.Cut(e.Line, e.Length, geo.Interval{To: e.Length}) {
					total += empty * (part.To - part.From) / e.Length
				}
			}
		}
		return []float64{total, flag(total >= thinLength)}
	}}, nil
}

// ThinMapWarning returns the brief part of a warning that homes are missing from the map. It blames the
// rules instead if they look for no homes on the map at all.
func ThinMapWarning(info *osmgraph.Info) words.Warning {
	has := func(test func(osmgraph.RuleInfo) bool) bool { return slices.ContainsFunc(info.Rules, test) }
	switch {
	case has(func(r osmgraph.RuleInfo) bool { return r.Name == osmgraph.PresumedHomeClass }):
		return words.Warnf("thin_map", "the map is thin: many residential streets have no home mapped, so presumed homes were used along them")
	case !has(func(r osmgraph.RuleInfo) bool {
		return r.Name == osmgraph.HomeClass && !strings.HasPrefix(r.Selects, "file ")
	}):
		return words.Warnf("thin_map", "the job's sites replace the default rule for homes, and many residential streets have no mapped home near them")
	}
	return words.Warnf("thin_map", "the map is thin: many residential streets have no home mapped, so a high score may only mean missing homes")
}
