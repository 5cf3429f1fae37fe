package pbf

const (
	nanosPerUnit = 100
	// maxNanos, a thousand degrees, bounds each term of a coordinate so that none overflows.
	maxNanos = 1_000_000_000_000
)

// grid is a block's rule for coordinates: offset + step × value, in nanodegrees.
type grid struct{ step, lon, lat int64 }

func (g *grid) valid() bool {
	return g.step > 0 && within(g.step, maxNanos) && within(g.lon, maxNanos) && within(g.lat, maxNanos)
}

// coord decodes a stored position, and reports whether it is on Earth. For a position that is not, it returns Missing
// if that marker was stored, and the zero Coord otherwise.
func (g *grid) coord(lon, lat int64) (Coord, bool) {
	if g.step != nanosPerUnit || g.lon|g.lat != 0 {
		if limit := 2 * maxNanos / g.step; !within(lon, limit) || !within(lat, limit) {
			return Coord{}, false
		}
		lon, lat = toUnits(g.lon+g.step*lon), toUnits(g.lat+g.step*lat)
	}
	if within(lon, maxLon) && within(lat, maxLat) {
		return Coord{int32(lon), int32(lat)}, true
	}
	if lon == int64(Missing.Lon) && lat == int64(Missing.Lat) {
		return Missing, false
	}
	return Coord{}, false
}

func toUnits(nanos int64) int64 {
	if nanos < 0 {
		return (nanos - nanosPerUnit/2) / nanosPerUnit
	}
	return (nanos + nanosPerUnit/2) / nanosPerUnit
}

func within(v, limit int64) bool { return -limit <= v && v <= limit }
