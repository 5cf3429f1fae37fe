package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/travel"
)

// An Existing is a facility that is already built. It is joined to the truck roads in the same way as demand.
type Existing struct {
	Name string
	travel.Demand
	// Figures holds the figures that need no road, such as the people nearby.
	Figures []Figure
}

const existingName = "existing"

// joinExisting returns the job's existing facilities, one for each position, on the source's edges.
func joinExisting(ctx context.Context, in *Inputs) (all []Existing, _ error) {
	if in.Rules.Facilities == nil {
		return nil, nil
	}
	var points []orb.Point
	placeOf := map[orb.Point]int{}
	for _, f := range in.Rules.Facilities.Places {
		for _, position := range pointsOf(f.Geometry) {
			if i, known := placeOf[position]; known {
				all[i].Name = cmp.Or(all[i].Name, f.Name)
				continue
			}
			placeOf[position], all, points = len(all), append(all, Existing{Name: f.Name}), append(points, position)
		}
	}
	joints := slices.Repeat([]travel.Joint{travel.NoJoint}, len(points))
	if err := in.Travel().Join(ctx, points, joints); err != nil {
		return nil, err
	}
	for i, joint := range joints {
		p := travel.Demand{Position: points[i], Joint: joint}
		if all[i].Demand = p; p.Edge < 0 || p.Gap > osmgraph.FarthestRoad {
			return nil, fmt.Errorf("%s: the existing facility at %.5f, %.5f lies over %s from any truck road of %s; correct its position, leave it out, or use a larger extract",
				in.Rules.Facilities.Existing.File, p.Position[0], p.Position[1], words.GivenLength(osmgraph.FarthestRoad), in.Info.Source)
		}
	}
	return all, nil
}

// An existingTable has a row for each existing facility.
type existingTable struct {
	edge        []int32
	offset, gap []float64
}

func (t *existingTable) columns() osmgraph.Binding {
	return osmgraph.Binding{Ints: map[string]*[]int32{"edge": &t.edge}, Floats: map[string]*[]float64{"offset": &t.offset, "gap": &t.gap}}
}

// storeExisting adds the existing facilities to a graph, which must contain the edges that they join. It returns the
// index of each facility's edge in that graph.
func storeExisting(g *osmgraph.Graph, all []Existing, sourceEdges []int32) []int32 {
	if len(all) == 0 {
		return nil
	}
	var t existingTable
	table := g.Table(existingName)
	for _, e := range all {
		edge, _ := slices.BinarySearch(sourceEdges, e.Edge)
		t.edge, t.offset, t.gap = append(t.edge, int32(edge)), append(t.offset, e.Offset), append(t.gap, e.Gap)
		table.Shapes, table.Texts["name"] = append(table.Shapes, e.Position), append(table.Texts["name"], e.Name)
	}
	t.columns().Store(table)
	return t.edge
}

// measureExisting adds a column for each of a measure's fields to a graph's existing facilities. at may be nil.
func measureExisting(g *osmgraph.Graph, fields []Field, at func(*osmgraph.Graph, orb.Point) []float64) {
	table := g.Optional[existingName]
	if table == nil || at == nil {
		return
	}
	for _, shape := range table.Shapes {
		for k, value := range at(g, shape.(orb.Point)) {
			table.Floats[fields[k].Name] = append(table.Floats[fields[k].Name], value)
		}
	}
}

// OpenHaul returns the haul that is stored with a graph, and its existing facilities.
func OpenHaul(g *osmgraph.Graph) (haul *travel.Region, all []Existing, err error) {
	table := g.Optional[existingName]
	if haul, err = travel.Open(g, routesOf(&g.Info)); table == nil || err != nil {
		return haul, nil, err
	}
	var t existingTable
	damaged := errors.New("the stored table of existing facilities does not fit the graph; run ingest on the source again")
	if !t.columns().Load(table, len(table.Shapes)) || len(table.Texts["name"]) != len(table.Shapes) {
		return nil, nil, damaged
	}
	for i, edge := range t.edge {
		position, isPoint := table.Shapes[i].(orb.Point)
		if !isPoint || edge < 0 || int(edge) >= len(g.Edges) || !(t.offset[i] >= 0 && t.gap[i] >= 0 && t.gap[i] <= osmgraph.FarthestRoad) {
			return nil, nil, damaged
		}
		joint := travel.Joint{Point: osmgraph.Point{Edge: edge, Offset: t.offset[i]}, Gap: t.gap[i]}
		e := Existing{Name: table.Texts["name"][i], Demand: travel.Demand{Position: position, Joint: joint}}
		for _, f := range AssessedFields(&g.Info) {
			if values := table.Floats[f.Name]; len(values) == len(t.edge) && values[i] >= 0 {
				e.Figures = append(e.Figures, Figure{f, values[i]})
			}
		}
		all = append(all, e)
	}
	return haul, all, nil
}

// WithHaul returns a copy of figures in which the figures of haul have the values in f.
func WithHaul(figures []Figure, f travel.Figures) []Figure {
	values := map[Field]float64{
		MeanHaul: f.Mean.Metres, MeanMinutes: f.Mean.Minutes, LongestHaul: f.Longest.Metres, LongestMinutes: f.Longest.Minutes, servedShare: f.Served,
	}
	figures = slices.Clone(figures)
	for i := range figures {
		if value, isHaul := values[figures[i].Field]; isHaul {
			figures[i].Value = value
		}
	}
	return figures
}
