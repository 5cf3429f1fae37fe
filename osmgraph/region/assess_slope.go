package region

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/scenario"
)

// slopeOf returns a parcel's slope. For an area it is the mean slope of its land. For a point on a road, in a job with
// plots, it is the slope of the gentlest plot beside that point. For any other point or line it is the mean slope of a
// disc around the centroid.
func (a *assessor) slopeOf(p *osmgraph.Parcel) float64 {
	if a.Rules.Terrain == nil {
		return math.Inf(1)
	}
	terrain, radius := a.Rules.Terrain.Slopes, measure.GroundRadius(a.Rules.PlotArea)
	switch {
	case p.Area != nil:
		return landSlope(terrain, p, a.Rules.PlotArea)
	case a.Rules.PlotArea == 0 || p.Gap > osmgraph.Verge:
		return terrain.Mean(p.Position, radius)
	}
	least := math.Inf(1)
	for _, edge := range a.roadsNear(p.Position, p.Gap+osmgraph.Accuracy) {
		line := a.Edges[edge].Line
		hit, _ := geo.NewIndex([]orb.Geometry{line}).Nearest(p.Position)
		for _, side := range []float64{1, -1} {
			track, parts := trackBeside(line, []geo.Interval{{From: hit.Offset - osmgraph.Accuracy, To: hit.Offset + osmgraph.Accuracy}}, side*(radius+osmgraph.Verge))
			for _, part := range parts {
				least = min(least, terrain.Mean(geo.Along(track, (part.onTrack.From+part.onTrack.To)/2), radius))
			}
		}
	}
	return least
}

// landSlope returns the mean slope of a parcel's area, or +Inf if over a twentieth of it is unknown.
func landSlope(terrain *osmgraph.Terrain, p *osmgraph.Parcel, plotArea float64) float64 {
	size := p.Area.Size()
	if radius := osmgraph.PlotRadius(size); p.Radius < 1.01*radius { // it is round, as a center's own plot is
		return terrain.Mean(p.Position, radius)
	}
	squares, _ := landSquares(terrain, p, plotArea, nil)
	if len(squares) == 0 { // it is a sliver
		return terrain.Mean(p.Position, max(p.Radius, 1))
	}
	var sum, known float64
	for _, s := range squares {
		if !math.IsInf(s.slope, 1) {
			sum, known = sum+s.slope, known+1
		}
	}
	if known < 0.95*float64(len(squares)) {
		return math.Inf(1)
	}
	return sum / known
}

// A square is one cell of a grid over a parcel.
type square struct {
	column, row int
	slope       float64
}

// landSquares lays a grid over a parcel. It returns the squares whose middles lie on the parcel's free land, and the
// area of one square. The grid aims at 400 squares for the parcel. Where a plot would then cover fewer than 50, it is
// made finer, up to 40,000 squares.
func landSquares(terrain *osmgraph.Terrain, p *osmgraph.Parcel, plotArea float64, obstacles []scenario.Obstacle) (squares []square, size float64) {
	if size = p.Area.Size() / 400; plotArea > 0 {
		size = max(min(size, plotArea/50), size/100)
	}
	side := max(math.Sqrt(size), p.Radius/2000, 0.1)
	for row := range int(2*p.Radius/side) + 1 {
		north := (float64(row)+0.5)*side - p.Radius
		middle := geo.Move(p.Position, 0, north)
		reach := geom.Wrap(geo.Move(middle, p.Radius, 0)[0] - middle[0])
		line := orb.LineString{{geom.Wrap(middle[0] - reach), middle[1]}, {geom.Wrap(middle[0] + reach), middle[1]}}
		free := p.Area.Inside(line)
		for i := 0; i < len(obstacles) && len(free) > 0; i++ {
			free = geo.Subtract(free, obstacles[i].Within(line, free, 0))
		}
		for _, part := range free {
			for column := math.Ceil(part.From/side - 0.5); (column+0.5)*side < part.To; column++ {
				if slope, hasLand := terrain.MeanOfLand(geo.Along(line, (column+0.5)*side), max(side/2, 5)); hasLand {
					squares = append(squares, square{int(column), row, slope})
				}
			}
		}
	}
	return squares, side * side
}

// slopeMargin is how far, in per cent, a parcel may exceed the limit. A center's own plot may do so slightly, between
// two of the stations at which it was measured.
const slopeMargin = 0.1

// judge returns the reason for which a slope breaks the limit, if it does.
func (l slopeLimit) judge(slope float64) []string {
	switch {
	case l.most == 0 || slope <= l.most+slopeMargin:
		return nil
	case math.IsInf(slope, 1):
		return []string{osmgraph.ByNoTerrain}
	}
	return []string{osmgraph.BySlope}
}

// judgeLand judges the slope of a parcel that has enough free land for a plot. It passes if some connected part of that
// land, at least as large as the plot, has a mean slope within the limit. Not every part is tried. It picks about 32
// thresholds, and for each it tries the connected parts of the land that is no steeper. The last threshold takes in all
// the land whose slope is known.
func (l slopeLimit) judgeLand(p *osmgraph.Parcel, plotArea float64, obstacles []scenario.Obstacle) []string {
	if l.most == 0 || p.Area.Size() < 1.05*plotArea { // the plot needs all of it
		return l.judge(p.Slope)
	}
	squares, size := landSquares(l.terrain, p, plotArea, obstacles)
	if len(squares) == 0 {
		return l.judge(p.Slope)
	}
	if !slices.ContainsFunc(squares, func(s square) bool { return s.slope > l.most }) { // the grid may cut up a narrow strip
		return nil
	}
	// The grid may lose a little of a piece that is just large enough.
	needed := min(plotArea, 0.9*p.Free) / size
	squares = slices.DeleteFunc(squares, func(s square) bool { return math.IsInf(s.slope, 1) })
	if float64(len(squares)) < needed && math.IsInf(p.Slope, 1) {
		return l.judge(p.Slope)
	}
	slices.SortStableFunc(squares, func(a, b square) int { return cmp.Compare(a.slope, b.slope) })
	// joins pairs each square with its gentler neighbours, so the joins among the gentlest squares come first.
	var joins [][2]int32
	number := make(map[[2]int]int32, len(squares))
	tried := 0
	for i, s := range squares {
		number[[2]int{s.column, s.row}] = int32(i)
		for _, next := range [][2]int{{s.column - 1, s.row}, {s.column + 1, s.row}, {s.column, s.row - 1}, {s.column, s.row + 1}} {
			if other, found := number[next]; found {
				joins = append(joins, [2]int32{int32(i), other})
			}
		}
		// A part in which every square is within the limit passes anyway. So the first trial takes in all such squares,
		// and the later ones add steeper squares.
		if last := i == len(squares)-1; !last && (squares[i+1].slope <= l.most || tried > 0 && i < tried+len(squares)/32) {
			continue
		}
		tried = i + 1
		counts, sums := make([]float64, tried), make([]float64, tried)
		for k, root := range flat.Components(tried, len(joins), func(k int) (u, v int32) { return joins[k][0], joins[k][1] }) {
			counts[root], sums[root] = counts[root]+1, sums[root]+squares[k].slope
		}
		for root, count := range counts {
			if count >= needed && l.judge(sums[root]/count) == nil {
				return nil
			}
		}
	}
	return []string{osmgraph.BySlope}
}
