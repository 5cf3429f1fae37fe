package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/travel"
)

// Hauling measures how far trucks must drive from the demand. The rules say where that is.
type Hauling struct {
	MaxMean    Reach `job:"haul.max_mean,limit" json:"max_mean,omitzero"`
	MaxLongest Reach `job:"haul.max_longest,limit" json:"max_longest,omitzero"`
	// MaxRatio limits the mean haul to a multiple of the least mean of any candidate that passes the other limits.
	MaxRatio float64 `job:"haul.max_ratio,limit" json:"max_ratio,omitzero"`
}

// MeanHaul is the mean distance from the demand, weighted by amount.
var MeanHaul = Field{Name: "haul_mean_m", Label: "Mean haul", Noun: "mean haul", Unit: "m", Headline: true}

var (
	longestHaul = Field{Name: "haul_longest_m", Label: "Longest haul", Unit: "m"}
	servedShare = Field{Name: "served_share", Label: "Demand connected by road", Unit: "share"}
)

// LeastHaul is the objective that ranks by mean haul.
const LeastHaul = "least_haul"

// Describe implements [Measure].
func (k Hauling) Describe() Description {
	limit := func(field Field, key, what string, value float64, term Term) Limit {
		return Limit{
			Field: field, Value: value, Reason: "haul", Label: "Haul too long", Term: term, Loosest: max(value, advice.LongestDrive),
			Scale: advice.Scale{
				Key: key, Kind: "the limits on haul", Subject: what + " may be", Unit: advice.Metres,
				Off: advice.Change{Words: what + " has no limit", Set: []string{key + "=off"}},
			},
		}
	}
	longest := words.Length(k.MaxLongest.Value)
	ratio := limit(MeanHaul, "haul.max_ratio", "the ratio to the least mean haul", k.MaxRatio, Term{Sentence: fmt.Sprintf("Its mean haul is at most %v times the region's least.", k.MaxRatio)})
	// Any ratio leaves the least mean. So it stands in the way only where no demand arrives, and no value helps.
	ratio.Ratio, ratio.Loosest = true, k.MaxRatio
	return Description{
		Fields: []Field{MeanHaul, longestHaul, servedShare}, AtPlaces: true, Objective: LeastHaul,
		In: func(info *osmgraph.Info) bool { return info.Demand != nil },
		Limits: []Limit{
			limit(longestHaul, "haul.max_longest", "the longest haul", k.MaxLongest.Value, Term{Sentence: "No haul is longer than " + longest + ".", Value: longest, Field: longestHaul.Name}),
			ratio,
			limit(MeanHaul, "haul.max_mean", "the mean haul", k.MaxMean.Value, Term{Sentence: "Its mean haul is at most " + words.Length(k.MaxMean.Value) + "."}),
		},
	}
}

// Prepare contracts the truck roads. Each region stores the part that leads from its demand to its candidates and parcels.
func (Hauling) Prepare(ctx context.Context, in *Inputs) (Storer, error) {
	router, err := in.Travel().Router(ctx)
	all, noDemand := in.Demand()
	return Storer{Store: func(g *osmgraph.Graph, boundary *osmgraph.Zone, sourceEdges []int32) {
		measured, networks, demand := flat.NewSet(len(g.Edges)), map[int32]bool{}, in.DemandOf(all, boundary)
		for _, s := range g.Spans {
			if s.RemovedBy == "" {
				measured.Add(s.Edge)
				networks[router.NetworkOf(sourceEdges[s.Edge])] = true
			}
		}
		for _, p := range g.Parcels {
			measured.Add(p.Entrance.Edge)
		}
		router.Region(g, sourceEdges, measured, demand).Store()
		reportDemand(g, demand, in.Rules.Haul.From.File != "", func(d travel.Demand) bool { return len(networks) == 0 || networks[router.NetworkOf(d.Edge)] })
		g.Info.Demand.WholeSource = in.Rules.Haul.Scope == rule.WholeSource
	}}, cmp.Or(err, noDemand)
}

// farFromTruckRoads is a gap in metres. Demand that lies farther than this from any truck road is reported.
const farFromTruckRoads = 2000

// reportDemand counts a region's demand, and warns of what cannot get to a candidate.
func reportDemand(g *osmgraph.Graph, demand []travel.Demand, fromFile bool, arrives func(travel.Demand) bool) {
	all := &osmgraph.DemandInfo{Points: len(demand)}
	g.Info.Demand = all
	for _, d := range demand {
		all.Amount += d.Amount
		if d.Edge < 0 || d.Gap > farFromTruckRoads {
			all.OffRoadPoints, all.OffRoadAmount = all.OffRoadPoints+1, all.OffRoadAmount+d.Amount
		}
		if d.Edge < 0 || !arrives(d) {
			all.CutOffPoints, all.CutOffAmount = all.CutOffPoints+1, all.CutOffAmount+d.Amount
		}
	}
	part := func(points int, amount float64) string {
		return fmt.Sprintf("%d of %d demand points, with %s of the amount,", points, all.Points, words.Percent(amount/all.Amount))
	}
	if all.Points == 0 {
		g.Info.Warn(words.Warnf("no_demand", "the region has no demand, so its haul cannot be measured; check haul.from, or set haul.scope: source"))
	}
	const brief = "some demand reaches no truck road, or none that leads to a candidate"
	// Every map has a few huts far from any road, but a row of the user's own file matters.
	matters := func(amount float64) bool { return amount > 0 && (fromFile || amount >= all.Amount/100) }
	if matters(all.OffRoadAmount) {
		g.Info.Warn(words.Warnf("demand_off_road", brief).With("%s lie over %s from any truck road; each joins the nearest, if there is one, and its gap counts as haul",
			part(all.OffRoadPoints, all.OffRoadAmount), words.Length(farFromTruckRoads)))
	}
	if matters(all.CutOffAmount) {
		g.Info.Warn(words.Warnf("demand_cut_off", brief).With("%s cannot reach any candidate by truck, and are left out of the haul", part(all.CutOffPoints, all.CutOffAmount)))
	}
}

// Open implements [Measure].
func (Hauling) Open(g *osmgraph.Graph) (Gauge, error) {
	r, err := travel.Open(g)
	values := func(p Point, f travel.Figures) []float64 {
		if p.Outside && !g.Info.Demand.WholeSource { // it has none of the region's demand
			return slices.Repeat([]float64{math.NaN()}, 3)
		}
		return []float64{f.Mean, f.Longest, f.Served}
	}
	return Gauge{
		At: func(p Point) []float64 { return values(p, r.Measure(p.Point)) },
		AtAll: func(ctx context.Context, points []Point) (all [][]float64, _ error) {
			onRoads := make([]osmgraph.Point, len(points))
			for i, p := range points {
				onRoads[i] = p.Point
			}
			figures, err := r.MeasureAll(ctx, onRoads)
			for i, f := range figures {
				all = append(all, values(points[i], f))
			}
			return all, err
		},
		Along: func(ctx context.Context, field Field, spans []osmgraph.Span) (Profile, error) {
			if field == longestHaul {
				return longestAlong(ctx, r, spans), nil
			}
			return meanAlong(ctx, r, spans)
		},
	}, err
}

// longestAlong keeps a little too much where there is much demand, until Confirm finds the demand that is too far.
func longestAlong(ctx context.Context, r *travel.Region, spans []osmgraph.Span) Profile {
	var within *travel.Range
	return Profile{
		Within: func(limit float64) (_ Parts, err error) {
			within, err = r.Range(ctx, spans, limit+Rounding) // which leaves its own room for rounding
			return within.Parts, err
		},
		Confirm: func(p osmgraph.Point, _ float64) Parts {
			if within.Admits(r.Measure(p)) {
				return nil
			}
			return within.Parts
		},
	}
}

// meanAlong is an estimate where there is so much demand that it is merged.
func meanAlong(ctx context.Context, r *travel.Region, spans []osmgraph.Span) (Profile, error) {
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
		least = r.Measure(p).Mean
		means.Shift = least - means.At(p)
		return least
	}
	profile.Confirm = func(p osmgraph.Point, limit float64) Parts {
		const accuracy = 0.01 // metres
		excess, estimate := r.Measure(p).Mean-limit, means.At(p)
		if !(excess > accuracy) {
			return nil
		}
		// The error of merging is local, so only this edge is cut. A step of at most half the way to the least
		// mean cannot take that point too.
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
