package shape

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/fixture"
)

func way(xy ...float64) ringMember {
	var m ringMember
	for p := range slices.Chunk(xy, 2) {
		m = append(m, orb.Point(p))
	}
	return m
}

func box(w, s, e, n float64) ringMember { return way(w, s, e, s, e, n, w, n, w, s) }

// eastOfZero moves the western hemisphere a turn east, which makes an area across 180° planar.
func eastOfZero(area orb.MultiPolygon) orb.MultiPolygon {
	area = area.Clone()
	for _, ring := range slices.Concat(area...) {
		for i := range ring {
			ring[i][0] = math.Mod(ring[i][0]+360, 360)
		}
	}
	return area
}

// checkRings checks that rings are closed, repeat no node and run the right way.
func checkRings(t *testing.T, area orb.MultiPolygon) {
	t.Helper()
	for _, polygon := range area {
		direction := orb.CCW
		for _, ring := range polygon {
			distinct := map[orb.Point]bool{}
			for _, p := range ring {
				distinct[p] = true
			}
			if !ring.Closed() || len(distinct) != len(ring)-1 || ring.Orientation() != direction {
				t.Fatalf("unsound ring %v in %v", ring, area)
			}
			direction = orb.CW
		}
	}
}

func TestShapes(t *testing.T) {
	for name, c := range map[string]struct {
		members []ringMember
		rings   []int // in each polygon, from west to east
		area    float64
	}{
		"split, reversed and unordered": {[]ringMember{way(4, 4, 4, 0), way(0, 0, 0, 4, 4, 4), way(0, 0, 4, 0)}, []int{1}, 16},
		"pond on an island in a lake":   {[]ringMember{box(3, 3, 4, 4), box(0, 0, 7, 7), box(2, 2, 5, 5), box(1, 1, 6, 6)}, []int{2, 2}, 49 - 25 + 9 - 1},
		"holes above holes":             {[]ringMember{box(0, 0, 9, 9), box(1, 1, 8, 2), box(2, 3, 7, 4), box(3, 5, 6, 6)}, []int{4}, 81 - 7 - 5 - 3},
		"hole touches its shell":        {[]ringMember{box(0, 0, 4, 4), way(0, 0, 2, 1, 1, 2, 0, 0)}, []int{2}, 14.5},
		"holes share a way":             {[]ringMember{box(0, 0, 4, 3), way(2, 1, 1, 1, 1, 2, 2, 2), way(2, 1, 2, 2), way(2, 1, 2, 2), way(2, 1, 3, 1, 3, 2, 2, 2)}, []int{2}, 10},
		"island listed twice":           {[]ringMember{box(0, 0, 1, 1), box(1, 1, 2, 2), box(1, 1, 2, 2)}, []int{1, 1}, 2},
		"open way listed twice":         {[]ringMember{way(0, 0, 2, 0, 2, 2), way(0, 0, 2, 0, 2, 2), way(2, 2, 0, 0)}, []int{1}, 2},
		"spike":                         {[]ringMember{way(0, 0, 2, 0, 5, 0, 2, 0, 2, 2, 0, 0)}, []int{1}, 2},
		"across 180":                    {[]ringMember{box(179.5, 1, -179.5, 2), box(-179, 1, -178.5, 2), box(178, 0, -178, 3)}, []int{3}, 12 - 1 - 0.5},
		"ways meet at 180 and -180":     {[]ringMember{way(180, 0, 179, 0, 179, 1, 180, 1), way(-180, 1, -179, 1, -179, 0, -180, 0)}, []int{1}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			area, err := assembleRings(c.members)
			if err != nil {
				t.Fatal(err)
			}
			area = eastOfZero(area)
			checkRings(t, area)
			var rings []int
			for _, polygon := range area {
				rings = append(rings, len(polygon))
			}
			if got := planar.Area(area); got != c.area || !slices.Equal(rings, c.rings) {
				t.Errorf("area %g with rings %v, want %g with %v", got, rings, c.area, c.rings)
			}
		})
	}
}

func TestAreasAtTheEdgeOfTheMapStayAsDrawn(t *testing.T) {
	for want, members := range map[float64][]ringMember{
		3:        {box(178, 0, 180, 1), box(-180, 0, -179, 1)},
		360 * 20: {way(-180, -90, 180, -90, 180, -70, 60, -70, -60, -70, -180, -70, -180, -90)},
	} {
		if area, err := assembleRings(members); err != nil || planar.Area(area) != want {
			t.Errorf("got %v, %v; want an area of %g", area, err, want)
		}
	}
}

func TestBrokenAreas(t *testing.T) {
	for cause, members := range map[string][]ringMember{
		"open at lon 0.0000000, lat 0.0000000": {way(0, 0, 1, 0, 1, 1)},
		"crosses itself":                       {way(0, 0, 1, 1, 1, 0, 0, 1, 0, 0)},
		"crosses":                              {box(0, 0, 2, 2), box(1, 1, 3, 3)},
		"enclose no area":                      {way(0, 0, 1, 1, 2, 2, 0, 0), way(5, 5), {}},
		"no area":                              nil,
		"impossible position":                  {box(0, 0, 1, math.NaN())},
		"circle the globe":                     {way(0, 80, 120, 81, -120, 82, 0, 80)},
	} {
		if _, err := assembleRings(members); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

// scribble reads closed ways on a small lattice, where touching and overlapping are the rule.
func scribble(data []byte) (members []ringMember, segments [][2]orb.Point) {
	for len(data) > 3 {
		n := min(3+int(data[0]%3), len(data)-1)
		var m ringMember
		for _, b := range data[1 : 1+n] {
			m = append(m, orb.Point{float64(b % 6), float64(b / 6 % 6)})
		}
		m = slices.Compact(append(m, m[0]))
		for i := 1; i < len(m); i++ {
			segments = append(segments, [2]orb.Point{m[i-1], m[i]})
		}
		members, data = append(members, m), data[1+n:]
	}
	return members, segments
}

// checkScribble compares assembleRings with a test of all pairs of segments and with ray casting.
func checkScribble(t *testing.T, data []byte) orb.MultiPolygon {
	t.Helper()
	members, segments := scribble(data)
	turn := func(s [2]orb.Point, p orb.Point) float64 {
		return (s[1][0]-s[0][0])*(p[1]-s[0][1]) - (s[1][1]-s[0][1])*(p[0]-s[0][0])
	}
	crossing, repeated := false, false
	for i, a := range segments {
		for _, b := range segments[:i] {
			crossing = crossing || turn(a, b[0])*turn(a, b[1]) < 0 && turn(b, a[0])*turn(b, a[1]) < 0
			repeated = repeated || a == b || a == [2]orb.Point{b[1], b[0]}
		}
	}
	area, err := assembleRings(members)
	checkRings(t, area)
	if err != nil && strings.Contains(err.Error(), "crosses") {
		if !crossing {
			t.Fatalf("%v: %v, but no two segments cross", members, err)
		}
		return nil
	}
	if repeated {
		return area // A repeated segment may count once, so parity does not give the answer.
	}
	for i := range 400 {
		p := orb.Point{float64(i%20)/4 + 0.01234, float64(i/20)/4 + 0.04567}
		inside := false
		for _, s := range segments {
			if (s[0][1] < p[1]) != (s[1][1] < p[1]) && (turn(s, p) > 0) == (s[0][1] < s[1][1]) {
				inside = !inside
			}
		}
		if planar.MultiPolygonContains(area, p) != inside {
			t.Fatalf("%v gave %v, %v; inside at %v should be %t", members, area, err, p, inside)
		}
	}
	return area
}

func randomBytes(r *rand.Rand) []byte {
	data := make([]byte, 4+r.IntN(14))
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	return data
}

func TestScribblesMatchRayCasting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	tries, assembled := 20000, 0
	if testing.Short() {
		tries = 2000
	}
	for range tries {
		if checkScribble(t, randomBytes(r)) != nil {
			assembled++
		}
	}
	if assembled < tries/10 {
		t.Errorf("only %d of %d scribbles were areas", assembled, tries)
	}
}

func FuzzAssemble(f *testing.F) {
	f.Add([]byte{1, 0, 5, 35, 30, 0, 7, 9, 14})
	f.Add([]byte{0, 0, 2, 14, 0, 14, 16, 28, 0, 1, 2, 8})
	f.Fuzz(func(t *testing.T, data []byte) { checkScribble(t, data[:min(len(data), 100)]) })
}

// mosaic returns the sides of random cells of an n by n board, shuffled, and the number of cells.
func mosaic(r *rand.Rand, n int) (members []ringMember, cells float64) {
	for i := range n * n {
		if r.IntN(100) < 65 {
			cell := box(float64(i%n), float64(i/n), float64(i%n+1), float64(i/n+1))
			members = append(members, cell[:3], cell[2:])
			cells++
		}
	}
	r.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	return members, cells
}

func TestMosaicsHaveTheAreaOfTheirCells(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		members, cells := mosaic(r, 12)
		area, err := assembleRings(members)
		checkRings(t, area)
		if got := planar.Area(area); err != nil || math.Abs(got-cells) > 1e-9 {
			t.Fatalf("got an area of %g, %v; want %g", got, err, cells)
		}
	}
}

func TestGDALFindsTheResultsValid(t *testing.T) {
	ogrinfo := fixture.Tool(t, "ogrinfo")
	r := rand.New(rand.NewPCG(5, 6))
	collection := geojson.NewFeatureCollection()
	for i := range 3000 {
		members, _ := scribble(randomBytes(r))
		if i%30 == 0 {
			members, _ = mosaic(r, 12)
		}
		if area, err := assembleRings(members); err == nil {
			collection.Append(geojson.NewFeature(area))
		}
	}
	data, err := json.Marshal(collection)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "areas.geojson")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command(ogrinfo, "-q", "-dialect", "sqlite", "-sql", "select sum(ST_IsValid(geometry)) as valid from areas", path).CombinedOutput()
	if want := fmt.Sprintf("valid (Integer) = %d\n", len(collection.Features)); err != nil || !strings.Contains(string(out), want) {
		t.Errorf("ogrinfo: %v\n%s\nwant %s", err, out, want)
	}
}

// BenchmarkAssemble builds a lake with n islands and a shore of 20n nodes.
func BenchmarkAssemble(b *testing.B) {
	for _, n := range []int{500, 5_000, 50_000} {
		var shore ringMember
		for i := range 20*n + 1 {
			sin, cos := math.Sincos(2 * math.Pi * float64(i%(20*n)) / float64(20*n))
			shore = append(shore, orb.Point{2 * cos, 2 * sin})
		}
		members := []ringMember{shore}
		for i := range n {
			x, y := float64(i%50)/50, float64(i/50)/1000
			members = append(members, box(x, y, x+0.01, y+0.0005))
		}
		b.Run(fmt.Sprintf("points=%d", 25*n), func(b *testing.B) {
			for b.Loop() {
				if area, err := assembleRings(members); err != nil || len(area[0]) != n+1 {
					b.Fatal("wrong lake: ", err)
				}
			}
		})
	}
}
