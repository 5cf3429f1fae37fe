package region

import (
	"context"
	"fmt"
	"math"
	"path/filepath"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

const maxSlope = "plot.max_slope"

// A slopeLimit keeps plots off steep ground. It is off if most is 0.
type slopeLimit struct {
	terrain *osmgraph.Terrain
	most    float64
}

func slopeLimitOf(rules *rule.Set) slopeLimit {
	if rules.Terrain == nil {
		return slopeLimit{}
	}
	return slopeLimit{rules.Terrain.Slopes, rules.MaxSlope}
}

func (l slopeLimit) dial() advice.Dial {
	const steepest = 100
	return advice.Scale{
		Key: maxSlope, Kind: "the plot's slope", Subject: "the plot's slope may be", Unit: func(x float64) string { return advice.Number(x) + "%" },
		Off: advice.Change{Words: "the plot may have any slope", Set: []string{maxSlope + "=off"}},
	}.Dial(l.most, max(l.most, steepest))
}

// cut removes the parts of an edge where every plot that fits is too steep, or has no known slope. It returns the
// fits that are left.
func (l slopeLimit) cut(e *Edge, fits []fit, radius float64) (gentle []fit) {
	if l.most == 0 {
		return fits
	}
	var known, kept []geo.Interval
	for _, f := range fits {
		middleAt := func(offset float64) orb.Point { return osmgraph.MiddleAt(f.middles, f.Interval, offset) }
		slopeAt := func(offset float64) float64 { return l.terrain.Mean(middleAt(offset), radius) }
		offsets := osmgraph.Stations(f.Interval, osmgraph.PlotStep(radius))
		slopes := make([]float64, len(offsets))
		for i, offset := range offsets {
			slopes[i] = slopeAt(offset)
		}
		known = append(known, atMost(math.MaxFloat64, offsets, slopes, slopeAt)...)
		// The margin is for the rounding of a middle, when the slope is measured again.
		for _, part := range atMost(l.most-measure.Rounding, offsets, slopes, slopeAt) {
			gentle, kept = append(gentle, f.within(part)), append(kept, part)
		}
	}
	e.KeepOnly(geo.Unite(known), osmgraph.ByNoTerrain)
	e.KeepOnly(geo.Unite(kept), osmgraph.BySlope)
	return gentle
}

// within returns a part of a fit.
func (f fit) within(part geo.Interval) fit {
	f.middles = orb.LineString{osmgraph.MiddleAt(f.middles, f.Interval, part.From), osmgraph.MiddleAt(f.middles, f.Interval, part.To)}
	f.Interval = part
	return f
}

// atMost returns the runs of offsets whose values are at most a limit. Where a run ends between two offsets, it finds
// the end by bisection to a centimetre. The value at each end is within the limit too.
func atMost(limit float64, offsets, values []float64, at func(offset float64) float64) (runs []geo.Interval) {
	end := func(good, bad float64) float64 {
		for math.Abs(good-bad) > 0.01 {
			if middle := (good + bad) / 2; at(middle) <= limit {
				good = middle
			} else {
				bad = middle
			}
		}
		return good
	}
	for i, offset := range offsets {
		switch keeps, kept := values[i] <= limit, i > 0 && values[i-1] <= limit; {
		case keeps && kept:
			runs[len(runs)-1].To = offset
		case kept:
			runs[len(runs)-1].To = end(offsets[i-1], offset)
		case keeps && i > 0:
			runs = append(runs, geo.Interval{From: end(offset, offsets[i-1]), To: offset})
		case keeps:
			runs = append(runs, geo.Interval{From: offset, To: offset})
		}
	}
	return runs
}

// byTerrain removes no road. It refuses a terrain that misses a region, and warns of one that misses over 1% of it.
func byTerrain(_ context.Context, m *measure.Inputs) (prepared, error) {
	t := m.Rules.Terrain
	if t == nil {
		return nil, nil
	}
	name := "the downloaded terrain"
	if t.File != "" {
		name = filepath.Base(t.File)
	}
	return func(_ context.Context, boundary *osmgraph.Zone) (Cutter, error) {
		const samples, radius = 5000, 10
		var tried, known float64
		edges, whole := m.Blocks.EdgesNear(boundary), new([1]geo.Interval)
		for i := 0; i < len(edges); i += 1 + len(edges)/samples {
			for _, part := range m.Blocks.Inside(boundary, edges[i], whole) {
				slope, hasLand := t.Slopes.MeanOfLand(geo.Along(m.Edges[edges[i]].Line, (part.From+part.To)/2), radius)
				if !hasLand {
					continue
				}
				if tried += part.To - part.From; !math.IsInf(slope, 1) {
					known += part.To - part.From
				}
			}
		}
		if known == 0 && tried > 0 && t.Slopes.Err() == nil {
			return Cutter{}, fmt.Errorf("%s: it has no heights along the region's roads; check that it belongs to this source and that its crs is right, or use --terrain download", name)
		}
		return Cutter{Store: func(g *osmgraph.Graph, _ []int32) error {
			if g.Info.TerrainCredit = t.Credit; known < 0.99*tried {
				g.Info.Warn(words.Warnf("terrain_incomplete", "%s lacks heights along some roads, where the slope is unknown and keeps no limit", name).
					With("that is about %s of the region's road", words.Percent(1-known/tried)))
			}
			return nil
		}}, nil
	}, nil
}
