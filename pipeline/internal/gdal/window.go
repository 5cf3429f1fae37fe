package gdal

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
)

// A window is the block of a raster's cells that lies over one box.
type window struct {
	box                      orb.Bound
	left, top, width, height int
	// knots are the longitudes and latitudes of an even grid over the window, row by row. All other
	// positions are interpolated. Longitudes run on past ±180°.
	knots []orb.Point
	// nominal is a cell's width and height in metres by the raster's own units, or 0 if those are degrees.
	nominal [2]float64
}

// knotSteps is the number of steps between knots along each side of a window. It keeps the interpolation within about a
// metre in a window 1,000 km wide.
const knotSteps = 128

// Widen returns the boxes with a margin in metres, cut off at 180°. If there is just one box and its margin crosses
// 180°, the part beyond is returned as a second box.
func Widen(boxes []orb.Bound, margin float64) (wider []orb.Bound) {
	const shortestDegree = 110_500 // of latitude, in metres
	for _, b := range boxes {
		dLat := margin / shortestDegree
		south, north := max(-90, b.Min[1]-dLat), min(90, b.Max[1]+dLat)
		dLon := dLat / max(0.01, math.Cos(max(-south, north)*math.Pi/180))
		west, east := b.Min[0]-dLon, b.Max[0]+dLon
		add := func(west, east float64) {
			wider = append(wider, orb.Bound{Min: orb.Point{max(west, -180), south}, Max: orb.Point{min(east, 180), north}})
		}
		if add(west, east); len(boxes) == 1 && east-west < 360 {
			if west < -180 {
				add(west+360, 180)
			} else if east > 180 {
				add(-180, east-360)
			}
		}
	}
	return wider
}

// lattice returns the corners of steps × steps equal parts of a box, row by row.
func lattice(b orb.Bound, steps int) (points []orb.Point) {
	for j := range steps + 1 {
		for i := range steps + 1 {
			x, y := float64(i)/float64(steps), float64(j)/float64(steps)
			points = append(points, orb.Point{b.Min[0] + x*(b.Max[0]-b.Min[0]), b.Min[1] + y*(b.Max[1]-b.Min[1])})
		}
	}
	return points
}

// transform converts a raster's columns and rows to WGS84, or the other way with the flag "-i". A point that cannot be
// converted becomes NaN.
func (c *conversion) transform(ctx context.Context, r *raster, points []orb.Point, flags ...string) ([]orb.Point, error) {
	args := slices.Concat(flags, []string{"-output_xy", "-s_srs", r.CoordinateSystem.WKT, "-t_srs", "EPSG:4326", r.dataset})
	out, err := c.run(ctx, call{program: "gdaltransform", args: args, stdin: pointLines(points)})
	if err != nil {
		return nil, err
	}
	var images []orb.Point
	for line := range strings.Lines(out.text) {
		var p orb.Point
		if _, err := fmt.Sscan(line, &p[0], &p[1]); err != nil || math.IsInf(p[0]+p[1], 0) {
			p = orb.Point{math.NaN(), math.NaN()}
		}
		images = append(images, p)
	}
	if len(images) != len(points) {
		return nil, c.errorf("GDAL cannot convert its coordinate system to WGS84; give the right one as crs")
	}
	return images, nil
}

// windows returns the windows over the boxes. It warns if part of the boxes lies outside the raster.
func (c *conversion) windows(ctx context.Context, r *raster, boxes []orb.Bound) (all []*window, _ error) {
	var spanned, ground, cells float64
	for _, box := range boxes {
		found, share, err := c.windowsOver(ctx, r, box)
		if err != nil {
			return nil, err
		}
		area := (box.Max[0] - box.Min[0]) * (box.Max[1] - box.Min[1])
		all, spanned, ground = append(all, found...), spanned+share*area, ground+area
	}
	for _, w := range all {
		cells += float64(w.width) * float64(w.height)
	}
	switch {
	case cells > maxCells:
		return nil, c.errorf("%s of its cells lie around the roads, and the limit is %s; make the cells larger with gdalwarp -tr, or use a smaller extract",
			words.GroupedScore(cells), words.GroupedScore(maxCells))
	case all == nil:
		c.warnf("raster_misses_roads", "it covers none of the roads, so it has no effect; check that it belongs to this source, and that its crs is right")
	case spanned < ground:
		c.warnf("raster_misses_roads", "it does not cover %s of the box around the roads, and has no effect on any road there; use a larger raster if that matters",
			words.Percent(1-spanned/ground))
	}
	for i, w := range all {
		corner := orb.Point{float64(w.left), float64(w.top)}
		knots, err := c.transform(ctx, r, lattice(orb.Bound{Min: corner, Max: orb.Point{corner[0] + float64(w.width), corner[1] + float64(w.height)}}, knotSteps))
		if err != nil {
			return nil, err
		}
		for k := range knots {
			knots[k][0] -= 360 * math.Round((knots[k][0]-w.box.Center()[0])/360)
		}
		g, unit := r.GeoTransform, gridUnit(r.CoordinateSystem.WKT)
		w.knots, w.nominal = knots, [2]float64{unit * math.Hypot(g[1], g[4]), unit * math.Hypot(g[2], g[5])}
		if i == 0 {
			c.checkShift(ctx, r.CoordinateSystem.WKT, knots[len(knots)/2:][:1])
		}
	}
	return all, nil
}

// windowsOver returns the windows over a box, and the share of the box that lies inside the raster. There
// is at most one window, unless the box lies across the seam of a raster of the whole Earth.
func (c *conversion) windowsOver(ctx context.Context, r *raster, box orb.Bound) (all []*window, share float64, _ error) {
	const steps, rim = 64, 2 // a slope needs the cells around it
	samples, err := c.transform(ctx, r, lattice(box, steps), "-i")
	if err != nil {
		return nil, 0, err
	}
	// A raster in degrees may count its longitudes from 0 to 360.
	shifts := []float64{0}
	if turn := 360 / r.GeoTransform[1]; gridUnit(r.CoordinateSystem.WKT) == 0 && r.GeoTransform[2] == 0 {
		shifts = append(shifts, turn, -turn)
	}
	whole, inside := orb.Bound{Max: orb.Point{float64(r.Size[0]), float64(r.Size[1])}}, map[int]bool{}
	for _, shift := range shifts {
		var positions orb.MultiPoint
		for i, p := range samples {
			if p[0] += shift; !math.IsNaN(p[0]) {
				if positions = append(positions, p); whole.Contains(p) {
					inside[i] = true
				}
			}
		}
		if b := positions.Bound(); positions != nil && b.Intersects(whole) {
			left, top := int(max(0, b.Min[0]-rim)), int(max(0, b.Min[1]-rim))
			right, bottom := int(min(whole.Max[0], b.Max[0]+1+rim)), int(min(whole.Max[1], b.Max[1]+1+rim))
			all = append(all, &window{box: box, left: left, top: top, width: right - left, height: bottom - top})
		}
	}
	return all, float64(len(inside)) / float64(len(samples)), nil
}

// at returns the position of a column and row of the window, where 0, 0 is the first cell's outer corner.
func (w *window) at(column, row float64) orb.Point {
	x, y := column/float64(w.width)*knotSteps, row/float64(w.height)*knotSteps
	i, j := min(int(x), knotSteps-1), min(int(y), knotSteps-1)
	x, y = x-float64(i), y-float64(j)
	upper, lower := w.knots[j*(knotSteps+1)+i:], w.knots[(j+1)*(knotSteps+1)+i:]
	var p orb.Point
	for k := range p {
		p[k] = (1-y)*((1-x)*upper[0][k]+x*upper[1][k]) + y*((1-x)*lower[0][k]+x*lower[1][k])
	}
	return p
}

// cellSize returns a cell's width and height on the ground, in metres. Like gdaldem, it uses the size in the
// projection's own units. But if that is off by 1% or more, as it is in Mercator, it uses the measured size.
func (w *window) cellSize(column, row int) [2]float64 {
	x, y := float64(column), float64(row)
	size := [2]float64{geo.Distance(w.at(x, y+0.5), w.at(x+1, y+0.5)), geo.Distance(w.at(x+0.5, y), w.at(x+0.5, y+1))}
	if math.Abs(w.nominal[0]/size[0]-1) < 0.01 && math.Abs(w.nominal[1]/size[1]-1) < 0.01 {
		return w.nominal
	}
	return size
}
