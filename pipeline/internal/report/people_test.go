package report

import (
	"strings"
	"testing"
	"time"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

var twoRings = &osmgraph.Rings{Within: []float64{1000, 3000}, Groups: []string{"OVER_65"}}

// counted returns the figures of twoRings: for each ring its count, its group and its flag.
func counted(values ...float64) (figures []measure.Figure) {
	info := &osmgraph.Info{OSM: true}
	info.Rings = twoRings
	for i, f := range (measure.Nearby{}).Describe(info).Fields {
		figures = append(figures, measure.Figure{Field: f, Value: values[i]})
	}
	return figures
}

func withPeople(s *result.Solution, areas bool) *result.Solution {
	s.Graph.Rings, s.Graph.People = twoRings, &osmgraph.PeopleInfo{Amount: 50000, Groups: []float64{6000}, Areas: areas}
	return s
}

func TestThePagesSayWhoLivesNear(t *testing.T) {
	scene := func(wider float64, areas bool) *result.Solution {
		return withPeople(traded(measure.FewestPeople, 1432, counted(0, 0, 0, wider, 500, 1), counted(40, 10, 0, 900, 90, 0)), areas)
	}
	const evenly, trade = "spread evenly within each census area", "Point B has the fewest people within 1 km, 0, at a mean haul of 8.0 km. " +
		"Point A has the shortest haul: there, a rise of 40 in the number of people within 1 km cuts the mean haul by 25%."
	all := pages(t, scene(2500, true), func(run *result.Run) {
		run.CompareWith(&result.Run{Started: time.Unix(1, 0), Regions: []result.Region{{Name: "x", Status: result.Solved, Answer: scene(2400, true).Answer}}})
		if kind := run.Changes[0].Kind; kind != result.FiguresChanged {
			t.Errorf("the change is of kind %s", kind)
		}
	})
	wantTexts(t, all, map[string][]string{
		"report": {
			"It has the fewest people within 1 km: 0.", "People 0 incomplete 2,500 50,000 OVER_65 0 500 20% 6,000 12%", "People 40 900 50,000 OVER_65 10 25% 90 10% 6,000 12%",
			evenly, trade, "may be too low", "people within 3 km rose by 100 to 2,500",
		},
		"summary": {`OVER\_65 within 3 km (region: 12%)`, "| Center 1 | 0 | 0 | 2,500 (incomplete) | 20% |", evenly, trade, "ranked by fewest people within 1 km"},
	})
	for name, text := range pages(t, scene(2500, false), nil) {
		if strings.Contains(text, evenly) {
			t.Errorf("the %s speaks of areas, but the file has points", name)
		}
	}
}

func TestAPlanGivesItsTotal(t *testing.T) {
	s := withPeople(planned(2), true)
	for i := range s.Centers {
		s.Centers[i].Measures = append(s.Centers[i].Measures, counted(40, 10, 0, 900, 90, 0)...)
	}
	s.Plan.Totals = counted(70, 14, 0, 1000, 100, 0)
	const total = "The number of people within 1 km of a new facility is 70."
	wantTexts(t, pages(t, s, nil), map[string][]string{
		"report": {total, "People 70 1,000 50,000"}, "summary": {total, "| Together, with none counted twice | 70 | 20% | 1,000 | 10% |"},
	})
}

func TestTheRingsAreToScale(t *testing.T) {
	s := withPeople(traded("", 1432, nil, nil), true)
	at := s.Places[0].Point
	at[1] += 2000 / 111132.0 // 2 km north, at 45°
	s.Sites = []osmgraph.Site{{Class: "home", Shape: at}}
	s.Stretches[1].Line[0] = at // so that the map reaches it
	files, _ := drawn(t, s)
	m := newRingMap(&s.Graph, draw.ReadCloseUps(func(name string) ([]byte, error) { return files[name], nil }, 1)[0])
	if m.Sites != "m0-119h0" || m.Rings[0] != (circle{179, "3 km"}) || m.Rings[1] != (circle{60, "1 km"}) {
		t.Errorf("got the site %q and the rings %v; want the site two thirds of the way to the outer ring", m.Sites, m.Rings)
	}
}

func TestTheMountainWarningComesFirst(t *testing.T) {
	const warning = "the ground is steep; add --terrain download"
	all := pages(t, traded("", 1432, nil, nil), func(run *result.Run) {
		run.Regions[0].Notices = []words.Warning{words.Warnf("other", "no matter"), words.Warnf("mountains", warning).With("a peak")}
	})
	for name, next := range map[string]string{"report": "A shortlisted place is", "summary": "## Centers"} {
		if first, _, _ := strings.Cut(all[name], next); !strings.Contains(first, "the ground is steep") || strings.Contains(first, "no matter") {
			t.Errorf("the %s opens with %s", name, first)
		}
	}
}
