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

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/decode"
	"outskirts/pipeline/internal/input"
)

// These are the files that a conversion writes. Features go into a GeoPackage, which keeps their key column
// and their text as they are; GDAL's GeoJSON writer does neither.
const (
	copyName      = "features.geojson" // of a raster
	featuresName  = "features.gpkg"
	positionsName = "positions.gpkg"
	sheetsName    = "sheets.xlsx"
)

// Vector writes a copy of a file's features into dir. cause is the error that input.Probe returned for the file.
func (v *Converter) Vector(ctx context.Context, file input.File, cause *input.GDALError, dir string) error {
	if !MayFilter(file.Path) {
		file.Where = nil
	}
	return v.convert(ctx, file, cause.Reason, dir, func(c *conversion) (rule.Copy, error) {
		if cause.CRS != "" {
			return rule.Copy{Positions: positionsName}, c.positions(ctx, c.File, cause.CRS)
		}
		datasets, err := c.datasets(vectorExtensions)
		if err != nil {
			return rule.Copy{}, err
		}
		// If package input has already chosen a file in the archive, or a layer, keep that choice.
		if i := slices.Index(datasets, filepath.Join(inbox, cause.Member)); i >= 0 {
			datasets = datasets[i : i+1]
		}
		c.Layer = cmp.Or(cause.Layer, c.Layer)
		if e := extension(datasets[0]); len(datasets) == 1 && (e == ".ods" || e == ".xls") {
			if _, err := c.run(ctx, call{program: "ogr2ogr", args: []string{"-f", "XLSX", sheetsName, datasets[0]}, output: sheetsName}); err != nil {
				return rule.Copy{}, err
			}
			return c.table(ctx, sheetsName, c.Layer)
		}
		if err := c.recodeDrawings(datasets); err != nil {
			return rule.Copy{}, err
		}
		chosen, err := c.chooseLayer(ctx, datasets)
		if err != nil {
			return rule.Copy{}, err
		}
		if chosen.isTable {
			if err := c.writeLayer(ctx, chosen, featuresName); err != nil {
				return rule.Copy{}, err
			}
			return c.table(ctx, featuresName, "")
		}
		return rule.Copy{Path: featuresName, Drawing: isDrawing(chosen.dataset)}, c.translate(ctx, chosen, featuresName)
	})
}

// MayFilter reports whether, going by its extension, a file may be one that package input reads itself. For such a file
// GDAL may convert only the positions of the features that Where selects, so the copy depends on Where.
func MayFilter(path string) bool {
	return !slices.Contains(strings.Fields(".tab .mif .gdb .fgb .parquet .gml .gpx .kml .kmz .dxf"), extension(path))
}

// table moves a converted file from the scratch folder to the copy's folder. The file has rows without geometry, so
// package input will find its header and its columns of coordinates. If their coordinate system needs GDAL, the
// positions are converted too.
func (c *conversion) table(ctx context.Context, name, sheet string) (rule.Copy, error) {
	made := rule.Copy{Path: name, Layer: sheet, CRS: c.CRS}
	rows := inputOf(&made, c.File)
	rows.Path, rows.Name = filepath.Join(c.scratch, name), c.name
	if cause, ok := errors.AsType[*input.GDALError](input.Probe(ctx, rows)); ok {
		if err := c.positions(ctx, rows, cause.CRS); err != nil {
			return rule.Copy{}, err
		}
		made.Positions = positionsName
	}
	return made, os.Rename(rows.Path, filepath.Join(c.dir, name))
}

// positions converts the geometries of a file that package input reads. GDAL never sees the file itself.
func (c *conversion) positions(ctx context.Context, file input.File, system string) error {
	bare := layer{dataset: "bare.geojson", alone: true}
	file.Name = c.name
	if err := create(filepath.Join(c.scratch, bare.dataset), func(w io.Writer) error { return input.Export(ctx, file, w) }); err != nil {
		return err
	}
	// GDAL reads ArcInfo's old notation for a coordinate system only from a file.
	if c.CRS = system; strings.HasPrefix(strings.ToLower(system), "projection") {
		if err := os.WriteFile(filepath.Join(c.scratch, "old.prj"), []byte(system+"\n"), 0o666); err != nil {
			return err
		}
		c.CRS = cmp.Or(c.formatSystem(ctx, "old.prj", "wkt2"), system)
	}
	return c.translate(ctx, bare, positionsName)
}

// A layer is one that ogrinfo lists.
type layer struct {
	dataset, name string
	// system is WKT, or "" if the layer states none.
	system string
	// key names the column that numbers the features, such as OBJECTID, if it is not among fields.
	key                             string
	fields                          []string
	hasPositions, mayCurve, isTable bool
	// alone says that the data set has no other layer.
	alone bool
}

var (
	layerSystem = regexp.MustCompile(`(?m)^(?:Layer SRS WKT|SRS WKT \(.*\)):\n([A-Z_]+\[.*(?:\n .*)*)`)
	noPositions = regexp.MustCompile(`(?m)^(Geometry: None|Feature Count: 0)$`)
	keyColumn   = regexp.MustCompile(`(?m)^FID Column = (.+)$`)
	fieldLine   = regexp.MustCompile(`(?m)^(.+): (?:Integer|Real|String|Date|Time|Binary)\S*(?: .*)?$`)
	straight    = regexp.MustCompile(`(?m)^Geometry: (3D )?(Measured )?(Multi )?(Point|Line String|Polygon)$`)
)

// unusedName adds underscores to a name until none of the layer's columns has it.
func (l layer) unusedName(name string) string {
	for slices.ContainsFunc(l.fields, func(field string) bool { return strings.EqualFold(field, name) }) {
		name += "_"
	}
	return name
}

// options returns the options with which to open a data set.
func (c *conversion) options(dataset string) []string {
	switch e := extension(dataset); {
	case e == ".gml" || e == ".xml":
		return []string{"-oo", "WRITE_GFS=NO"}
	case c.isDrawingInUTF8(dataset):
		return []string{"--config", "DXF_ENCODING", "UTF-8"}
	}
	return nil
}

func (c *conversion) layers(ctx context.Context, dataset string) (all []layer, _ error) {
	out, err := c.run(ctx, call{program: "ogrinfo", args: append(c.options(dataset), "-ro", "-so", "-al", "-nomd", "-noextent", dataset)})
	if err != nil {
		return nil, err
	}
	sections := strings.Split(out.text, "\nLayer name: ")[1:]
	for _, section := range sections {
		l := layer{dataset: dataset, hasPositions: !noPositions.MatchString(section), alone: len(sections) == 1}
		// A file geodatabase may hold curves in a layer that is declared to hold plain lines or polygons.
		l.mayCurve = !straight.MatchString(section) || extension(dataset) == ".gdb"
		l.name, _, _ = strings.Cut(section, "\n")
		if match := layerSystem.FindStringSubmatch(section); match != nil {
			l.system = match[1]
		}
		l.isTable = strings.Contains(section, "\nGeometry: None\n")
		for _, match := range fieldLine.FindAllStringSubmatch(section, -1) {
			l.fields = append(l.fields, match[1])
		}
		if match := keyColumn.FindStringSubmatch(section); match != nil && l.unusedName(match[1]) == match[1] {
			l.key = match[1]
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
			found, _ = matching(func(l layer) bool { return strings.EqualFold(words.OneLine(l.name), words.OneLine(c.Layer)) })
		}
		if found == nil { // The job's layer may also name a file in an archive.
			found, _ = matching(func(l layer) bool { return l.hasPositions && input.NamesMember(c.Layer, memberName(l.dataset)) })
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

// memberName returns a data set's name as its archive has it.
func memberName(dataset string) string {
	return strings.TrimPrefix(filepath.ToSlash(dataset), inbox+"/")
}

// translate writes a layer in WGS84 to the copy's folder. A layer that states no coordinate system keeps its
// numbers, and package input later accepts them only if they can be degrees.
func (c *conversion) translate(ctx context.Context, l layer, output string) error {
	system, err := c.system(ctx, l.system)
	if err != nil {
		return err
	}
	if system == "" && isDrawing(l.dataset) {
		return c.askForSystem() // a drawing's coordinates are not degrees, however small they are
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
			if err := c.writeLayer(ctx, l, "straight.gpkg", "-a_srs", "None"); err != nil {
				return err
			}
			l.dataset, l.alone = "straight.gpkg", true
		}
	}
	if err := c.writeLayer(ctx, l, output, args...); err != nil {
		return err
	}
	path := filepath.Join(c.scratch, output)
	if system != "" {
		c.checkShift(ctx, system, firstPositions(ctx, path))
	}
	return os.Rename(path, filepath.Join(c.dir, output))
}

// writeLayer saves a layer as a GeoPackage in the scratch folder, with straight segments in place of its arcs.
func (c *conversion) writeLayer(ctx context.Context, l layer, output string, args ...string) error {
	args = append(args, "-f", "GPKG", "-nln", "features", "-nomd", "-forceNullable", "-unsetDefault", "-unsetFieldWidth",
		"-lco", "SPATIAL_INDEX=NO", "-lco", "FID="+cmp.Or(l.key, l.unusedName("fid")), "-lco", "GEOMETRY_NAME="+l.unusedName("geom"))
	if !l.isTable {
		args = append(args, "-dim", "XY", "-nlt", "CONVERT_TO_LINEAR")
	}
	if l.key != "" {
		args = append(args, "-preserve_fid")
	} else {
		args = append(args, "-unsetFid")
	}
	switch args = append(slices.Concat(args, c.options(l.dataset)), output, l.dataset); {
	case l.alone:
	case strings.HasPrefix(l.name, "-"): // as an argument, the name would be an option
		args = append(args, "-dialect", "OGRSQL", "-sql", `SELECT * FROM "`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(l.name)+`"`)
	default:
		args = append(args, l.name)
	}
	_, err := c.run(ctx, call{program: "ogr2ogr", args: args, output: output})
	return err
}

// firstPositions returns sample positions from a converted file: the south-west corner of the bounding box of each of
// its first 1,000 features.
func firstPositions(ctx context.Context, path string) (points []orb.Point) {
	db, err := decode.OpenGeoPackage(ctx, path)
	if err != nil {
		return nil
	}
	defer db.Close()
	layers, _ := db.Layers(ctx) // Whatever is wrong with the copy shows when it is read.
	for _, l := range layers {
		_ = db.Rows(ctx, l, nil, func(_ int, cell []byte, _ []string) error {
			if g, _ := decode.GeoPackageGeometry(cell); g != nil {
				points = append(points, g.Bound().Min)
			}
			if len(points) == 1000 {
				return io.EOF
			}
			return nil
		})
	}
	return points
}
