package gdal

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// maxCells bounds the cells that are read from one raster for one source.
const maxCells = 1_000_000_000

// Cells says what to take from a raster. With no threshold, each cell above 0 becomes a point with the
// property Amount. With one, the cells that pass any threshold become polygons.
type Cells struct {
	Above, Below *float64
	// SlopeAbove is in per cent. HeightUnit is "metres" or "feet", or "" for the raster's own.
	SlopeAbove *float64
	HeightUnit string
	// Areas makes each cell above 0 a polygon and not a point.
	Areas bool `json:",omitzero"`
}

// Amount is the property that holds a cell's value.
const Amount = "amount"

// A raster is one band of a data set, as gdalinfo describes it.
type raster struct {
	Size             [2]int
	GeoTransform     []float64
	CoordinateSystem struct{ WKT string }
	Bands            []band
	DriverShortName  string
	Files            []string
	Metadata         struct {
		Subdatasets map[string]string
		ENVI        struct {
			Offset      string `json:"header_offset"`
			Compression string `json:"file_compression"`
		}
	}

	dataset string
	band    band
	// heightUnit is the number of metres in the vertical unit of the raster's coordinate system, or 0 if that system
	// has no vertical axis.
	heightUnit float64
}

// Raster writes the cells of a raster into dir as features. It reads only the cells inside the boxes that
// window returns. Finding those may be slow, so window is not called until the raster has been opened.
func (v *Converter) Raster(ctx context.Context, file input.File, cells Cells, window func() ([]orb.Bound, error), dir string) error {
	return v.convert(ctx, file, "this is a raster", dir, func(c *conversion) (rule.Copy, error) {
		r, err := c.openRaster(ctx)
		if err != nil {
			return rule.Copy{}, err
		}
		boxes, err := window()
		if err != nil {
			return rule.Copy{}, err
		}
		windows, err := c.windows(ctx, r, boxes)
		if err != nil {
			return rule.Copy{}, err
		}
		return rule.Copy{Path: copyName, Filtered: true}, create(filepath.Join(dir, copyName), func(w io.Writer) error {
			return c.writeCells(ctx, r, cells, windows, w)
		})
	})
}

func (c *conversion) describe(ctx context.Context, dataset string) (*raster, error) {
	args := strings.Fields("-json -noct -norat -nogcp -mdd ENVI --config GTIFF_REPORT_COMPD_CS YES")
	out, err := c.run(ctx, call{program: "gdalinfo", args: append(args, dataset)})
	if err != nil {
		return nil, err
	}
	r := &raster{dataset: dataset}
	if err := json.Unmarshal([]byte(out.text), r); err != nil {
		return nil, c.errorf("GDAL's description of it cannot be read (%v); save it as a GeoTIFF", err)
	}
	return r, nil
}

// openRaster finds the band to read. The job's layer may name a file in a zip archive, a subdataset such as a netCDF
// variable, or a band by its number.
func (c *conversion) openRaster(ctx context.Context) (*raster, error) {
	datasets, err := c.datasets(rasterExtensions)
	if err != nil {
		return nil, err
	}
	wanted := c.Layer
	choose := func(choices map[string]string) (*raster, error) {
		names := slices.Sorted(maps.Keys(choices))
		i := slices.IndexFunc(names, func(name string) bool {
			return strings.EqualFold(name, wanted) || strings.EqualFold(strings.TrimSuffix(name, filepath.Ext(name)), wanted)
		})
		if i >= 0 {
			wanted = ""
		} else if len(names) > 1 {
			return nil, c.errorf("it holds %d rasters (%s); choose one with layer", len(names), listed(names))
		}
		return c.describe(ctx, choices[names[max(i, 0)]])
	}
	members := map[string]string{}
	for _, dataset := range datasets {
		members[filepath.ToSlash(strings.TrimPrefix(dataset, inbox)[1:])] = dataset
	}
	r, err := choose(members)
	if err == nil && len(r.Bands) == 0 && len(r.Metadata.Subdatasets) > 0 {
		variables := map[string]string{}
		for key, name := range r.Metadata.Subdatasets {
			if strings.HasSuffix(key, "_NAME") && strings.Contains(name, r.dataset) && !strings.HasPrefix(name, "-") {
				variables[name[strings.LastIndex(name, ":")+1:]] = name
			}
		}
		if len(variables) > 0 {
			r, err = choose(variables)
		}
	}
	if err != nil {
		return nil, err
	}
	bands := slices.DeleteFunc(slices.Clone(r.Bands), func(b band) bool { return b.ColorInterpretation == "Alpha" })
	i := slices.IndexFunc(bands, func(b band) bool { return strconv.Itoa(b.Band) == wanted || wanted == "" && len(bands) == 1 })
	if i < 0 {
		return nil, c.errorf("it has %d bands; choose one by its number, as in layer: 1", len(bands))
	}
	r.band = bands[i]
	if err := c.checkLength(r); err != nil {
		return nil, err
	}
	return r, c.georeference(ctx, r)
}

// georeference checks that the raster says where its cells lie, and decides its coordinate system.
func (c *conversion) georeference(ctx context.Context, r *raster) error {
	if g := r.GeoTransform; len(g) != 6 || g[1]*g[5] == g[2]*g[4] {
		return c.errorf("it does not say where its cells lie; keep its world file beside it, or save it as a GeoTIFF")
	}
	system, err := c.system(ctx, r.CoordinateSystem.WKT)
	r.heightUnit = cmp.Or(unitOf(verticalUnit, system), unitOf(verticalUnit, r.CoordinateSystem.WKT))
	if r.CoordinateSystem.WKT = system; err == nil && system == "" {
		return c.askForSystem()
	}
	return err
}

// writeCells writes a feature collection, and reports the cells that have no data.
func (c *conversion) writeCells(ctx context.Context, r *raster, cells Cells, windows []*window, w io.Writer) error {
	out := &featureWriter{Writer: bufio.NewWriter(w)}
	_, _ = out.WriteString(`{"type":"FeatureCollection","features":[`) // Flush returns any error
	scan := func(ctx context.Context, w *window, rows *rowReader, out *featureWriter) error {
		return c.writeAmounts(ctx, w, rows, cells.Areas, out)
	}
	effect := "bring no demand"
	if cells.Areas {
		effect = "hold nobody"
	}
	if cells.Above != nil || cells.Below != nil || cells.SlopeAbove != nil {
		height, err := c.heightUnit(r, cells)
		if err != nil {
			return err
		}
		scan = func(ctx context.Context, w *window, rows *rowReader, out *featureWriter) error {
			return c.writePolygons(ctx, w, rows, cells, height, out)
		}
		effect = "exclude nothing"
	}
	var missing, total int
	var fill float32
	for _, w := range windows {
		rows, err := c.extract(ctx, r, w)
		if err != nil {
			return err
		}
		err = scan(ctx, w, rows, out)
		if rows.close(); err != nil {
			return err
		}
		missing, total, fill = missing+rows.missing, total+w.width*w.height, cmp.Or(fill, rows.fill)
	}
	if fill != 0 {
		c.warnf("raster_fill", "its value %g is taken to mean no data, though the file does not say so", fill)
	}
	if missing > 0 {
		c.warnf("raster_no_data", "%d cells (%s of those around the roads) have no data, and %s", missing, words.Percent(float64(missing)/float64(total)), effect)
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}

const foot = 0.3048

// heightUnit returns the metres in one unit of height.
func (c *conversion) heightUnit(r *raster, cells Cells) (float64, error) {
	unit := cmp.Or(cells.HeightUnit, strings.ToLower(strings.TrimSpace(r.band.Unit)))
	switch grid := gridUnit(r.CoordinateSystem.WKT); {
	case cells.SlopeAbove == nil, unit == "m", strings.HasPrefix(unit, "met"):
		return 1, nil
	case strings.Contains(unit, "ft"), strings.Contains(unit, "foot"), strings.Contains(unit, "feet"):
		return foot, nil
	case unit != "" && unit != "unknown":
		return 0, c.errorf("its values are in %.30q, which is no known unit of height; if they are heights, add height_unit: metres or feet", unit)
	case r.heightUnit != 0:
		return r.heightUnit, nil
	case grid != 0 && grid != 1:
		c.warnf("raster_height_unit", "it does not state the unit of its heights, so they are taken to be in that of its grid (%.4f m), as gdaldem does; "+
			"add height_unit: feet or metres to settle it", grid)
		return grid, nil
	}
	return 1, nil
}

// extract has GDAL write a window's values as plain numbers, and its mask if it has one.
func (c *conversion) extract(ctx context.Context, r *raster, w *window) (*rowReader, error) {
	write := func(name string, args ...string) (*os.File, error) {
		area := strings.Fields(fmt.Sprint("-q -of ENVI -srcwin ", w.left, w.top, w.width, w.height))
		if _, err := c.run(ctx, call{program: "gdal_translate", args: slices.Concat(area, args, []string{r.dataset, name})}); err != nil {
			return nil, err
		}
		return os.Open(filepath.Join(c.scratch, name))
	}
	rows, number := &rowReader{encoding: r.band.encoding()}, strconv.Itoa(r.band.Band)
	var err error
	if rows.values, err = write("values.bin", "-b", number, "-ot", "Float32", "-a_nodata", "none"); err != nil {
		return nil, err
	}
	if r.band.NoDataValue != nil || r.band.Mask != nil {
		if rows.mask, err = write("mask.bin", "-b", "mask,"+number, "-ot", "Byte", "-a_nodata", "none"); err != nil {
			rows.close()
			return nil, err
		}
	}
	return rows, nil
}
