package result

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/pipeline/internal/layer"
)

// A Plan is the choice of several facilities together. Its new facilities are the answer's Centers.
type Plan struct {
	PlanFigures
	// Gap is the share by which another plan could be better by the objective. Optimal says that Gap is at most 0.01%.
	Gap     float64 `json:"gap"`
	Optimal bool    `json:"optimal"`
	// Groups is the number of groups into which the demand was gathered for the search, or 0 if it was not gathered.
	// With groups, Gap and Optimal hold for the grouped demand.
	Groups int `json:"groups,omitzero"`
	// Steps has the best plans with at most 0, 1 and so on new facilities, and ends with this plan. ByCover says that
	// they cover the most demand; otherwise they have the least mean haul.
	Steps   []PlanFigures `json:"steps"`
	ByCover bool          `json:"steps_by_cover,omitzero"`
	// Tradeoff has whole plans, in order of rising haul and rising lowest score.
	Tradeoff []PlanFigures `json:"tradeoff,omitempty"`
	// Facilities lists the new facilities, in the order of the Centers, and then the existing ones.
	Facilities []Facility `json:"facilities"`
	// Totals has the figures of the new facilities together, such as the people near any of them. In JSON each is a key of the plan.
	Totals []measure.Figure `json:"-"`
}

// plainPlan is a Plan without its methods.
type plainPlan Plan

// MarshalJSON implements json.Marshaler.
func (p Plan) MarshalJSON() ([]byte, error) {
	text, err := json.Marshal(plainPlan(p))
	if err != nil {
		return nil, err
	}
	totals := &Center{Measures: p.Totals}
	text, err = totals.appendMembers(text[:len(text)-len("}")], totals.measureColumns())
	return append(text, '}'), err
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Plan) UnmarshalJSON(text []byte) error {
	members, figures, err := readMembers(text)
	if err = cmp.Or(err, json.Unmarshal(text, (*plainPlan)(p))); err != nil {
		return err
	}
	totals := &Center{Measures: slices.DeleteFunc(figures, func(f measure.Figure) bool { return !measure.HasTotal(f.Field) })}
	for i, column := range totals.measureColumns() {
		v, err := column.ParseJSON(members)
		if err != nil {
			return err
		}
		column.Set(totals, v)
		p.Totals = append(p.Totals[:i], totals.Measures[i])
	}
	return nil
}

// PlanFigures describe some new facilities together with the existing ones.
type PlanFigures struct {
	New int `json:"new"`
	Haul
	// Served and Covered are shares of all the demand. Covered is nil without facilities.within.
	Served  float64  `json:"served_share"`
	Covered *float64 `json:"covered_share,omitempty"`
	// LowestScore and LeastClearance are those of the new facilities, and Points are where they lie.
	LowestScore    Optional    `json:"lowest_score"`
	LeastClearance Optional    `json:"least_clearance_m"`
	Points         []orb.Point `json:"points,omitempty"`
}

// A Haul holds the mean and the longest haul of the demand that is served.
type Haul struct {
	Mean           Optional `json:"haul_mean_m"`
	Longest        Optional `json:"haul_longest_m"`
	MeanMinutes    Optional `json:"haul_mean_min"`
	LongestMinutes Optional `json:"haul_longest_min"`
}

// A Facility is a new or an existing facility of a plan, with the demand that goes to it.
type Facility struct {
	Lon float64 `json:"lon"`
	Lat float64 `json:"lat"`
	// Name is "" for a new facility, and may be "" for an existing one. Rank is the rank of a new facility's center,
	// and 0 for an existing facility.
	Name     string  `json:"name"`
	Existing bool    `json:"existing"`
	Rank     int     `json:"rank,omitzero"`
	Amount   float64 `json:"amount"`
	Haul
	// Figures has the measures at an existing facility's place, by name. A flag is 1 or 0.
	Figures map[string]Optional `json:"figures,omitempty"`
}

// PlaceOf returns a new facility's center, or for an existing one a center that has only its figures.
func (a *Answer) PlaceOf(f Facility) (c Center) {
	if !f.Existing {
		return a.Centers[f.Rank-1]
	}
	for _, field := range measure.AssessedFields(&a.Graph) {
		if value, known := f.Figures[field.Name]; known {
			c.Measures = append(c.Measures, measure.Figure{Field: field, Value: float64(value)})
		}
	}
	return c
}

// Amount is the field of a new facility's center that holds the amount of demand that goes to it.
var Amount = measure.Field{Name: "amount", Label: "Amount", Headline: true}

const servedName = "served_share"

// setAmount marks the center as a new facility that receives this amount of demand. Its served_share then means the
// share of the demand that goes to it.
func (c *Center) setAmount(amount float64) {
	c.Measures = append(slices.Clone(c.Measures), measure.Figure{Field: Amount, Value: amount})
	for i, m := range c.Measures {
		if m.Name == servedName {
			c.Measures[i].Label = "Share of the demand"
		}
	}
}

// Found reports whether the answer has a center or a plan. A plan counts even if it has no new facility.
func (a *Answer) Found() bool { return len(a.Centers) > 0 || a.Plan != nil }

// An Optional is a figure that is +Inf where there is nothing to measure. JSON has null for that.
type Optional float64

// None is the Optional without a value.
var None = Optional(math.Inf(1))

// Known reports whether the figure has a value.
func (o Optional) Known() bool { return o != None }

// MarshalJSON implements json.Marshaler.
func (o Optional) MarshalJSON() ([]byte, error) {
	if !o.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(o))
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Optional) UnmarshalJSON(text []byte) error {
	*o = None // a JSON null leaves this value in place
	return json.Unmarshal(text, (*float64)(o))
}

// SetPlan records a plan, and gives each of the answer's centers its amount.
func (a *Answer) SetPlan(found *decide.Plan) {
	figures := func(f decide.PlanFigures) PlanFigures {
		own := PlanFigures{New: f.New, Haul: a.NewHaul(f.Mean, f.Longest), Served: f.Served, LowestScore: Optional(f.LowestScore), LeastClearance: Optional(f.LeastClearance)}
		if a.Settings.Plan.Within.Value > 0 {
			own.Covered = &f.Covered
		}
		for _, at := range f.Points {
			own.Points = append(own.Points, orb.Point{layer.Degrees(at[0]), layer.Degrees(at[1])})
		}
		return own
	}
	p := &Plan{
		PlanFigures: figures(found.PlanFigures), Gap: found.Gap, Optimal: found.Optimal, Groups: found.Groups, ByCover: found.ByCover,
		Steps: []PlanFigures{}, Facilities: []Facility{}, Totals: found.Totals,
	}
	for _, step := range found.Steps {
		p.Steps = append(p.Steps, figures(step))
	}
	for _, step := range found.Tradeoff {
		p.Tradeoff = append(p.Tradeoff, figures(step))
	}
	for i, f := range found.Facilities {
		own := Facility{
			Lon: layer.Degrees(f.Point[0]), Lat: layer.Degrees(f.Point[1]), Name: f.Name, Existing: f.Existing,
			Amount: f.Amount, Haul: a.NewHaul(f.Mean, f.Longest),
		}
		if f.Figures != nil {
			own.Figures = map[string]Optional{}
		}
		for _, m := range f.Figures {
			own.Figures[m.Name] = Optional(m.Value)
		}
		if !f.Existing {
			own.Rank = i + 1
			a.Centers[i].setAmount(f.Amount)
		}
		p.Facilities = append(p.Facilities, own)
	}
	a.Plan = p
}

// NewHaul describes a mean and a longest haul on the answer's graph. A graph of format 2 has no minutes.
func (a *Answer) NewHaul(mean, longest travel.Trip) Haul {
	if a.Graph.Demand.By == "" {
		return Haul{Optional(mean.Metres), Optional(longest.Metres), None, None}
	}
	return Haul{Optional(mean.Metres), Optional(longest.Metres), Optional(mean.Minutes), Optional(longest.Minutes)}
}
