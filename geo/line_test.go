package geo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
)

func TestDistanceByArithmetic(t *testing.T) {
	const quarterMeridian = 10001965.7293
	for _, c := range []struct {
		a, b orb.Point
		want float64
	}{
		{orb.Point{5, 5}, orb.Point{5, 5}, 0},
		{orb.Point{0, 0}, orb.Point{90, 0}, 90 * equatorDegree},
		{orb.Point{179.999, 0}, orb.Point{-179.999, 0}, 0.002 * equatorDegree},
		{orb.Point{180, 40}, orb.Point{-180, 40}, 0},
		{orb.Point{0, 0}, orb.Point{0, 0.005}, 0.005 * meridianDegree},
		{orb.Point{3, 0}, orb.Point{77, 90}, quarterMeridian},
		{orb.Point{3, 90}, orb.Point{77, 90}, 0},
		{orb.Point{0, -90}, orb.Point{0, 90}, 2 * quarterMeridian},
		{orb.Point{0, 0}, orb.Point{180, 0}, 2 * quarterMeridian},
		{orb.Point{10, 30}, orb.Point{-170, -30}, 2 * quarterMeridian},
	} {
		wantClose(t, fmt.Sprint(c.a, c.b), Distance(c.a, c.b), c.want, 1e-3)
	}
}

func TestDistanceAgainstGeodSolve(t *testing.T) {
	cmd := exec.Command(fixture.Tool(t, "GeodSolve"), "-i", "-p", "6")
	random := rand.New(rand.NewPCG(1, 2))
	nudge := func() float64 { return random.NormFloat64() * math.Pow(10, 2-10*random.Float64()) }
	var pairs [][2]orb.Point
	var input strings.Builder
	for i := range rounds(30000) {
		a := orb.Point{360*random.Float64() - 180, 180*random.Float64() - 90}
		a[1] = []float64{a[1], a[1], 0, nudge(), 90 - math.Abs(nudge())}[i%5]
		b := []orb.Point{
			{a[0] + nudge(), a[1] + nudge()}, {a[0] + nudge(), a[1]}, {a[0], a[1] + nudge()},
			{a[0] + 180 + nudge(), nudge() - a[1]}, {a[0] + 180 + nudge(), -a[1]},
			{360 * random.Float64(), a[1] + nudge()}, {360 * random.Float64(), 180*random.Float64() - 90},
		}[i%7]
		if b = wrapPoint(b); onEarth(a) && onEarth(b) {
			pairs = append(pairs, [2]orb.Point{a, b})
			fmt.Fprintf(&input, "%.20f %.20f %.20f %.20f\n", a[1], a[0], b[1], b[0])
		}
	}
	cmd.Stdin = strings.NewReader(input.String())
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	answers := strings.NewReader(string(output))
	for _, p := range pairs {
		var azimuth, want float64
		if _, err := fmt.Fscan(answers, &azimuth, &azimuth, &want); err != nil {
			t.Fatal(err)
		}
		got := Distance(p[0], p[1])
		wantClose(t, fmt.Sprint(p), got, want, min(1e-3, 2e-6+1e-8*want))
		if back := Distance(p[1], p[0]); back != got {
			t.Errorf("%v: %v there and %v back", p, got, back)
		}
		if t.Failed() {
			return
		}
	}
}

func TestAlongAndSlice(t *testing.T) {
	l := orb.LineString{{179, 0}, {179.5, 0}, {179.5, 0}, {-179, 0}}
	wantClose(t, "longitude", Along(l, 1.25*equatorDegree)[0], -179.75, 1e-9)
	if Along(l, -1) != l[0] || Along(l, Length(l)) != l[3] {
		t.Error("the ends are not exact")
	}
	if got := Slice(l, 0, Length(l)); !got.Equal(l) {
		t.Errorf("the whole line = %v", got)
	}
	if got := Slice(l, Length(l), Length(l[:2])); !got.Equal(orb.LineString{l[3], l[1]}) {
		t.Errorf("backward = %v", got)
	}
	inScenes(t, func(t *testing.T, s scene) {
		l := wrapped(s.line(50))
		from, to := s.Float64()*Length(l), s.Float64()*Length(l)
		part := Slice(l, from, to)
		if part[0] != Along(l, from) || part[len(part)-1] != Along(l, to) {
			t.Error("a slice does not end at its offsets")
		}
		wantClose(t, "length", Length(part), math.Abs(to-from), s.size*s.size*1e-8)
	})
}

func TestCutAntimeridian(t *testing.T) {
	for _, c := range []struct {
		line orb.LineString
		want orb.MultiLineString
	}{
		{orb.LineString{{1, 1}, {2, 2}, {3, 1}}, orb.MultiLineString{{{1, 1}, {2, 2}, {3, 1}}}},
		{orb.LineString{{179, 0}, {-177, 4}, {177, 6}}, orb.MultiLineString{
			{{179, 0}, {180, 1}}, {{-180, 1}, {-177, 4}, {-180, 5}}, {{180, 5}, {177, 6}}}},
		{orb.LineString{{179, 0}, {-180, 1}, {178, 2}}, orb.MultiLineString{{{179, 0}, {180, 1}, {178, 2}}}},
		{orb.LineString{{179, 0}, {180, 1}, {-179, 2}}, orb.MultiLineString{{{179, 0}, {180, 1}}, {{-180, 1}, {-179, 2}}}},
		{orb.LineString{{180, 0}, {-179, 1}}, orb.MultiLineString{{{-180, 0}, {-179, 1}}}},
		{orb.LineString{{180, 0}, {-180, 1}}, orb.MultiLineString{{{180, 0}, {180, 1}}}},
		{orb.LineString{{1, 1}}, nil},
	} {
		if got := CutAntimeridian(c.line); !reflect.DeepEqual(got, c.want) {
			t.Errorf("CutAntimeridian(%v) = %v, want %v", c.line, got, c.want)
		}
	}
}

func TestIntervalsAgainstMembership(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	draw := func() (list []Interval) {
		for from := random.IntN(4); from < 16; {
			to := from + random.IntN(5)
			list = append(list, Interval{float64(from), float64(to)})
			from = to + 1 + random.IntN(4)
		}
		return list
	}
	for range rounds(3000) {
		a, b := draw(), draw()
		both, rest := Intersect(a, b), Subtract(a, b)
		left := func(x float64) bool { return holds(a, x) && !holds(b, x) }
		for x := 0.0; x < 22; x += 0.5 {
			if holds(both, x) != (holds(a, x) && holds(b, x)) || holds(rest, x) != (left(x-0.1) || left(x) || left(x+0.1)) {
				t.Fatalf("at %v: %v and %v share %v and leave %v", x, a, b, both, rest)
			}
		}
		if !slices.Equal(both, Unite(slices.Clone(both))) || !slices.Equal(rest, Unite(slices.Clone(rest))) {
			t.Fatalf("%v or %v is not sorted and disjoint", both, rest)
		}
	}
}
