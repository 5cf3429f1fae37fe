package report

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/draw"
)

// Pins cover every spot beside the city, and the village nearby has room.
func TestACrowdedCityIsNamedBeforeAVillage(t *testing.T) {
	v := &mapView{Map: &draw.Map{Home: draw.Box{0, 0, 1000}}}
	city := [2]int{500, 500}
	v.board.Reserve(draw.Mark{At: v.Home.Place(city), Box: draw.LabelBox(0, 0, 50, 50)})
	v.placeTowns([]draw.Name{{At: city, Text: "City", Major: true}, {At: [2]int{600, 580}, Text: "Village"}})
	if len(v.Texts) != 2 || v.Texts[0].Leader == nil || v.Texts[0].Tier > min(0, v.Texts[1].Tier) {
		t.Errorf("got %+v, want the city on the smallest map, with a line to its point", v.Texts)
	}
}

// As the map grows, marks close to the city sweep over the spots where its name could stand.
func TestANameMovesAsTheMapGrows(t *testing.T) {
	v := &mapView{Map: &draw.Map{Home: draw.Box{0, 0, 1000}}}
	for turn := 0.0; turn < 360; turn += 90 {
		to := leaning(turn, 20)
		v.board.Reserve(draw.Mark{At: v.Home.Place([2]int{500 + to[0], 500 + to[1]}), Box: draw.LabelBox(0, 0, 23, 23)})
	}
	v.placeTowns([]draw.Name{{At: [2]int{500, 500}, Text: "Andorra la Vella", Major: true}})
	if len(v.Texts) < 2 {
		t.Errorf("the name has only the places %+v", v.Texts)
	}
	for tier := 1; tier < draw.Never; tier++ {
		shown := slices.DeleteFunc(slices.Clone(v.Texts), func(m marker) bool { return m.Tier > tier || m.Until != 0 && m.Until <= tier })
		if len(shown) != 1 {
			t.Errorf("at tier %d the name shows %d times", tier, len(shown))
		}
	}
}

func TestTheLargestTownsAreNamedFirst(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 300)
	at := s.Stretches[0].Line[0]
	s.Backdrop = []osmgraph.MapFeature{
		{Kind: "village", Name: "Uncounted village", Shape: at}, {Kind: "town", Name: "Resort", Shape: at, Population: 1554},
		{Kind: "town", Name: "Uncounted town", Shape: at}, {Kind: "village", Name: "Large village", Shape: at, Population: 9000},
	}
	_, d := drawn(t, s)
	var got []string
	for _, town := range d.Towns {
		got = append(got, town.Text)
	}
	if want := []string{"Large village", "Uncounted town", "Resort", "Uncounted village"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheInsetHidesNoCenter(t *testing.T) {
	s := scattered("x", orb.Point{-157, 2}, 300)
	s.Stretches = append(s.Stretches, scattered("x", orb.Point{173, 1}, 300).Stretches...)
	covers := func(d draw.Map) bool {
		return slices.ContainsFunc(d.Centers, func(c draw.Spot) bool {
			p := d.Home.Place(c.At)
			x, y := 100*p[0]-float64(d.Inset[0]), 100*p[1]-float64(d.Inset[1])
			return min(x, y) >= 0 && max(x, y) <= 26
		})
	}
	for _, at := range []orb.Point{{-157.07, 2.07}, {-156.94, 2.07}, {-157.07, 1.94}, {-156.94, 1.94}} {
		s.Places[1].Point = at
		if _, d := drawn(t, s); d.Specks == "" || covers(d) {
			t.Errorf("with a center at %v, the inset is at %v", at, d.Inset)
		}
	}
}
