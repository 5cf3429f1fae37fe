package osmgraph

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
)

const parcelTable = "parcels"

var (
	parcelInts   = []string{"id", "outside", "edge", "site"}
	parcelFloats = []string{"offset", "gap", "site_distance"}
)

// StoreParcels adds the graph's Parcels to its tables.
func (g *Graph) StoreParcels() {
	for _, p := range g.Parcels {
		t, outside := g.Table(parcelTable), int32(0)
		if p.Outside {
			outside = 1
		}
		for name, x := range map[string]int32{"id": int32(p.ID), "outside": outside, "edge": p.Entrance.Edge, "site": p.LimitingSite, "own_buildings": int32(p.OwnBuildings)} {
			t.Ints[name] = append(t.Ints[name], x)
		}
		for name, x := range map[string]float64{"offset": p.Entrance.Offset, "gap": p.Gap, "site_distance": p.Distance, "free": p.Free, "slope": p.Slope, "clearance": p.Clearance} {
			t.Floats[name] = append(t.Floats[name], x)
		}
		t.Texts["name"], t.Texts["fails"], t.Shapes = append(t.Texts["name"], p.Name), append(t.Texts["fails"], strings.Join(p.Fails, "\n")), append(t.Shapes, p.Shape)
		breaches, _ := json.Marshal(p.Breaches) // their figures are finite
		t.Texts["breaches"] = append(t.Texts["breaches"], string(breaches))
	}
	g.Parcels = nil
}

// ReadParcels returns the parcels that were stored with the graph.
func (g *Graph) ReadParcels() ([]Parcel, error) {
	t := g.Optional[parcelTable]
	if t == nil {
		return nil, nil
	}
	damaged := errors.New("the stored table of parcels does not fit the graph; run ingest on the source again")
	n := len(t.Shapes)
	if len(t.Texts["name"]) != n || len(t.Texts["fails"]) != n ||
		slices.ContainsFunc(parcelInts, func(name string) bool { return len(t.Ints[name]) != n }) ||
		slices.ContainsFunc(parcelFloats, func(name string) bool { return len(t.Floats[name]) != n }) {
		return nil, damaged
	}
	parcels := make([]Parcel, n)
	for i := range parcels {
		edge, site := t.Ints["edge"][i], t.Ints["site"][i]
		if edge < 0 || int(edge) >= len(g.Edges) || int(site) >= len(g.Sites) || t.Shapes[i] == nil || !(t.Floats["offset"][i] >= 0) {
			return nil, damaged
		}
		parcels[i] = Parcel{
			ID: int(t.Ints["id"][i]), Name: t.Texts["name"][i], Shape: t.Shapes[i], Outside: t.Ints["outside"][i] != 0,
			Entrance: Point{Edge: edge, Offset: min(t.Floats["offset"][i], g.Edges[edge].Length)}, Gap: t.Floats["gap"][i],
			LimitingSite: site, Distance: t.Floats["site_distance"][i], Free: math.Inf(1), OwnBuildings: -1, Clearance: math.Inf(1),
			Fails: strings.FieldsFunc(t.Texts["fails"][i], func(r rune) bool { return r == '\n' }),
		}
		if parcels[i].Slope = math.Inf(1); len(t.Floats["slope"]) == n {
			parcels[i].Slope = t.Floats["slope"][i]
		}
		if free, own := t.Floats["free"], t.Ints["own_buildings"]; len(free) == n && len(own) == n { // format 2 lacks them
			parcels[i].Free, parcels[i].OwnBuildings = free[i], int(own[i])
		}
		if clearance := t.Floats["clearance"]; len(clearance) == n {
			parcels[i].Clearance = clearance[i]
		}
		if breaches := t.Texts["breaches"]; len(breaches) == n && json.Unmarshal([]byte(breaches[i]), &parcels[i].Breaches) != nil {
			return nil, damaged
		}
	}
	return parcels, nil
}
