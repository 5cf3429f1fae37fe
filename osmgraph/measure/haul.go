package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/travel"
)

// Hauling measures how far and how long trucks must drive from the demand. The rules say where the demand is.
type Hauling struct {
	MaxMean    Reach `job:"haul.max_mean,limit" json:"max_mean,omitzero" help:"The most that the mean haul may be: a time with 'by: time', and otherwise a length."`
	MaxLongest Reach `job:"haul.max_longest,limit" json:"max_longest,omitzero" help:"The most that the longest haul may be: a time with 'by: time', and otherwise a length."`
	// MaxRatio limits the mean haul to a multiple of the least mean of any candidate that passes the other limits.
	MaxRatio float64 `job:"haul.max_ratio,limit" json:"max_ratio,omitzero" range:"1," help:"The most that the mean haul may be, as a multiple of the least among the region's candidates that meet the other limits; 1 or more."`
}

// MeanHaul and MeanMinutes are the mean haul, weighted by amount.
var (
	MeanHaul    = Field{Name: "haul_mean_m", Label: "Mean haul", Noun: "mean haul", Unit: "m", Headline: true}
	MeanMinutes = Field{Name: "haul_mean_min", Label: "Mean haul", Noun: "mean haul time", Unit: "min", Headline: true}
)

// LongestHaul and LongestMinutes are the longest haul of any demand.
var (
	LongestHaul    = Field{Name: "haul_longest_m", Label: "Longest haul", Unit: "m"}
	LongestMinutes = Field{Name: "haul_longest_min", Label: "Longest haul", Unit: "min"}
)

var servedShare = Field{Name: "served_share", Label: "Demand connected by road", Unit: "share"}

// LeastHaul is the objective that ranks by mean haul.
const LeastHaul = "least_haul"

func routesOf(info *osmgraph.Info) travel.Routes {
	return info.Demand != nil && info.Demand.By == rule.ByTime
}

// MeanOf returns the field of the mean haul that a graph's routes minimize: the time or the length. The key
// haul.max_ratio, the objective and the trade-off all use this field.
func MeanOf(info *osmgraph.Info) Field { return inUnit(bool(routesOf(info)), MeanHaul, MeanMinutes) }

func inUnit(isTime bool, metres, minutes Field) Field {
	if isTime {
		return minutes
	}
	return metres
}

// Describe implements [Measure].
func (k Hauling) Describe(info *osmgraph.Info) Description {
	limit := func(field Field, key, what string, value float64, term Term) Limit {
		l := Limit{
			Field: field, Value: value, Reason: "haul", Label: "Haul too long", Term: term, Loosest: max(value, advice.LongestDrive),
			Scale: advice.Scale{
				Key: key, Kind: "the limits on haul", Subject: what + " may be", Unit: advice.Metres,
				Off: advice.Change{Words: what + " has no limit", Set: []string{key + "=off"}},
			},
		}
		if field.Unit == "min" {
			l.Unit, l.Suffix = func(x float64) string { return Reach{x, true}.String() }, field.Unit
		}
		if isTime := field.Unit == "min"; isTime && routesOf(info) == travel.Shortest {
			l.Misfit = "is a time, but the graph has the shortest routes; give a length such as 20 km, or run the job on its source with haul.by: time"
		} else if !isTime && routesOf(info) == travel.Quickest {
			l.Misfit = "is a length, but the graph has the quickest routes; give a time such as 25 min, or run the job on its source with haul.by: distance"
		}
		return l
	}
	ratio := limit(MeanOf(info), "haul.max_ratio", "the ratio to the least mean haul", k.MaxRatio, Term{Sentence: fmt.Sprintf("The %s is at most %v times the region's least.", MeanOf(info).Noun, k.MaxRatio)})
	if k.MaxRatio == 1 {
		ratio.Term.Sentence = "The " + MeanOf(info).Noun + " is the region's least."
	}
	// The candidate with the least mean passes any ratio. So this limit removes every candidate only if no demand
	// reaches them, and then a looser value would not help.
	ratio.Ratio, ratio.Loosest, ratio.Suffix = true, k.MaxRatio, ""
	longest, most := inUnit(k.MaxLongest.Minutes, LongestHaul, LongestMinutes), k.MaxLongest.Words()
	d := Description{
		Fields: []Field{MeanHaul, MeanMinutes, LongestHaul, LongestMinutes, servedShare}, AtPlaces: true,
		Objective: LeastHaul, Ranks: MeanOf(info), Absent: info.Demand == nil,
		Limits: []Limit{
			limit(longest, "haul.max_longest", "the longest haul", k.MaxLongest.Value, Term{Sentence: "No haul is longer than " + most + ".", Value: most, Field: longest.Name}),
			ratio,
			limit(inUnit(k.MaxMean.Minutes, MeanHaul, MeanMinutes), "haul.max_mean", "the mean haul", k.MaxMean.Value, Term{Sentence: "The mean haul is at most " + k.MaxMean.Words() + "."}),
		},
	}
	if !d.Absent && info.Demand.By == "" {
		d.Omitted = []Field{MeanMinutes, LongestMinutes}
	}
	return d
}

// Prepare contracts the truck roads. Each region stores the part that leads from its demand to its candidates and parcels.
func (Hauling) Prepare(ctx context.Context, in *Inputs) (Storer, error) {
	haul := in.Rules.Haul
	router, err := in.Travel().Router(ctx, haul.By == rule.ByTime)
	demandOf, noDemand := in.Demand()
	existing, misplaced := joinExisting(ctx, in)
	keep := func(_ *osmgraph.Zone, _ []osmgraph.Span, edges *flat.Set) {
		for _, e := range existing {
			edges.Add(e.Edge)
		}
	}
	return Storer{Keep: keep, Store: func(g *osmgraph.Graph, boundary *osmgraph.Zone, sourceEdges []int32) {
		measured, networks, demand := flat.NewSet(len(g.Edges)), map[int32]bool{}, demandOf(boundary)
		for _, s := range g.Spans {
			if s.RemovedBy == "" {
				measured.Add(s.Edge)
				networks[router.NetworkOf(sourceEdges[s.Edge])] = true
			}
		}
		for _, edge := range storeExisting(g, existing, sourceEdges) {
			measured.Add(edge)
			networks[router.NetworkOf(sourceEdges[edge])] = true
		}
		for _, p := range g.Parcels {
			measured.Add(p.Entrance.Edge)
		}
		router.Region(g, sourceEdges, measured, demand).Store()
		reportDemand(g, demand, haul.From.File != "", func(d travel.Demand) bool { return len(networks) == 0 || networks[router.NetworkOf(d.Edge)] })
		g.Info.Demand.By, g.Info.Demand.WholeSource = haul.Unit(), haul.Scope == rule.WholeSource
		if in.Rules.Facilities != nil {
			g.Info.Demand.ForPlans, g.Info.Demand.MinServed = true, haul.MinServed
		}
	}}, cmp.Or(err, noDemand, misplaced)
}

// Open implements [Measure].
func (Hauling) Open(g *osmgraph.Graph) (Gauge, error) {
	r, err := travel.Open(g, routesOf(&g.Info))
	values := func(p Point, f travel.Figures) []float64 {
		if p.Outside && !g.Info.Demand.WholeSource { // it has none of the region's demand
			return slices.Repeat([]float64{math.NaN()}, 5)
		}
		return []float64{f.Mean.Metres, f.Mean.Minutes, f.Longest.Metres, f.Longest.Minutes, f.Served}
	}
	return Gauge{
		At: func(p Point) []float64 { return values(p, r.Measure(p.Point)) },
		AtAll: func(ctx context.Context, points []Point) (all [][]float64, _ error) {
			onRoads, snap := make([]osmgraph.Point, len(points)), r.Snapper(osmgraph.Accuracy)
			for i, p := range points {
				onRoads[i] = snap(p.Point)
			}
			figures, err := r.MeasureAll(ctx, onRoads)
			for i, f := range figures {
				all = append(all, values(points[i], f))
			}
			return all, err
		},
		Along: func(ctx context.Context, field Field, spans []osmgraph.Span) (Profile, error) {
			if field == LongestHaul || field == LongestMinutes {
				return longestAlong(ctx, r, spans), nil
			}
			return meanAlong(ctx, r, spans, field.Accuracy()/10)
		},
	}, err
}

// longestAlong returns the profile of the longest haul. Where there is much demand, its Within keeps a little too much
// road. Confirm then finds the demand that is too far from a point, and narrows the road.
func longestAlong(ctx context.Context, r *travel.Region, spans []osmgraph.Span) Profile {
	var within *travel.Range
	return Profile{
		Within: func(limit float64) (_ Parts, err error) {
			within, err = r.Range(ctx, spans, limit+Rounding) // Range keeps a margin of its own for rounding
			return within.Parts, err
		},
		Confirm: func(p osmgraph.Point, _ float64) Parts {
			if within.Admits(p) {
				return nil
			}
			return within.Parts
		},
	}
}

// meanAlong returns the profile of the mean haul. Where there is so much demand that it is merged, the profile is only
// an estimate. A point's exact mean may then be over a limit by as much as accuracy.
func meanAlong(ctx context.Context, r *travel.Region, spans []osmgraph.Span, accuracy float64) (Profile, error) {
	means, err := r.Means(ctx, spans)
	if err != nil {
		return Profile{}, err
	}
	profile := Profile{Within: func(limit float64) (Parts, error) { return means.AtMost(limit), nil }, Least: means.LeastIn}
	if !means.Merged {
		return profile, nil
	}
	least := 0.0
	profile.Anchor = func(p osmgraph.Point) float64 {
		least = r.Mean(p)
		means.Shift = least - means.At(p)
		return least
	}
	profile.Confirm = func(p osmgraph.Point, limit float64) Parts {
		excess, estimate := r.Mean(p)-limit, means.At(p)
		if !(excess > accuracy) {
			return nil
		}
		// The error of merging is local, so only this edge gets a tighter limit. The limit drops at most halfway to the
		// least mean, or by accuracy if that is more, so as to keep the point that has the least mean.
		tighter := means.AtMost(estimate - min(excess, max((estimate-least)/2, accuracy)))
		return func(edge int32) []geo.Interval {
			if edge == p.Edge {
				return tighter(edge)
			}
			return []geo.Interval{{To: math.Inf(1)}}
		}
	}
	return profile, nil
}
