package gdal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/input"
)

// copyName is the file that a conversion writes.
const copyName = "features.geojson"

// Vector writes a copy of a file's features into dir. cause is what input.Probe said of the file.
func (v *Converter) Vector(ctx context.Context, file input.File, cause *input.GDALError, dir string) error {
	return v.convert(ctx, file, cause.Reason, dir, func(c *conversion) (Copy, error) {
		if cause.Table && MayFilter(file.Path) {
			return c.table(ctx, c.File, cause.CRS)
		}
		datasets, err := c.datasets(vectorExtensions)
		if err != nil {
			return Copy{}, err
		}
		// If package input has already chosen a file in the archive, or a layer, keep that choice.
		if i := slices.Index(datasets, filepath.Join(inbox, cause.Member)); i >= 0 {
			if datasets = datasets[i : i+1]; extension(cause.Member) == ".shp" {
				c.Layer = ""
			}
		}
		c.Layer = cmp.Or(cause.Layer, c.Layer)
		if e := extension(datasets[0]); len(datasets) == 1 && (e == ".ods" || e == ".xls") {
			return c.workbook(ctx, datasets[0])
		}
		chosen, err := c.chooseLayer(ctx, datasets)
		if err != nil {
			return Copy{}, err
		}
		return Copy{Path: copyName}, c.translate(ctx, chosen)
	})
}

// MayFilter reports whether the file's extension allows that it is a table. Where is applied to a table
// while it is converted, so the copy then depends on Where.
func MayFilter(path string) bool {
	return !slices.Contains(strings.Fields(".shp .tab .mif .gdb .fgb .parquet .topojson .gml .gpx .kml .kmz .dxf"), extension(path))
}

// workbook saves a spreadsheet as .xlsx, so that package input finds its sheet, header and columns.
func (c *conversion) workbook(ctx context.Context, dataset string) (Copy, error) {
	const name = "sheets.xlsx"
	if _, err := c.run(ctx, call{program: "ogr2ogr", args: []string{"-f", "XLSX", name, dataset}, output: name}); err != nil {
		return Copy{}, err
	}
	book := c.File
	book.Path, book.Name = filepath.Join(c.scratch, name), c.name
	if cause, ok := errors.AsType[*input.GDALError](input.Probe(ctx, book)); ok {
		return c.table(ctx, book, cause.CRS)
	}
	return Copy{Path: name, Sheets: true}, os.Rename(book.Path, filepath.Join(c.dir, name))
}

// table converts a table of coordinates. Package input reads it, because GDAL might not recognise its
// columns, and GDAL then reprojects the positions.
func (c *conversion) table(ctx context.Context, table input.File, system string) (Copy, error) {
	rows := layer{dataset: "rows.geojson", alone: true}
	table.Name, c.CRS = c.name, system
	err := create(filepath.Join(c.scratch, rows.dataset), func(w io.Writer) error {
		warnings, err := input.Export(ctx, table, w)
		for _, warning := range warnings {
			c.warnings = append(c.warnings, strings.ReplaceAll(warning, c.name, filepath.Base(c.name)))
		}
		return err
	})
	if err != nil {
		return Copy{}, err
	}
	return Copy{Path: copyName, Filtered: true}, c.translate(ctx, rows)
}

// A layer is one that ogrinfo lists.
type layer struct {
	dataset, name string
	// system is WKT, or "" if the layer states none.
	system                 string
	hasPositions, mayCurve bool
	// alone says that the data set has no other layer.
	alone bool
}

var (
	layerSystem = regexp.MustCompile(`(?m)^(?:Layer SRS WKT|SRS WKT \(.*\)):\n([A-Z_]+\[.*(?:\n .*)*)`)
	noPositions = regexp.MustCompile(`(?m)^(Geometry: None|Feature Count: 0)$`)
	straight    = regexp.MustCompile(`(?m)^Geometry: (3D )?(Measured )?(Multi )?(Point|Line String|Polygon)$`)
)

// options returns the open options of a data set.
func options(dataset string) []string {
	if e := extension(dataset); e == ".gml" || e == ".xml" {
		return []string{"-oo", "WRITE_GFS=NO"}
	}
	return nil
}

func (c *conversion) layers(ctx context.Context, dataset string) (all []layer, _ error) {
	out, err := c.run(ctx, call{program: "ogrinfo", args: append(options(dataset), "-ro", "-so", "-al", "-nomd", "-noextent", dataset)})
	if err != nil {
		return nil, err
	}
	sections := strings.Split(out.text, "\nLayer name: ")[1:]
	for _, section := range sections {
		l := layer{dataset: dataset, hasPositions: !noPositions.MatchString(section), alone: len(sections) == 1}
		l.mayCurve = !straight.MatchString(section) || extension(dataset) == ".gdb" // whose curves keep the type of their layer
		l.name, _, _ = strings.Cut(section, "\n")
		if match := layerSystem.FindStringSubmatch(section); match != nil {
			l.system = match[1]
		}
		// GDAL gives the vertices of a GPX file's lines as layers too.
		if extension(dataset) == ".gpx" && strings.HasSuffix(l.name, "_points") {
			l.hasPositions = false
		}
		all = append(all, l)
	}
	if said := out.firstError(); said != "" && !slices.ContainsFunc(all, func(l layer) bool { return l.hasPositions }) {
		return nil, c.errorf("GDAL cannot read it (%s); check that the file is whole", strings.ReplaceAll(said, inbox+string(filepath.Separator), ""))
	}
	return all, nil
}

// chooseLayer returns the layer that the job names, or else the only one with positions.
func (c *conversion) chooseLayer(ctx context.Context, datasets []string) (layer, error) {
	var all []layer
	var fault error
	for _, dataset := range datasets {
		found, err := c.layers(ctx, dataset)
		// Beside the data, a zip may hold its description as JSON.
		if all = append(all, found...); err != nil && (len(datasets) == 1 || extension(dataset) != ".json") {
			fault = err
		}
	}
	matching := func(keep func(layer) bool) (found []layer, names []string) {
		for _, l := range all {
			if keep(l) {
				found, names = append(found, l), append(names, l.name)
			}
		}
		return found, names
	}
	found, names := matching(func(l layer) bool { return l.hasPositions })
	if c.Layer != "" {
		if found, _ = matching(func(l layer) bool { return l.name == c.Layer }); found == nil {
			found, _ = matching(func(l layer) bool { return strings.EqualFold(l.name, c.Layer) })
		}
	}
	switch {
	case fault != nil && (c.Layer == "" || found == nil):
		return layer{}, fault
	case len(found) == 1:
		return found[0], nil
	case c.Layer == "" && found == nil && len(all) == 1:
		return all[0], nil
	case c.Layer == "" && found == nil:
		return layer{}, c.errorf("no layer has a feature with a position; if the file only links to its data, download that")
	case c.Layer == "":
		return layer{}, c.errorf("it has %d layers with positions (%s); choose one with layer", len(found), listed(names))
	case found == nil:
		return layer{}, c.errorf("no layer is named %.80q (it has %s); set layer to one of these", c.Layer, listed(names))
	}
	return layer{}, c.errorf("%d layers are named %.80q; save the one that you need as a file of its own", len(found), c.Layer)
}

// translate writes a layer as GeoJSON in WGS84. A layer that states no coordinate system keeps its
// numbers, and package input later accepts them only if they can be degrees.
func (c *conversion) translate(ctx context.Context, l layer) error {
	system, err := c.system(ctx, l.system)
	if err != nil {
		return err
	}
	if system == "" && slices.Contains([]string{".dxf", ".dgn", ".dwg"}, extension(l.dataset)) {
		return c.askForSystem() // a drawing's small numbers are no degrees
	}
	args := []string{"-a_srs", "None"}
	if system != "" {
		args = []string{"-s_srs", system, "-t_srs", "EPSG:4326"}
	}
	if unit := gridUnit(system); unit > 0 {
		// In degrees, a straight side becomes a curve and a circle an ellipse. So long sides are split,
		// and arcs are turned into segments, before they are reprojected. The arcs need a run of their
		// own, because older versions of GDAL reproject an arc's three points first, and draw the arc
		// afterwards.
		const longestSide = 500 // metres
		args = append(args, "-segmentize", fmt.Sprint(longestSide/unit))
		if l.mayCurve {
			if err := c.writeLayer(ctx, l, "straight.geojson"); err != nil {
				return err
			}
			l = layer{dataset: "straight.geojson", alone: true}
		}
	}
	if err := c.writeLayer(ctx, l, copyName, append(args, "-lco", "COORDINATE_PRECISION=9")...); err != nil {
		return err
	}
	path := filepath.Join(c.scratch, copyName)
	if system != "" {
		c.checkShift(ctx, system, firstPositions(path))
	}
	return os.Rename(path, filepath.Join(c.dir, copyName))
}

// writeLayer saves a layer as GeoJSON in the scratch folder, with straight segments in place of its arcs.
func (c *conversion) writeLayer(ctx context.Context, l layer, output string, args ...string) error {
	args = append(args, "-f", "GeoJSON", "-dim", "XY", "-nlt", "CONVERT_TO_LINEAR", "-unsetFid", "-nomd", "-noNativeData", "-nln", "features")
	switch args = append(slices.Concat(args, options(l.dataset)), output, l.dataset); {
	case l.alone:
	case strings.HasPrefix(l.name, "-"): // as an argument, the name would be an option
		args = append(args, "-dialect", "OGRSQL", "-sql", `SELECT * FROM "`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(l.name)+`"`)
	default:
		args = append(args, l.name)
	}
	_, err := c.run(ctx, call{program: "ogr2ogr", args: args, output: output})
	return err
}

var firstPosition = regexp.MustCompile(`"coordinates":[ \[]+([-\d.]+), ?([-\d.]+)`)

// firstPositions returns one position of each of the first features in a GeoJSON file that GDAL wrote.
func firstPositions(path string) (points []orb.Point) {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // nothing was written
	head := make([]byte, 1<<20)
	n, _ := io.ReadFull(file, head)
	for _, match := range firstPosition.FindAllSubmatch(head[:n], 1000) {
		var p orb.Point
		if _, err := fmt.Sscan(string(match[1])+" "+string(match[2]), &p[0], &p[1]); err == nil {
			points = append(points, p)
		}
	}
	return points
}
