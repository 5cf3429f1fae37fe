package gdal

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/input"
)

// This file turns heights into the slopes of an [osmgraph.Terrain].

const slopesName = "slopes.bin"

// TerrainFiles returns the files of heights at a path, which may be a folder of them. It leaves out the tiles whose
// names put them outside all the boxes.
func TerrainFiles(path string, boxes []orb.Bound) (paths []string, err error) {
	paths = []string{path}
	if info, err := os.Stat(path); err != nil {
		return nil, fetch.Unreadable(path, err)
	} else if info.IsDir() && !isGrid(path) {
		paths = filesIn(path, func(name string) bool { return name[0] != '.' && (isTile(name) || IsRaster(filepath.Join(path, name))) })
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no heights; put .hgt tiles or GeoTIFF files directly in it, or use --terrain download", path)
	}
	needed, seen := Tiles(boxes), map[Tile]bool{}
	paths = slices.DeleteFunc(paths, func(path string) bool {
		t, named := tileOf(path)
		if !isTile(path) || !named {
			return false
		}
		again := seen[t] // as when a tile lies beside its archive
		seen[t] = true
		return again || !slices.Contains(needed, t)
	})
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: it covers none of the roads, which need %s; give that, or use --terrain download", path, words.FirstFew(tileNames(needed), 6, "%s.hgt"))
	}
	return paths, nil
}

// Terrain computes the slopes within the boxes from the files of heights at paths, and writes them into dir. It needs
// GDAL only for files that are not .hgt tiles.
func (v *Converter) Terrain(ctx context.Context, paths []string, keys rule.Terrain, boxes []orb.Bound, dir string) error {
	made := rule.Copy{Path: slopesName}
	err := create(filepath.Join(dir, slopesName), func(w io.Writer) error {
		out := osmgraph.NewTerrainWriter(w)
		for _, path := range paths {
			if isTile(path) {
				if err := addTile(ctx, out, path, keys.HeightUnit, boxes); err != nil {
					return err
				}
				continue
			}
			warnings, err := v.with(ctx, input.File{Path: path, Layer: keys.Layer, CRS: keys.CRS}, "this is no .hgt tile", dir, func(c *conversion) error {
				return c.addRaster(ctx, out, keys.HeightUnit, boxes)
			})
			if err != nil {
				return err
			}
			// One file need not cover all roads, so that warning is dropped. Each region reports later where it lacks
			// heights.
			made.Warnings = append(made.Warnings, slices.DeleteFunc(warnings, func(w words.Warning) bool { return w.Code == "raster_misses_roads" })...)
		}
		return out.Close()
	})
	if err != nil {
		return err
	}
	return record(&made, dir)
}

func (c *conversion) addRaster(ctx context.Context, out *osmgraph.TerrainWriter, unit string, boxes []orb.Bound) error {
	r, err := c.openRaster(ctx)
	if err != nil {
		return err
	}
	height, err := c.heightUnit(r, Cells{SlopeAbove: new(0.0), HeightUnit: unit})
	if err != nil {
		return err
	}
	windows, err := c.windows(ctx, r, hemispheres(boxes))
	if err != nil {
		return err
	}
	for _, w := range windows {
		const coarsest = 5000 // metres
		if size := w.cellSize(w.width/2, w.height/2); max(size[0], size[1]) > coarsest {
			return c.errorf("its cells are %s wide, which says nothing of a plot's slope; check its crs, or give finer heights", words.Length(max(size[0], size[1])))
		}
		rows, err := c.extract(ctx, r, w)
		if err != nil {
			return err
		}
		err = addSlopes(ctx, out, w, rows.read, height)
		if rows.close(); err != nil {
			return err
		}
	}
	return nil
}

// hemispheres merges boxes into one. If the eastern and the western boxes are closer to each other across 180° than
// across 0°, it returns two instead, one for each side of 180°.
func hemispheres(boxes []orb.Bound) []orb.Bound {
	sides := map[bool]orb.Bound{}
	for _, b := range boxes {
		east := b.Center()[0] >= 0
		if side, found := sides[east]; found {
			b = geom.Union(b, side)
		}
		sides[east] = b
	}
	if west, east := sides[false], sides[true]; len(sides) == 2 {
		if east.Min[0]-west.Max[0] > 180 {
			return []orb.Bound{west, east}
		}
		return []orb.Bound{geom.Union(west, east)}
	}
	return slices.Collect(maps.Values(sides))
}

// addSlopes adds the slopes of a window to out. It reads the window's rows once and in order. height is the number of
// metres in one unit of their values. The slopes of very small cells are averaged over blocks, so that a plot does not
// cover too many cells.
func addSlopes(ctx context.Context, out *osmgraph.TerrainWriter, w *window, read func(y int, row []float32) error, height float64) error {
	const finest, sheetMetres, sheetCells = 8, 2000, 64
	size := w.cellSize(w.width/2, w.height/2)
	if w.width < 2 || w.height < 2 || !(size[0] > 0 && size[1] > 0) {
		return nil
	}
	merged := max(1, int(finest/max(size[0], size[1]))) // a stored cell is the mean of merged × merged cells of the window
	side := merged * max(1, min(sheetCells, int(sheetMetres/max(size[0], size[1]))/merged))
	stored := func(cells int) int { return (cells + merged - 1) / merged }
	width := stored(w.width)
	sums, raisedSums, rows := make([]float64, stored(side)*width), make([]float64, stored(side)*width), newRimmed(w, read)
	for top := 0; top < w.height; top += side {
		bottom := min(top+side, w.height)
		sheets := make([]osmgraph.Sheet, 0, w.width/side+1)
		for left := 0; left < w.width; left += side {
			sheets = append(sheets, w.sheet(left, top, stored(min(side, w.width-left)), stored(bottom-top), merged))
		}
		clear(sums)
		clear(raisedSums)
		for y := top; y < bottom; y++ {
			if err := cmp.Or(rows.moveTo(y), ctx.Err()); err != nil {
				return err
			}
			raised, line := rows.raised(), (y-top)/merged*width
			for i, s := range sheets {
				cell := [2]float64{s.Cell[0] / float64(merged), s.Cell[1] / float64(merged)}
				for x := i * side; x < min((i+1)*side, w.width); x++ {
					here := slope(rows.three, x+1, cell)
					if sums[line+x/merged] += here; raised != nil {
						here = slope(raised, x+1, cell)
					}
					raisedSums[line+x/merged] += here
				}
			}
		}
		for i, s := range sheets {
			if math.IsNaN(s.Middle[0] + s.Cell[0] + s.Cell[1]) { // it lies off the map
				continue
			}
			mean := func(sums []float64) func(column, row int) float64 {
				return func(column, row int) float64 {
					column += i * side / merged
					return height * sums[row*width+column] / float64(min(merged, w.width-column*merged)*min(merged, bottom-top-row*merged))
				}
			}
			out.Add(s, mean(sums), mean(raisedSums))
		}
	}
	return nil
}

// sheet returns the position and size of a block of the window. The block has columns × rows cells, each of which
// covers merged × merged cells of the window.
func (w *window) sheet(left, top, columns, rows, merged int) osmgraph.Sheet {
	width, height := float64(columns*merged), float64(rows*merged)
	x, y := float64(left)+width/2, float64(top)+height/2
	step := func(from, to orb.Point, cells int) orb.Point {
		return orb.Point{(to[0] - from[0]) / float64(cells), (to[1] - from[1]) / float64(cells)}
	}
	middle, size := w.at(x, y), w.cellSize(int(x), int(y))
	return osmgraph.Sheet{
		Middle: orb.Point{geom.Wrap(middle[0]), middle[1]}, Columns: int32(columns), Rows: int32(rows),
		Across: step(w.at(x-width/2, y), w.at(x+width/2, y), columns), Down: step(w.at(x, y-height/2), w.at(x, y+height/2), rows),
		Cell: [2]float64{size[0] * float64(merged), size[1] * float64(merged)},
	}
}

// rimmed holds the current row of a window, and the rows above and below it. It extrapolates the heights by one cell
// beyond each edge of the window, as gdaldem -compute_edges does. So the edge cells have a slope too, and there is no
// gap between neighbouring tiles.
type rimmed struct {
	three  [][]float32
	height int
	read   func(y int, row []float32) error
}

func newRimmed(w *window, read func(int, []float32) error) *rimmed {
	return &rimmed{[][]float32{make([]float32, w.width+2), make([]float32, w.width+2), make([]float32, w.width+2)}, w.height, read}
}

// raised returns a copy of the three rows in which every height below 0 is 0, or nil if they have no such height.
func (r *rimmed) raised() (three [][]float32) {
	if !slices.ContainsFunc(r.three, func(row []float32) bool { return slices.ContainsFunc(row, func(v float32) bool { return v < 0 }) }) {
		return nil
	}
	for _, row := range r.three {
		row = slices.Clone(row)
		for x, v := range row {
			row[x] = max(v, 0)
		}
		three = append(three, row)
	}
	return three
}

// moveTo makes y the current row. It must be called with 0, 1, 2 and so on, in order.
func (r *rimmed) moveTo(y int) error {
	load := func(y int, row []float32) error {
		last := len(row) - 1
		err := r.read(y, row[1:last])
		row[0], row[last] = 2*row[1]-row[2], 2*row[last-1]-row[last-2]
		return err
	}
	mirror := func(outer, inner int) {
		for x, v := range r.three[1] {
			r.three[outer][x] = 2*v - r.three[inner][x]
		}
	}
	r.three[0], r.three[1], r.three[2] = r.three[1], r.three[2], r.three[0]
	switch y {
	case 0:
		err := cmp.Or(load(0, r.three[1]), load(1, r.three[2]))
		mirror(0, 2)
		return err
	case r.height - 1:
		mirror(2, 0)
		return nil
	}
	return load(y+1, r.three[2])
}
