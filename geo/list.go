package geo

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

const (
	// gridSteps is the number of OpenStreetMap's grid steps in a degree.
	gridSteps = 1e7
	// A packed ring has at most packedCorners corners. Its width and height are at most packedDegrees, so it is narrow,
	// and each of its segments needs only one chord.
	packedCorners = 32
	packedDegrees = 0.0008
	// pageWords is the size of a page of packed shapes.
	pageWords = 1 << 14
)

// A List holds many shapes in little memory. It packs the points and the small polygons without holes
// whose coordinates lie on OpenStreetMap's grid of 1e-7 degrees. Most buildings are such polygons, and
// take under a quarter of their usual memory. Other shapes are kept as they are.
//
// The zero List is empty. Once it is filled, any number of goroutines may read it.
type List struct {
	// places holds, for each shape, its position in pages, or the complement of its position in others.
	places []int32
	// A packed shape is a series of words: its number of corners, then the longitude and the latitude of the first
	// corner, and then one word for each other corner, with its grid steps north and east of the first.
	pages  [][]int32
	others []orb.Geometry
}

// Len returns the number of shapes.
func (l *List) Len() int { return len(l.places) }

// Add appends a shape, which may be nil. The list may keep its points, which must not change afterwards.
func (l *List) Add(g orb.Geometry) {
	packed := false
	switch g := g.(type) {
	case orb.Point:
		packed = l.pack([]orb.Point{g})
	case orb.Polygon:
		if len(g) == 1 && len(g[0]) > 3 && g[0].Closed() {
			packed = l.pack(g[0][:len(g[0])-1])
		}
	}
	if !packed {
		l.places, l.others = append(l.places, ^int32(len(l.others))), append(l.others, g)
	}
}

// pack appends a shape if its corners can be packed without loss, and reports whether they can.
func (l *List) pack(corners []orb.Point) bool {
	if len(corners) > packedCorners || len(l.pages) == math.MaxInt32/pageWords {
		return false
	}
	box := geom.Box(corners)
	west, south, east, north := box.Min[0], box.Min[1], box.Max[0], box.Max[1]
	if !(east-west <= packedDegrees && north-south <= packedDegrees && max(-west, east) <= 180 && max(-south, north) <= 90) {
		return false
	}
	words := append(make([]int32, 0, 2+packedCorners), int32(len(corners)))
	for _, p := range corners {
		var n [2]int32
		for axis, x := range p {
			if n[axis] = int32(math.RoundToEven(x * gridSteps)); math.Float64bits(float64(n[axis])/gridSteps) != math.Float64bits(x) {
				return false
			}
		}
		if len(words) == 1 {
			words = append(words, n[:]...)
		} else { // packedDegrees is under 2^15 steps
			words = append(words, (n[1]-words[2])<<16|(n[0]-words[1])&0xffff)
		}
	}
	last := len(l.pages) - 1
	if last < 0 || len(l.pages[last])+len(words) > pageWords {
		last++
		l.pages = append(l.pages, make([]int32, 0, min(last, 1)*pageWords)) // the first page starts empty and grows as it fills
	}
	l.places = append(l.places, int32(last*pageWords+len(l.pages[last])))
	l.pages[last] = append(l.pages[last], words...)
	return true
}

// At returns shape i. It allocates if the shape is packed.
func (l *List) At(i int) orb.Geometry {
	place := l.places[i]
	if place < 0 {
		return l.others[^place]
	}
	words := l.words(i)
	if len(words) == 2 {
		return unpack(words, 0)
	}
	return orb.Polygon{l.path(i, make([]orb.Point, 0, len(words))).points}
}

// Index is like [NewIndex] for the list's shapes, but reads the packed ones where they are. Add must not
// be called afterwards.
func (l *List) Index() *Index {
	paths := make([]path, 0, len(l.others))
	for i, place := range l.places {
		if place < 0 {
			paths = appendPaths(paths, l.others[^place], int32(i))
		}
	}
	return newIndex(paths, l)
}

func (l *List) isPacked(i int) bool { return l.places[i] >= 0 }

// words returns the words of a packed shape that follow its number of corners. There is one more word than corners.
func (l *List) words(i int) []int32 {
	from := l.pages[l.places[i]/pageWords][l.places[i]%pageWords:]
	return from[1 : 2+from[0]]
}

// unpack returns a corner of a packed shape. A ring ends where it starts, so the corner after the last is the first.
func unpack(words []int32, corner int) orb.Point {
	lon, lat := words[0], words[1]
	if corner > 0 && corner+1 < len(words) {
		lon, lat = lon+int32(int16(words[corner+1])), lat+words[corner+1]>>16
	}
	return orb.Point{float64(lon) / gridSteps, float64(lat) / gridSteps}
}

// packedRoom is room for the points of a packed shape.
type packedRoom [packedCorners + 1]orb.Point

// path returns the path of a packed shape. It appends the points to an empty slice.
func (l *List) path(i int, points []orb.Point) path {
	words := l.words(i)
	for corner := range len(words) - 1 {
		points = append(points, unpack(words, corner))
	}
	if len(points) == 1 {
		return path{points: points, shape: int32(i)}
	}
	return path{points: append(points, points[0]), shape: int32(i), polygon: ^int32(i), role: shell}
}
