package gdal

import (
	"bufio"
	"context"
	"encoding/binary"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
)

// These limits keep the GeoJSON that is made from a raster under maxCopy bytes. They apply to the corners of the
// excluded polygons, to the points with an amount, and to the cells that are written as areas.
const (
	maxCorners = 8_000_000
	maxPoints  = 2_000_000
	maxAreas   = 800_000
)

// A rowReader reads the rows of a window. A cell without data is NaN.
type rowReader struct {
	values, mask *os.File // mask may be nil
	encoding     encoding
	buffer       []byte
	fill         float32 // a number that was taken for no data without being declared, or 0
	// missing counts the cells without data. next is the first row that has not been counted, so that a
	// row which is read twice counts once.
	missing, next int
}

func (r *rowReader) close() {
	_, _ = r.values.Close(), r.mask.Close() // nothing was written
}

func (r *rowReader) read(y int, row []float32) error {
	r.buffer = slices.Grow(r.buffer[:0], 5*len(row))[:5*len(row)]
	values, mask, start := r.buffer[:4*len(row)], r.buffer[4*len(row):], int64(y)*int64(len(row))
	_, err := r.values.ReadAt(values, 4*start)
	if err == nil && r.mask != nil {
		_, err = r.mask.ReadAt(mask, start)
	}
	for x := range row {
		stored := math.Float32frombits(binary.NativeEndian.Uint32(values[4*x:]))
		v, isFill := r.encoding.value(stored)
		if r.mask != nil && mask[x] == 0 {
			v = float32(math.NaN())
		} else if isFill {
			r.fill = stored
		}
		if row[x] = v; math.IsNaN(float64(v)) && y >= r.next {
			r.missing++
		}
	}
	r.next = max(r.next, y+1)
	return err
}

// A featureWriter writes the features of a GeoJSON collection. Flush returns the first error.
type featureWriter struct {
	*bufio.Writer
	features, corners int
}

func (f *featureWriter) add(properties, kind string, coordinates []byte) {
	if f.features++; f.features > 1 {
		_ = f.WriteByte(',')
	}
	_, _ = f.WriteString("\n" + `{"type":"Feature","properties":{` + properties + `},"geometry":{"type":"` + kind + `","coordinates":`)
	_, _ = f.Write(append(coordinates, "}}"...))
}

// appendPoint writes a position to the nearest centimetre.
func appendPoint(text []byte, p orb.Point) []byte {
	text = strconv.AppendFloat(append(text, '['), max(-180, min(180, p[0])), 'f', 7, 64)
	return append(strconv.AppendFloat(append(text, ','), max(-90, min(90, p[1])), 'f', 7, 64), ']')
}

func appendList[T any](text []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	text = append(text, '[')
	for i, item := range items {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendItem(text, item)
	}
	return append(text, ']')
}

// writePolygons writes the outlines of the cells that pass a threshold, with one feature for each tile. height is the
// number of metres in one unit of the raster's heights.
func (c *conversion) writePolygons(ctx context.Context, w *window, rows *rowReader, cells Cells, height float64, out *featureWriter) error {
	// Tiles overlap by a cell, so that rounding leaves no crack between two for a candidate to lie in.
	const step = tileSize - 1
	values := make([][]float32, tileSize+2) // a row of tiles, and the rows above and below it
	for i := range values {
		values[i] = make([]float32, w.width)
	}
	for top := 0; top < max(1, w.height-1); top += step {
		for i, row := range values {
			if y := top + i - 1; y >= 0 && y < w.height {
				if err := rows.read(y, row); err != nil {
					return err
				}
			}
		}
		for left := 0; left < max(1, w.width-1); left += step {
			var t tile
			for y := range min(tileSize, w.height-top) {
				var size [2]float64
				for x := range min(tileSize, w.width-left) {
					column, row := left+x, top+y
					v := values[y+1][column]
					t[y][x] = cells.Above != nil && v > float32(*cells.Above) || cells.Below != nil && v < float32(*cells.Below)
					if cells.SlopeAbove == nil || t[y][x] || column == 0 || row == 0 || column == w.width-1 || row == w.height-1 {
						continue
					}
					if size[0] == 0 {
						size = w.cellSize(min(left+tileSize/2, w.width-1), row)
					}
					t[y][x] = height*slope(values[y:y+3], column, size) > *cells.SlopeAbove
				}
			}
			out.addOutlines(t.outlines(), func(p orb.Point) orb.Point { return w.at(float64(left)+p[0], float64(top)+p[1]) })
		}
		if out.corners > maxCorners {
			return c.errorf("the outlines of its excluded cells have over %d million corners; make the cells larger with gdalwarp -tr, or use a smaller extract", maxCorners/1_000_000)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// slope returns the slope in per cent at a column of the middle one of three rows, by Horn's formula. As in
// gdaldem, it is NaN if one of the nine cells has no data.
func slope(rows [][]float32, x int, size [2]float64) float64 {
	z := func(row, offset int) float64 { return float64(rows[row][x+offset]) }
	if math.IsNaN(z(1, 0)) {
		return math.NaN()
	}
	across := (z(0, 1) + 2*z(1, 1) + z(2, 1) - z(0, -1) - 2*z(1, -1) - z(2, -1)) / size[0]
	down := (z(2, -1) + 2*z(2, 0) + z(2, 1) - z(0, -1) - 2*z(0, 0) - z(0, 1)) / size[1]
	return 100 * math.Sqrt(across*across+down*down) / 8
}

// addOutlines converts a tile's polygons from columns and rows to degrees, and writes them. It drops those
// that lie off the map.
func (f *featureWriter) addOutlines(polygons orb.MultiPolygon, place func(orb.Point) orb.Point) {
	polygons = slices.DeleteFunc(polygons, func(polygon orb.Polygon) bool {
		placed := true
		for _, ring := range polygon {
			for i := range ring {
				ring[i] = place(ring[i])
				placed = placed && !math.IsNaN(ring[i][0])
			}
			f.corners += len(ring)
		}
		b := polygon.Bound()
		return !placed || b.Min[0] >= 180 || b.Max[0] <= -180
	})
	if len(polygons) > 0 {
		f.add("", "MultiPolygon", appendList(nil, polygons, func(text []byte, polygon orb.Polygon) []byte {
			return appendList(text, polygon, func(text []byte, ring orb.Ring) []byte { return appendList(text, ring, appendPoint) })
		}))
	}
}

// writeAmounts writes a point at the middle of each cell whose value is above 0. If that would be too many points, it
// adds up square blocks of cells, and writes one point at each block's center of mass. With asAreas it writes the
// outline of each cell or block instead. It then also writes a point with the amount 0 at each corner of the window, to
// show how far the data extends.
func (c *conversion) writeAmounts(ctx context.Context, w *window, rows *rowReader, asAreas bool, out *featureWriter) error {
	add := func(amount float64, kind string, coordinates []byte) {
		// With an exponent, no amount looks as if it had a thousands separator.
		out.add(`"`+Amount+`":`+strconv.FormatFloat(amount, 'e', -1, 32), kind, coordinates)
	}
	row, count, most, what := make([]float32, w.width), 0, maxPoints/2, "demand" // a source may have two windows
	if asAreas {
		most, what = maxAreas/2, "people"
		for _, corner := range w.outline(0, 0, w.width, w.height) {
			add(0, "Point", appendPoint(nil, corner))
		}
	}
	scan := func(visit func(x, y int, amount float64), endRow func(y int)) error {
		for y := range w.height {
			if err := rows.read(y, row); err != nil {
				return err
			}
			for x, v := range row {
				if v > 0 && w.box.Contains(w.at(float64(x)+0.5, float64(y)+0.5)) {
					visit(x, y, float64(v))
				}
			}
			if endRow(y); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		return nil
	}
	if err := scan(func(int, int, float64) { count++ }, func(int) {}); err != nil {
		return err
	}
	side := 1
	for count > most && (w.width/side+1)*(w.height/side+1) > most {
		side++
	}
	if side > 1 {
		c.warnf("raster_summed", "its %d cells with %s are summed in blocks of %d by %[3]d", count, what, side)
	}
	blocks := make([]struct{ amount, x, y float64 }, w.width/side+1)
	return scan(func(x, y int, amount float64) {
		b := &blocks[x/side]
		b.amount, b.x, b.y = b.amount+amount, b.x+amount*(float64(x)+0.5), b.y+amount*(float64(y)+0.5)
	}, func(y int) {
		if (y+1)%side != 0 && y != w.height-1 {
			return
		}
		for i, b := range blocks {
			if b.amount == 0 {
				continue
			}
			if ring := w.outline(i*side, y/side*side, min((i+1)*side, w.width), y+1); asAreas && ring != nil {
				add(b.amount, "Polygon", append(appendList([]byte{'['}, ring, appendPoint), ']'))
			} else {
				add(b.amount, "Point", appendPoint(nil, w.at(b.x/b.amount, b.y/b.amount)))
			}
		}
		clear(blocks)
	})
}

// outline returns the ring around a block of cells, or nil if a corner lies off the map.
func (w *window) outline(left, top, right, bottom int) (ring orb.Ring) {
	for _, corner := range [][2]int{{left, top}, {left, bottom}, {right, bottom}, {right, top}, {left, top}} {
		p := w.at(float64(corner[0]), float64(corner[1]))
		if math.IsNaN(p[0] + p[1]) {
			return nil
		}
		ring = append(ring, p)
	}
	return ring
}
