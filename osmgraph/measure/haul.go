package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
)

// haulLimits removes the road to which the longest haul or the mean haul is too long.
type haulLimits struct{ unprepared }

const byHaul = "haul"

// The keys of haulLimits.
const maxMean, maxLongest, maxRatio = "haul.max_mean", "haul.max_longest", "haul.max_ratio"

// MeanHaul is the mean distance from the demand, weighted by amount.
var MeanHaul = Field{Name: "haul_mean_m", Label: "Mean haul", Unit: "m", Headline: true}

var (
	longestHaul = Field{Name: "haul_longest_m", Label: "Longest haul", Unit: "m"}
	servedShare = Field{Name: "served_share", Label: "Demand connected by road", Unit: "share"}
)

// Rounding is the most, in metres, by which rounding errors make two calculations of one mean haul differ.
const Rounding = 1e-6

// Hauls describes the mean haul along a region's candidates.
type Hauls struct {
	*travel.Means
	// Unlimited are the candidates before any limit on the mean, and Least is their least mean.
	Unlimited []solver.Span
	Least     float64
	// Limit is the limit on the mean that is in force, or +Inf.
	Limit float64
}

func (haulLimits) Describe() Description {
	return Description{Reasons: map[string]string{byHaul: "Haul too long"}, Fields: []Field{MeanHaul, longestHaul, servedShare}}
}

func (haulLimits) Terms(k osmgraph.Keys) []Term {
	longest := words.Length(k.MaxLongest)
	return slices.Concat(
		termIf(k.MaxRatio > 0, Term{Sentence: fmt.Sprintf("Its mean haul is at most %v times the region's least.", k.MaxRatio)}),
		termIf(k.MaxMean > 0, Term{Sentence: "Its mean haul is at most " + words.Length(k.MaxMean) + "."}),
		termIf(k.MaxLongest > 0, Term{Sentence: "No haul is longer than " + longest + ".", Value: longest, Field: longestHaul.Name}),
	)
}

func (haulLimits) Check(k osmgraph.Keys) (key, problem string) {
	if k.MaxRatio != 0 && k.MaxRatio < 1 {
		return maxRatio, fmt.Sprintf("is %g, and no haul is less than the least; give 1 or more, such as 1.25", k.MaxRatio)
	}
	return "", ""
}

func (haulLimits) Open(r *Region) (Gauge, error) {
	if r.Haul == nil {
		return nil, nil
	}
	return func(p Point, f *Findings) { f.addHaul(r.Haul.Measure(p.Point)) }, nil
}

func (f *Findings) addHaul(figures travel.Figures) {
	f.add(MeanHaul, figures.Mean)
	f.add(longestHaul, figures.Longest)
	f.add(servedShare, figures.Served)
}

func (haulLimits) Assess(ctx context.Context, s *Search, parcels []Assessment) error {
	if s.Haul == nil {
		return nil
	}
	entrances := make([]osmgraph.Point, len(parcels))
	for i := range parcels {
		entrances[i] = parcels[i].Entrance
	}
	figures, err := s.Haul.MeasureAll(ctx, entrances)
	meanLimit := cmp.Or(s.MaxMean, math.Inf(1))
	for i, f := range figures {
		p, limit := &parcels[i], meanLimit
		if p.Outside && !s.Info.Demand.WholeSource {
			p.addHaul(travel.Figures{Mean: math.Inf(1), Longest: math.Inf(1), Served: math.Inf(1)})
			continue
		}
		if s.Hauls != nil && !p.Outside { // a ratio compares within one region
			limit = s.Hauls.Limit
		}
		if p.addHaul(f); f.Mean > limit+Accuracy || f.Longest > cmp.Or(s.MaxLongest, math.Inf(1))+Accuracy {
			p.Fails = append(p.Fails, byHaul)
		}
	}
	return err
}

func (haulLimits) Narrow(ctx context.Context, s *Search) (err error) {
	if s.MaxLongest > 0 {
		if s.Range, err = s.Haul.Range(ctx, s.Spans, s.MaxLongest); err != nil {
			return err
		}
		s.keepOnly(s.Range.Parts, byHaul)
	}
	if len(s.Problem.Spans) == 0 || !s.NeedsMeans && !s.ByHaul && s.MaxMean == 0 && s.MaxRatio == 0 {
		return nil
	}
	means, err := s.Haul.Means(ctx, s.Spans)
	if err != nil {
		return err
	}
	h := &Hauls{Means: means, Unlimited: s.Problem.Spans, Limit: math.Inf(1)}
	s.Hauls = h
	at, least := s.LeastMean(h.Unlimited)
	for !math.IsInf(least, 1) && s.Range != nil && !s.Range.Admits(s.Haul.Measure(at)) {
		h.Unlimited = s.Problem.Keep(h.Unlimited, s.Range.Parts)
		at, least = s.LeastMean(h.Unlimited)
	}
	if h.Least = least; means.Merged && !math.IsInf(least, 1) {
		h.Least = s.Haul.Measure(at).Mean
		means.Shift = h.Least - least
	}
	cut := h.Limit
	if s.MaxRatio > 0 {
		h.Limit = s.MaxRatio * h.Least
		cut = h.Limit + Rounding // a ratio of 1 must keep the least
	}
	if s.MaxMean > 0 && s.MaxMean < h.Limit {
		h.Limit, cut = s.MaxMean, s.MaxMean-Rounding
	}
	if s.MaxRatio > 0 || s.MaxMean > 0 || s.ByHaul && math.IsInf(least, 1) {
		s.keepOnly(means.AtMost(cut), byHaul)
	}
	return nil
}

// LeastMean returns the point of some spans with the least mean haul, and that mean, or +Inf.
func (s *Search) LeastMean(spans []solver.Span) (best osmgraph.Point, least float64) {
	least = math.Inf(1)
	for _, span := range spans {
		from, to := s.Problem.Locate(span.Edge, span.From), s.Problem.Locate(span.Edge, span.To)
		if at, mean := s.Hauls.LeastIn(from.Edge, geo.Interval{From: from.Offset, To: to.Offset}); mean < least {
			best, least = at, mean
		}
	}
	return best, least
}

func haulDials(b osmgraph.Bounds) []Dial {
	limitOn := func(key, what string) scale {
		return scale{
			key: key, kind: "the limits on haul", subject: what + " may be", unit: metres,
			off: Change{what + " has no limit", []string{key + "=off"}},
		}
	}
	// Any ratio leaves the least mean. So it stands in the way only where no demand arrives, and no value helps.
	ratio := limitOn(maxRatio, "the ratio to the least mean haul").dial(b.MaxRatio, b.MaxRatio)
	return []Dial{
		limitOn(maxMean, "the mean haul").dial(b.MaxMean, max(b.MaxMean, longestDrive)),
		limitOn(maxLongest, "the longest haul").dial(b.MaxLongest, max(b.MaxLongest, longestDrive)),
		ratio,
	}
}
