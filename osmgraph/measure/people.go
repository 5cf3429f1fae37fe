package measure

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
)

// Nearby counts the people or the homes within some straight-line distances of a place. Each distance gives a ring,
// which is the whole disc of that radius. The rules say what is counted, and give the distances.
type Nearby struct {
	// MaxPeople limits the count in the first ring. It is nil if there is no limit.
	MaxPeople *float64 `job:"people.max,off" json:"max_people,omitzero" range:"0," help:"The most people that may live within the first radius of a candidate."`
}

// FewestPeople is the objective that ranks by the first ring.
const FewestPeople = "fewest_people"

// Describe implements [Measure].
func (k Nearby) Describe(info *osmgraph.Info) Description {
	const key = "people.max"
	rings := cmp.Or(info.Rings, &osmgraph.Rings{Within: []float64{1000}})
	first := fieldsOfRing(rings, 0)[0]
	limit := Limit{
		Field: first, Unsure: Incomplete, Reason: "people", Label: "Too many people nearby, or not all counted",
		Scale: advice.Scale{
			Key: key, Kind: "the limit on people", Subject: "the " + first.Noun + " may be",
			Unit: func(x float64) string { return humanize.Commaf(rounded(x)) },
			Off:  advice.Change{Words: "the " + first.Noun + " has no limit", Set: []string{key + "=off"}},
		},
	}
	if k.MaxPeople != nil {
		const nobody, everybody = 1e-5, 1e10
		most := limit.Unit(*k.MaxPeople)
		limit.Value, limit.Loosest = *k.MaxPeople+nobody, max(*k.MaxPeople, everybody) // a Value of 0 would be off
		limit.Term = Term{Sentence: "The " + first.Noun + " is at most " + most + ".", Value: most, Field: first.Name}
	}
	d := Description{
		Named: ringFieldNamed, AtPlaces: true, Absent: info.Rings == nil,
		Objective: FewestPeople, Ranks: first, Bounded: true, Limits: []Limit{limit},
	}
	for i := 0; !d.Absent && i < len(rings.Within); i++ {
		d.Fields = append(d.Fields, fieldsOfRing(rings, i)...)
	}
	return d
}

// rounded drops the digits of a count that depend on the order of adding.
func rounded(count float64) float64 { return math.Round(count*1e4) / 1e4 }

// Open implements [Measure].
func (Nearby) Open(g *osmgraph.Graph) (Gauge, error) {
	people, err := loadDwellers(g.Optional[peopleTable], 1+len(g.Info.Rings.Groups))
	if err != nil {
		return Gauge{}, err
	}
	unknown, err := loadDwellers(g.Optional[unknownTable], 1)
	if err != nil {
		return Gauge{}, err
	}
	c := counter{g, people.spread(), unknown.spread()}
	return Gauge{
		At:       c.at,
		Together: c.around,
		Along: func(ctx context.Context, field Field, spans []osmgraph.Span) (Profile, error) {
			tolerance := func(count float64) float64 { return max(1, count/100) }
			return Bounds{At: c.firstAt, Range: c.firstAlong, Tolerance: tolerance}.Profile(ctx, field, spans)
		},
	}, nil
}

// A counter counts the rings of one graph. unknown has 1 at each point that makes a ring incomplete.
type counter struct {
	*osmgraph.Graph
	people, unknown *geo.Spread
}

// at returns the counts around a point. An assessed place whose shape is a point is counted around that point, and not
// around its entrance. An assessed place that is far from any road has no count, since the region may not have stored
// the people near it.
func (c counter) at(p Point) []float64 {
	if p.Parcel == nil {
		return c.around(p.Position)
	}
	if slices.Contains(p.Parcel.Fails, osmgraph.ByNoRoad) {
		return slices.Repeat([]float64{math.NaN()}, len(c.around(p.Position)))
	}
	if own, isPoint := p.Parcel.Shape.(orb.Point); isPoint {
		return c.around(own)
	}
	return c.around(p.Position)
}

// around returns the value of each field for some places together.
func (c counter) around(places ...orb.Point) (values []float64) {
	for _, radius := range c.Info.Rings.Within {
		for _, count := range c.people.Within(radius, places...) {
			values = append(values, rounded(count))
		}
		values = append(values, flag(c.unknown.Within(radius, places...)[0] > 0))
	}
	return values
}

// searched returns the radius that is used to limit and rank candidates, which is slightly larger than the first
// ring's. A center often lies where its first ring just misses someone. The margin ensures that the ring still misses
// them after the center's coordinates are rounded.
func (c counter) searched() float64 { return c.Info.Rings.Within[0] + osmgraph.Accuracy/2 }

func (c counter) firstAt(p osmgraph.Point) float64 {
	_, count := c.firstAlong(p.Edge, geo.Interval{From: p.Offset, To: p.Offset})
	return count
}

// firstAlong bounds the first ring on a part of an edge. An incomplete ring counts as +Inf.
func (c counter) firstAlong(edge int32, part geo.Interval) (low, high float64) {
	middle, slack := c.PointAt(edge, middleOf(part)), (part.To-part.From)/2
	surely, perhaps := c.unknown.Range(middle, c.searched(), slack)
	if surely > 0 {
		return math.Inf(1), math.Inf(1)
	}
	if low, high = c.people.Range(middle, c.searched(), slack); perhaps > 0 {
		high = math.Inf(1)
	}
	return rounded(low), rounded(high)
}
