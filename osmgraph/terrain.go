package osmgraph

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
)

// A Terrain gives the slope of the ground. Its cells stay in a file, and only the list of their sheets is in memory.
// It is safe for concurrent use.
//
// The file holds each sheet's cells row by row, then the list of the sheets, and then their number. A sheet with
// heights below sea level may have a second set of cells, as [TerrainWriter.Add] explains.
type Terrain struct {
	file    io.ReaderAt
	sheets  []storedSheet
	middles *geo.Index
	// reach is the greatest distance in metres from the middle of a sheet to one of its corners.
	reach float64
	// grounds says where each sheet's cells lie. It is nil without [Terrain.WithCoast].
	grounds []func() []ground
	failed  *atomic.Pointer[error]
}

// A Sheet is a block of cells that is small enough to be treated as a plane grid of equal cells.
type Sheet struct {
	Middle        orb.Point
	Columns, Rows int32
	// Across and Down are the steps in degrees from one column, and from one row, to the next.
	Across, Down orb.Point
	// Cell is a cell's width and height in metres.
	Cell [2]float64
}

type storedSheet struct {
	Sheet
	// Start and Raised are the offsets in the file of the sheet's slopes and of its raised slopes. If the two sets of
	// slopes are equal, only one is stored and the offsets are equal too.
	Start, Raised int64
}

// A cell is stored as a uint16, in fiftieths of a per cent.
const (
	perCent     = 50
	unknownCell = math.MaxUint16
)

// A TerrainWriter writes the file of a [Terrain].
type TerrainWriter struct {
	out     *bufio.Writer
	sheets  []storedSheet
	written int64
}

// NewTerrainWriter starts a file. Close returns any error.
func NewTerrainWriter(w io.Writer) *TerrainWriter { return &TerrainWriter{out: bufio.NewWriter(w)} }

// Add writes a sheet. slope gives a cell's slope in per cent, or NaN if that is unknown. raised gives the slope that
// the cell would have if every height below 0 were raised to 0.
func (w *TerrainWriter) Add(s Sheet, slope, raised func(column, row int) float64) {
	stored, cells := storedSheet{s, w.written, w.written}, s.encode(slope)
	if more := s.encode(raised); !bytes.Equal(more, cells) {
		stored.Raised, cells = w.written+int64(len(cells)), append(cells, more...)
	}
	_, _ = w.out.Write(cells)
	w.sheets, w.written = append(w.sheets, stored), w.written+int64(len(cells))
}

func (s *Sheet) encode(slope func(column, row int) float64) []byte {
	cells := make([]byte, 0, 2*s.Columns*s.Rows)
	for row := range int(s.Rows) {
		for column := range int(s.Columns) {
			stored := uint16(unknownCell)
			if x := slope(column, row); !math.IsNaN(x) {
				stored = uint16(min(x*perCent+0.5, unknownCell-1))
			}
			cells = binary.LittleEndian.AppendUint16(cells, stored)
		}
	}
	return cells
}

// Close ends the file.
func (w *TerrainWriter) Close() error {
	_ = binary.Write(w.out, binary.LittleEndian, w.sheets) // Flush returns any error
	_ = binary.Write(w.out, binary.LittleEndian, int64(len(w.sheets)))
	return w.out.Flush()
}

// OpenTerrain reads the list of sheets from a file that a [TerrainWriter] wrote. The file must stay open.
func OpenTerrain(file io.ReaderAt, size int64) (*Terrain, error) {
	var count int64
	each, end := int64(binary.Size(storedSheet{})), size-8
	if binary.Read(io.NewSectionReader(file, end, 8), binary.LittleEndian, &count) != nil || count < 0 || count > end/each {
		return nil, errors.New("the converted terrain is damaged; run again with --force")
	}
	t := &Terrain{file: file, sheets: make([]storedSheet, count), failed: new(atomic.Pointer[error])}
	if err := binary.Read(io.NewSectionReader(file, end-count*each, count*each), binary.LittleEndian, t.sheets); err != nil {
		return nil, err
	}
	middles := make([]orb.Geometry, count)
	for i, s := range t.sheets {
		const stretch = 1.02 // a cell's size is right to 1%
		middles[i], t.reach = s.Middle, max(t.reach, stretch*math.Hypot(float64(s.Columns)*s.Cell[0], float64(s.Rows)*s.Cell[1])/2)
	}
	t.middles = geo.NewIndex(middles)
	return t, nil
}

// Err returns the first error in reading the file. The cells that could not be read have counted as unknown.
func (t *Terrain) Err() error {
	if err := t.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// Mean returns the mean slope of a disc's land in per cent. Each cell counts with the exact area that it has in the
// disc. If there is no land, or over a twentieth of it is unknown, the result is +Inf, which exceeds every limit.
func (t *Terrain) Mean(middle orb.Point, radius float64) float64 {
	slope, _ := t.MeanOfLand(middle, radius)
	return slope
}

// MeanOfLand is like [Terrain.Mean], and also reports whether the disc has any land.
func (t *Terrain) MeanOfLand(middle orb.Point, radius float64) (slope float64, hasLand bool) {
	var near []int
	t.middles.Near(middle, radius+t.reach, func(i int) { near = append(near, i) })
	slices.Sort(near)
	var sum, known, sea float64
	for _, i := range slices.Compact(near) {
		s, k, wet := t.overlap(i, middle, radius)
		sum, known, sea = sum+s, known+k, sea+wet
	}
	const trace = 1e-6
	if land := math.Pi - sea; known < max(0.95*land, trace) {
		return math.Inf(1), land > 0.01
	}
	return sum / known / perCent, true
}

// overlap adds up the cells of one sheet that lie in a disc. sum is the total of each known slope times its cell's area
// in the disc, and known is the total of those areas. sea is the area of the cells that count as sea. The disc's radius
// is the unit of length.
func (t *Terrain) overlap(sheet int, middle orb.Point, radius float64) (sum, known, sea float64) {
	s := &t.sheets[sheet]
	east, north, det := geom.Wrap(middle[0]-s.Middle[0]), middle[1]-s.Middle[1], s.Across[0]*s.Down[1]-s.Across[1]*s.Down[0]
	column, row := float64(s.Columns)/2+(east*s.Down[1]-north*s.Down[0])/det, float64(s.Rows)/2+(north*s.Across[0]-east*s.Across[1])/det
	var room [2][16]gridLine
	left, xs := gridLines(room[0][:0], column, radius/s.Cell[0], s.Columns)
	top, ys := gridLines(room[1][:0], row, radius/s.Cell[1], s.Rows)
	if len(xs) < 2 || len(ys) < 2 {
		return 0, 0, 0
	}
	var grounds []ground
	if t.grounds != nil {
		grounds = t.grounds[sheet]()
	}
	width := int(s.Columns)
	first, count := top*width+left, (len(ys)-2)*width+len(xs)-1
	cells := t.read(s.Start, first, count)
	raised := cells
	if grounds != nil && s.Raised != s.Start {
		raised = t.read(s.Raised, first, count)
	}
	for j := range len(ys) - 1 {
		before := quadrant(xs[0], ys[j+1]) - quadrant(xs[0], ys[j])
		for i, x := range xs[1:] {
			upTo := quadrant(x, ys[j+1]) - quadrant(x, ys[j])
			at, where, from := j*width+i, inland, cells
			if grounds != nil && grounds[first+at] != inland {
				where, from = grounds[first+at], raised
			}
			switch cell := binary.LittleEndian.Uint16(from[2*at:]); {
			case where == inSea, where == onShore && cell == unknownCell: // many rasters have no data in the sea
				sea += upTo - before
			case cell != unknownCell:
				sum, known = sum+float64(cell)*(upTo-before), known+upTo-before
			}
			before = upTo
		}
	}
	return sum, known, sea
}

// read returns count cells, from number first on, of the cells that begin at offset start in the file. If the read
// fails, it keeps the error for Err and returns unknown cells.
func (t *Terrain) read(start int64, first, count int) []byte {
	cells := make([]byte, 2*count)
	if _, err := t.file.ReadAt(cells, start+2*int64(first)); err != nil {
		t.failed.CompareAndSwap(nil, new(err))
		return bytes.Repeat([]byte{0xff}, len(cells))
	}
	return cells
}

// A gridLine is the line between two columns or two rows, as seen from the middle of a disc of radius 1. distance is
// how far it is from the middle, and sign says on which side it lies. area is how much of a quarter of the disc lies
// between the middle and the line.
type gridLine struct{ distance, sign, area float64 }

// gridLines appends the lines around the columns or rows that a disc touches, and returns the number of the first.
// The middle and the radius are counted in cells.
func gridLines(lines []gridLine, middle, radius float64, cells int32) (first int, _ []gridLine) {
	from, to := max(0, math.Floor(middle-radius)), min(float64(cells), math.Ceil(middle+radius))
	for at := from; at <= to; at++ {
		d := min(1, math.Abs(at-middle)/radius)
		lines = append(lines, gridLine{d, math.Copysign(1, at-middle), (d*math.Sqrt(1-d*d) + math.Asin(d)) / 2})
	}
	return int(from), lines
}

// quadrant returns the signed area that the disc has in the rectangle between its middle and two lines.
func quadrant(x, y gridLine) float64 {
	if x.distance*x.distance+y.distance*y.distance <= 1 {
		return x.sign * y.sign * x.distance * y.distance
	}
	return x.sign * y.sign * (x.area + y.area - math.Pi/4)
}

// Stations returns the places at which the slope of a disc is measured as it moves along a stretch of an edge: both
// ends, and each multiple of a step between them.
func Stations(along geo.Interval, step float64) []float64 {
	offsets := []float64{along.From}
	for k := math.Floor(along.From/step) + 1; k*step < along.To; k++ {
		offsets = append(offsets, k*step)
	}
	return append(offsets, along.To)
}

// PlotStep returns the step between the [Stations] of a plot.
func PlotStep(radius float64) float64 { return max(radius/8, 2) }
