package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/shape"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// scattered returns a scene of winding roads within about 10 km of a point, with centers on the first two.
func scattered(name string, at orb.Point, roads int) *result.Solution {
	random := rand.New(rand.NewPCG(1, 2))
	s := &result.Solution{Answer: &result.Answer{Graph: osmgraph.Info{Name: name, OSM: true}, Candidates: 1}}
	wander := func(p orb.Point, degrees float64) orb.Point {
		return orb.Point{math.Remainder(p[0]+(random.Float64()-0.5)*degrees/math.Cos(at[1]*draw.Radian), 360), p[1] + (random.Float64()-0.5)*degrees}
	}
	for i := range roads {
		line := orb.LineString{wander(at, 0.2)}
		for range 7 {
			line = append(line, wander(line[len(line)-1], 0.002))
		}
		s.Stretches = append(s.Stretches, decide.Stretch{Road: &osmgraph.Road{}, Line: line, Score: 3000 * (1 - float64(i)/float64(roads)), Scored: i%4 != 3})
		s.Sites = append(s.Sites, osmgraph.Site{Class: "home", Name: name, Shape: line[7]})
		if i < 2 {
			place := decide.Place{Point: line[0], Limits: []decide.LimitingSite{{Site: s.Sites[i], Route: line}}}
			s.Centers = append(s.Centers, result.Center{Lon: line[0][0], Lat: line[0][1],
				Rank: i + 1, Score: s.Stretches[i].Score, Reasons: &result.Reasons{RoadName: name, SiteName: name},
				Clearances: []result.Clearance{{Rule: name, Kind: result.SiteRule, Name: name, Distance: 300, Required: 250}},
			})
			home := osmgraph.Object{Reason: "setback:" + name, Name: name, Setback: 250, Shape: line[7]}
			s.Places = append(s.Places, decide.Center{
				Place: place, Nearby: []osmgraph.Object{home}, Clearances: []osmgraph.Clearance{{Object: home, From: line[0], To: line[7]}},
			})
			s.Backdrop = append(s.Backdrop, osmgraph.MapFeature{Kind: "town", Name: name, Shape: line[4]})
		}
		if i%4 == 3 {
			s.Stretches[i].RemovedBy = "setback:" + name
		}
	}
	s.Graph.Rules = []osmgraph.RuleInfo{{Name: name, Sensitivity: 1, Setback: 250, Matches: roads, Measured: true}}
	return s
}

func drawn(t testing.TB, s *result.Solution) (files map[string][]byte, d draw.Map) {
	t.Helper()
	files, err := Draw(s)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(files[draw.IndexFile], &d); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(files[PictureFile], new(struct{})); err != nil {
		t.Fatalf("%s: %v", PictureFile, err)
	}
	return files, d
}

// written returns the report of a job that has one region several times.
func written(t testing.TB, a *result.Answer, files map[string][]byte, copies int) string {
	t.Helper()
	run := &result.Run{}
	for range copies {
		run.Regions = append(run.Regions, result.Region{Name: a.Graph.Name, Status: result.Solved, Answer: a})
	}
	var page strings.Builder
	if err := Write(&page, run, func(_ int, name string) ([]byte, error) {
		if files[name] == nil {
			return nil, fs.ErrNotExist
		}
		return files[name], nil
	}); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestMapsAreToScaleAnywhere(t *testing.T) {
	for _, at := range []orb.Point{{0, 0}, {-75.5, 39}, {180, -17}, {15, 78}, {-120, 88}} {
		s := scattered("x", at, 300)
		_, d := drawn(t, s)
		a, b := d.Centers[0].At, d.Centers[1].At
		got, want := d.Unit*math.Hypot(float64(a[0]-b[0]), float64(a[1]-b[1])), geo.Distance(s.Places[0].Point, s.Places[1].Point)
		if math.Abs(got-want) > 2*d.Unit+want/1e4 {
			t.Errorf("at %v: centers %g m apart, want %g", at, got, want)
		}
		if across := d.Unit * draw.Side; across < 22e3 || across > 30e3 {
			t.Errorf("at %v: the view is %g m wide, for 22 km of roads", at, across)
		}
	}
}

func TestFarIslandsOpenOnTheBestCenter(t *testing.T) {
	s := scattered("x", orb.Point{-157, 2}, 300)
	s.Stretches = append(s.Stretches, scattered("x", orb.Point{173, 1}, 300).Stretches...)
	_, d := drawn(t, s)
	if p := d.Home.Place(d.Centers[0].At); min(p[0], p[1]) < 0 || max(p[0], p[1]) > 1 || d.Unit*draw.Side > 30e3 || d.Specks == "" {
		t.Errorf("the view is %g m wide, with the best center at %v and the inset %q", d.Unit*draw.Side, p, d.Specks)
	}
	if whole := d.Unit * float64(d.Whole[2]); whole < 3.3e6 || whole > 4.5e6 {
		t.Errorf("the whole is %g m wide, for islands 3,300 km apart", whole)
	}
}

func TestDrawIsRepeatable(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 500)
	first, _ := drawn(t, s)
	if second, _ := drawn(t, s); !maps.EqualFunc(first, second, bytes.Equal) {
		t.Error("two drawings of one scene differ")
	}
}

func TestLargeJobsGetLighterMaps(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 15000)
	files, _ := drawn(t, s)
	for _, c := range []struct{ regions, level, most int }{{3, 0, 4e6}, {20, 1, 11e6}, {400, 2, 35e6}} {
		page := written(t, s.Answer, files, c.regions)
		best := strings.Split(string(files[draw.Levels[c.level].File]), "\n")[draw.ScoreLayer+draw.Classes-1]
		if n := strings.Count(page, `class="s5" d="`+best+`"`); n != c.regions || best == "" || len(page) > c.most {
			t.Errorf("%d regions: %d maps with the best roads at level %d, in %d bytes", c.regions, n, c.level, len(page))
		}
		if c.level == 2 && !strings.Contains(page, "left out") {
			t.Error("nothing says that layers are left out")
		}
	}
}

func TestNamesStayText(t *testing.T) {
	s := scattered("<made a=\"\x01\xff\u202e]]>&", orb.Point{10, 45}, 10)
	files, _ := drawn(t, s)
	for _, text := range []string{written(t, s.Answer, files, 2), string(files[PictureFile])} {
		if strings.Contains(text, "<made") || !strings.Contains(text, "&lt;made") {
			t.Error("a name is not escaped")
		}
	}
}

func TestDamagedMapsAreLeftOut(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	files, _ := drawn(t, s)
	for name, contents := range map[string][][]byte{
		draw.IndexFile:      {nil, []byte("{"), []byte("{}"), []byte("null")},
		draw.Levels[0].File: {nil, []byte("m1 1"), append([]byte(`"/><made>`), files[draw.Levels[0].File]...)},
	} {
		for _, content := range contents {
			damaged := maps.Clone(files)
			damaged[name] = content
			if page := written(t, s.Answer, damaged, 1); !strings.Contains(page, "map could not be read") || strings.Contains(page, "<made") {
				t.Errorf("%s as %.20q was taken for a map", name, content)
			}
		}
	}
}

// Presumed homes may outnumber all else, and they limit centers, so even the picture must show them.
func TestPresumedHomesFitThePicture(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 8000)
	for _, stretch := range s.Stretches {
		for i := range 12 {
			s.Sites = append(s.Sites, osmgraph.Site{Class: result.PresumedHome, Shape: geo.Move(stretch.Line[0], 100*float64(i), 0)})
		}
	}
	if files, d := drawn(t, s); d.Details[draw.Medium].Omitted != nil || bytes.Count(files[PictureFile], []byte(`class="presumed"`)) != 2 {
		t.Errorf("the layers %v are left out", d.Details[draw.Medium].Omitted)
	}
}

func TestTheSeaCrossesTheAntimeridian(t *testing.T) {
	s := scattered("x", orb.Point{180, -17}, 300)
	s.Backdrop = append(s.Backdrop, // an island, counterclockwise, made of two OSM ways
		osmgraph.MapFeature{Kind: "coast", Shape: orb.LineString{{179.89, -17.105}, {-179.89, -17.105}, {-179.89, -16.895}}},
		osmgraph.MapFeature{Kind: "coast", Shape: orb.LineString{{-179.89, -16.895}, {179.89, -16.895}, {179.89, -17.105}}})
	files, d := drawn(t, s)
	sea := strings.Split(string(files[draw.Levels[0].File]), "\n")[draw.SeaLayer]
	if strings.Count(sea, "z") != 2 || d.Shore != 0 {
		t.Errorf("the sea is %q, with a shore of %d; want the frame less the island", sea, d.Shore)
	}
}

// The map files of release 0.1 end before the layers of the base map. That release had no close-ups or clearances.
func TestMapsOfTheFirstReleaseStillShow(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	s.Backdrop, s.Centers[0].Clearances, s.Centers[1].Clearances = nil, nil, nil
	dropSurroundings(s)
	files, _ := drawn(t, s)
	delete(files, draw.CloseUpFile)
	fine := draw.Levels[0].File
	files[fine] = bytes.Join(bytes.SplitAfter(files[fine], []byte("\n"))[:12], nil)
	page := written(t, s.Answer, files, 1)
	for text, want := range map[string]int{`<path class="s5"`: 2, "does not hold what lies around": 2, "none within": 0, "Point at a road": 0} {
		if got := strings.Count(page, text); got != want {
			t.Errorf("the page has %q %d times, want %d", text, got, want)
		}
	}
}

func TestDIMACSOwesNothingToOSM(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	s.Graph.OSM, s.Backdrop = false, nil
	dropSurroundings(s)
	for i := range s.Centers {
		s.Centers[i].Reasons, s.Centers[i].FromNode, s.Centers[i].ToNode = nil, 7, 9
	}
	files, _ := drawn(t, s)
	for _, text := range []string{written(t, s.Answer, files, 2), string(files[PictureFile])} {
		if strings.Contains(strings.ToLower(text), "openstreetmap") || strings.Contains(text, "mark scale") || !strings.Contains(text, "Nodes 7 to 9") {
			t.Error("want the nodes, and no credit, link or scale bar")
		}
	}
}

func TestEmptyScenes(t *testing.T) {
	for _, boundary := range []orb.MultiPolygon{nil, shape.Box(179, 1, -179, 2).Shape, shape.Box(-180, -90, 180, 90).Shape} {
		s := &result.Solution{Answer: &result.Answer{Graph: osmgraph.Info{OSM: true}}, Boundary: boundary}
		files, _ := drawn(t, s)
		if page := written(t, s.Answer, files, 2); !strings.Contains(page, "no candidate") || strings.Contains(page, "NaN") || strings.Contains(page, "could not be read") {
			t.Errorf("boundary %v: want an empty map marked as having no candidate", boundary)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	s := scattered("x", orb.Point{10, 45}, 15000)
	for b.Loop() {
		if _, err := Draw(s); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	s := scattered("x", orb.Point{10, 45}, 15000)
	files, _ := drawn(b, s)
	for _, regions := range []int{3, 400} {
		b.Run(strconv.Itoa(regions), func(b *testing.B) {
			for b.Loop() {
				written(b, s.Answer, files, regions)
			}
		})
	}
}

func dropSurroundings(s *result.Solution) {
	for i := range s.Places {
		s.Places[i].Clearances, s.Places[i].Nearby = nil, nil
	}
}
