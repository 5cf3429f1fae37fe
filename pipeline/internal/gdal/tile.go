package gdal

import (
	"archive/zip"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/fetch"
)

// This file reads SRTM's .hgt tiles, without GDAL. A tile has no header. It holds big-endian 16-bit heights in metres,
// row by row from the north, and its outer rows and columns lie on whole degrees.

// A Tile is a square of one degree, given by its south-west corner.
type Tile struct{ West, South int }

// String returns its name, such as N42E001.
func (t Tile) String() string {
	north, east := "N", "E"
	if t.South < 0 {
		north = "S"
	}
	if t.West < 0 {
		east = "W"
	}
	return fmt.Sprintf("%s%02d%s%03d", north, max(t.South, -t.South), east, max(t.West, -t.West))
}

// Tiles returns the tiles that some boxes touch, in order.
func Tiles(boxes []orb.Bound) (tiles []Tile) {
	for _, b := range boxes {
		for south := math.Floor(b.Min[1]); south < b.Max[1]; south++ {
			for west := math.Floor(b.Min[0]); west < b.Max[0]; west++ {
				tiles = append(tiles, Tile{int(west), int(south)})
			}
		}
	}
	slices.SortFunc(tiles, func(a, b Tile) int { return cmp.Or(a.South-b.South, a.West-b.West) })
	return slices.Compact(tiles)
}

func tileNames(tiles []Tile) (names []string) {
	for _, t := range tiles {
		names = append(names, t.String())
	}
	return names
}

var (
	tileEnding = regexp.MustCompile(`(?i)(\.hgt(\.zip|\.gz)?|^[NS]\d\d[EW]\d{3}\.zip)$`)
	tileName   = regexp.MustCompile(`([NS])(\d\d)([EW])(\d{3})`)
)

func isTile(path string) bool { return tileEnding.MatchString(filepath.Base(path)) }

func tileOf(path string) (t Tile, named bool) {
	match := tileName.FindStringSubmatch(strings.ToUpper(filepath.Base(path)))
	if match == nil {
		return t, false
	}
	degrees := func(side, digits string) int {
		n, _ := strconv.Atoi(digits) // the pattern has checked them
		if side == "S" || side == "W" {
			return -n
		}
		return n
	}
	t = Tile{degrees(match[3], match[4]), degrees(match[1], match[2])}
	return t, t.West >= -180 && t.West < 180 && t.South >= -90 && t.South < 90
}

// coarseSide and fineSide are the numbers of cells along a tile's side, at 3 and at 1 arc-second.
const coarseSide, fineSide = 1201, 3601

// CheckTile returns an error unless a file is a whole tile.
func CheckTile(_ context.Context, path string) error {
	_, _, err := readTile(path)
	return err
}

// readTile returns the bytes of a tile's heights, and the number of cells on its side. The tile may be in a zip or gzip file.
func readTile(path string) (heights []byte, side int, err error) {
	heights, err = unpackTile(path)
	if err != nil {
		return nil, 0, fmt.Errorf("%s: the tile cannot be read (%w); download it again", path, words.WithoutPath(err))
	}
	for _, side := range []int{coarseSide, fineSide} {
		if len(heights) == 2*side*side {
			return heights, side, nil
		}
	}
	return nil, 0, fmt.Errorf("%s: this is no whole .hgt tile, which has %d × %[2]d or %d × %[3]d heights; download it again", path, coarseSide, fineSide)
}

func unpackTile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	var content io.Reader = file
	// A plain tile cannot start like gzip or zip, because those bytes would stand for a height that no real tile has at
	// its corner.
	switch start := string(head(path, 3)); start {
	case "\x1f\x8b\x08":
		content, err = gzip.NewReader(file)
	case "PK\x03":
		content, err = zippedTile(file)
	}
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(content, 2*fineSide*fineSide+1))
}

func zippedTile(file *os.File) (io.Reader, error) {
	archive, err := zip.NewReader(file, fetch.SourceSize(file.Name()))
	if err != nil {
		return nil, err
	}
	tiles := slices.DeleteFunc(archive.File, func(f *zip.File) bool { return extension(f.Name) != ".hgt" || filepath.Base(f.Name)[0] == '.' })
	if len(tiles) != 1 {
		return nil, fmt.Errorf("the archive holds %d .hgt files, not one", len(tiles))
	}
	outer, outerNamed := tileOf(file.Name())
	if inner, named := tileOf(tiles[0].Name); named && outerNamed && inner != outer {
		return nil, errors.New("it holds " + inner.String() + ", though its name says " + outer.String())
	}
	return tiles[0].Open()
}

// readNamedTile is readTile for a file that must also say which tile it is.
func readNamedTile(path string) (t Tile, heights []byte, side int, err error) {
	t, named := tileOf(path)
	if !named {
		return t, nil, 0, fmt.Errorf("%s: only its name says where a tile lies; give it its own name back, such as N42E001.hgt", path)
	}
	heights, side, err = readTile(path)
	return t, heights, side, err
}

// addTile adds the slopes of the part of a tile that the boxes touch.
func addTile(ctx context.Context, out *osmgraph.TerrainWriter, path, unit string, boxes []orb.Bound) error {
	t, heights, side, err := readNamedTile(path)
	if err != nil {
		return err
	}
	perDegree, west, north := float64(side-1), float64(t.West), float64(t.South+1)
	boxes = slices.DeleteFunc(slices.Clone(boxes), func(b orb.Bound) bool { return !slices.Contains(Tiles([]orb.Bound{b}), t) })
	if len(boxes) == 0 {
		return nil
	}
	box := boxes[0]
	for _, b := range boxes {
		box = geom.Union(box, b)
	}
	cell := func(degrees, rim float64) int { return int(max(0, min(float64(side), degrees*perDegree+rim))) }
	w := &window{left: cell(box.Min[0]-west, -2), top: cell(north-box.Max[1], -2)}
	w.width, w.height = cell(box.Max[0]-west, 3)-w.left, cell(north-box.Min[1], 3)-w.top
	corner := func(column, row int) orb.Point {
		return orb.Point{west + (float64(column)-0.5)/perDegree, north - (float64(row)-0.5)/perDegree}
	}
	w.knots = lattice(orb.Bound{Min: corner(w.left, w.top), Max: corner(w.left+w.width, w.top+w.height)}, knotSteps)
	height := 1.0
	if unit == "feet" {
		height = foot
	}
	return addSlopes(ctx, out, w, func(y int, row []float32) error {
		for x := range row {
			v := int16(binary.BigEndian.Uint16(heights[2*((w.top+y)*side+w.left+x):]))
			if row[x] = float32(v); v <= -math.MaxInt16 {
				row[x] = float32(math.NaN())
			}
		}
		return nil
	}, height)
}
