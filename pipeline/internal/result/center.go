package result

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// A Center is one ranked point. Its properties in every output are those of its Columns.
type Center struct {
	Lon, Lat  float64
	Region    string
	RegionID  string
	Rank      int
	Score     float64
	Algorithm string
	Verified  bool
	// Reasons is nil in a DIMACS graph. There the center lies Offset along the edge from FromNode to ToNode.
	*Reasons
	FromNode, ToNode int64
	Offset           float64
	// Measures holds what each limit in force says about the center.
	Measures []measure.Figure
	// HaulLimit is set only for a point of the trade-off. Such a point is the best candidate whose mean haul is within
	// this limit.
	HaulLimit *measure.Reach
	Stale     bool
	// Clearances has an entry for each rule with an object within osmgraph.ClearanceRange, in the order of the rules.
	// It is not a column: result.json and run.json hold it as a list, and it has a layer of its own.
	Clearances []Clearance
	// Robustness is set only in a Run with scenarios, and only for the centers of the base (the unchanged job).
	Robustness *Robustness
}

// Reasons explain a score: the road that a point lies on, and the site that limits it.
type Reasons struct {
	Way                              int64
	RoadName, Highway                string
	SiteClass, SiteName, SiteOSMType string
	SiteOSMID                        int64
	SiteSensitivity                  float64
	// RoadDistance is the distance to the limiting site. Straight is the straight distance to the nearest site of any
	// class.
	RoadDistance, Straight float64
	// SiteGap is the part of RoadDistance that leads straight from the road to the site.
	SiteGap float64
	// gapUnknown says that the center was read from a stored result that has no SiteGap.
	gapUnknown bool
}

// The classes of the sites that are assumed rather than mapped.
const (
	DataEdge     = "data_edge"
	PresumedHome = "presumed_home"
)

// NewReasons describes a road and a limiting site.
func NewReasons(road osmgraph.Road, l decide.LimitingSite) Reasons {
	return Reasons{
		Way: road.Way, RoadName: road.Name, Highway: road.Highway,
		SiteClass: l.Site.Class, SiteName: l.Site.Name, SiteOSMType: l.Site.OSMType, SiteOSMID: l.Site.OSMID,
		SiteSensitivity: l.Site.Sensitivity, RoadDistance: l.Distance, SiteGap: l.Gap,
	}
}

// NewCenter describes a place of the answer's graph. It counts as verified, since a center that fails
// its certificate fails its region.
func (a *Answer) NewCenter(rank int, score float64, place decide.Place) Center {
	c := Center{
		Lon: layer.Degrees(place.Point[0]), Lat: layer.Degrees(place.Point[1]), Region: a.Graph.Name, RegionID: a.RegionID,
		Rank: rank, Score: score, Algorithm: a.Settings.Algorithm, Verified: true, Measures: place.Measures,
	}
	if a.Kind() == osm {
		c.Reasons = new(NewReasons(place.Road, place.Limits[0]))
		c.Straight = place.Straight
	} else {
		c.FromNode, c.ToNode, c.Offset = place.Nodes[0], place.Nodes[1], place.Offset
	}
	return c
}

// Road names the center's road, or its class if it has no name, or its edge in a DIMACS graph.
func (c Center) Road() string {
	if c.Reasons == nil {
		return fmt.Sprintf("nodes %d to %d", c.FromNode, c.ToNode)
	}
	return cmp.Or(c.RoadName, c.Highway)
}

// Link returns the address of the center on openstreetmap.org, or "" in a DIMACS graph.
func (c Center) Link() string {
	if c.Reasons == nil {
		return ""
	}
	return fmt.Sprintf("https://www.openstreetmap.org/?mlat=%.6f&mlon=%.6f#map=15/%.6f/%.6f", c.Lat, c.Lon, c.Lat, c.Lon)
}

// Measure returns the center's value of a measure, such as MeanHaulName. It is Absent if the measure is off.
func (c *Center) Measure(name string) layer.Value {
	for _, m := range c.Measures {
		if m.Name == name {
			return MeasureValue(m)
		}
	}
	return layer.Value{}
}

// Headlines returns the fields of the measures that a table of these centers shows in addition to its usual columns.
// Center.Cell formats their values.
func Headlines(centers []Center) (fields []layer.Field) {
	for _, c := range centers {
		fields = AddHeadlines(fields, c.Measures)
	}
	return fields
}

// AddHeadlines adds the headline figures of a place to the fields of a table. The table gets one field for each label,
// no flags, and only the count of the first ring.
func AddHeadlines(fields []layer.Field, figures []measure.Figure) []layer.Field {
	for _, m := range figures {
		shown := func(f layer.Field) bool { return f.Label == m.Label || f.Unit == layer.Count && m.Unit == layer.Count }
		if m.Headline && m.Unit != flagUnit && !slices.ContainsFunc(fields, shown) {
			fields = append(fields, MeasureField(m.Field))
		}
	}
	return fields
}

// Cell formats the center's value of a field in each unit that it has, as in "19.1 km, 24 min". It returns ""
// if the field does not apply to the center.
func (c Center) Cell(f layer.Field) string {
	var texts []string
	for i, m := range c.Measures {
		if m.Label == f.Label {
			texts = append(texts, FigureWords(c.Measures, i))
		}
	}
	return strings.Join(slices.Compact(texts), ", ") // "none" is said once
}

// FigureWords formats figure i of a place. It marks the count of the first ring if that count is incomplete.
func FigureWords(figures []measure.Figure, i int) string {
	text := MeasureField(figures[i].Field).Words(MeasureValue(figures[i]))
	isCount := func(f measure.Figure) bool { return f.Unit == layer.Count }
	if i == slices.IndexFunc(figures, isCount) && slices.Contains(figures, measure.Figure{Field: measure.Incomplete, Value: 1}) {
		return text + " (incomplete)"
	}
	return text
}

// Notes returns the labels of the center's headline flags that are true, such as "thin map".
func (c Center) Notes() (notes []string) {
	for _, column := range c.Columns() {
		if column.Headline && column.Get(&c).Boolean {
			notes = append(notes, column.Label)
		}
	}
	return notes
}

// MarshalJSON writes lon, lat, the center's properties and its clearances.
func (c Center) MarshalJSON() ([]byte, error) {
	text, err := json.Marshal(position{c.Lon, c.Lat})
	if err != nil {
		return nil, err
	}
	if text, err = c.appendMembers(text[:len(text)-len("}")], c.Columns()); err != nil {
		return nil, err
	}
	if len(c.Clearances) > 0 {
		list, err := json.Marshal(c.Clearances)
		if err != nil {
			return nil, err
		}
		text = append(append(text, `,"clearances":`...), list...)
	}
	if c.Robustness != nil {
		tally, err := json.Marshal(c.Robustness)
		if err != nil {
			return nil, err
		}
		text = append(append(text, `,"scenarios":`...), tally...)
	}
	return append(text, '}'), nil
}

// appendMembers appends some of the center's columns to a JSON object that is open and not empty.
func (c *Center) appendMembers(text []byte, columns []Column) (_ []byte, err error) {
	for _, column := range columns {
		text = append(layer.AppendString(append(text, ','), column.Name), ':')
		if text, err = column.AppendJSON(text, new(column.Get(c))); err != nil {
			return nil, err
		}
	}
	return text, nil
}

// readMembers returns the members of a JSON object. For each member that names a measure, it also returns a figure
// without a value, in the order of the object.
func readMembers(text []byte) (members map[string]json.RawMessage, figures []measure.Figure, _ error) {
	members = map[string]json.RawMessage{}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if _, err := decoder.Token(); err != nil {
		return nil, nil, err
	}
	for decoder.More() {
		key, err := decoder.Token()
		var value json.RawMessage
		if err = cmp.Or(err, decoder.Decode(&value)); err != nil {
			return nil, nil, err
		}
		name, _ := key.(string)
		if f, isMeasured := measure.FieldNamed(name); isMeasured {
			figures = append(figures, measure.Figure{Field: f})
		}
		members[name] = value
	}
	return members, figures, nil
}

type position struct {
	Lon float64 `json:"lon"`
	Lat float64 `json:"lat"`
}

// UnmarshalJSON reads what MarshalJSON writes. It ignores unknown properties.
func (c *Center) UnmarshalJSON(text []byte) error {
	var at struct {
		position
		Clearances []Clearance
		Scenarios  *Robustness
	}
	members, figures, err := readMembers(text)
	if err := cmp.Or(json.Unmarshal(text, &at), err); err != nil {
		return err
	}
	*c = Center{Lon: at.Lon, Lat: at.Lat, Measures: figures, Clearances: at.Clearances}
	if members[RoadColumns[0].Name] != nil {
		c.Reasons = &Reasons{}
	}
	for _, minutes := range []bool{false, true} {
		if members[haulLimitColumn(minutes).Name] != nil {
			c.HaulLimit = &measure.Reach{Minutes: minutes}
		}
	}
	if members[Amount.Name] != nil {
		c.setAmount(0)
	}
	for _, column := range c.Columns() {
		v, err := column.ParseJSON(members)
		if err != nil {
			return err
		}
		if column.Set(c, v); column.Name == siteGapName {
			c.gapUnknown = v.State != layer.Set
		}
	}
	c.Robustness = at.Scenarios
	return nil
}
