package draw

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestPenStaysNearTheLine(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	line := orb.LineString{{-50, 50}}
	for i := range 500 {
		line = append(line, orb.Point{line[i][0] + 6*random.NormFloat64(), line[i][1] + 6*random.NormFloat64()})
	}
	p := Pen{Unit: 10}
	p.Line(line)
	var path orb.LineString
	var at orb.Point
	for i, word := range regexp.MustCompile(`-?\d+`).FindAllString(string(p.Data), -1) {
		n, _ := strconv.Atoi(word)
		if at[i%2] += float64(n) * p.Unit; i%2 == 1 {
			path = append(path, at)
		}
	}
	for _, q := range line {
		if d := planar.DistanceFrom(path, q); d > math.Sqrt2*p.Unit {
			t.Fatalf("%v is %g from the path", q, d)
		}
	}
	if len(path) > len(line)/2 {
		t.Errorf("%d of %d points are left", len(path), len(line))
	}
}

func TestNumbersAreSeparatedByASpaceOrTheirSign(t *testing.T) {
	for n := -most - 2; n <= most+2; n++ {
		var p Pen
		p.step(spot{n, n}, true)
		if got, want := string(p.Data), fmt.Sprintf("%d% d", n, n); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}
