package gdal

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"outskirts/pipeline/internal/input"
)

// copyName is the file that a conversion writes.
const copyName = "features.geojson"

// Vector writes a copy of a file's features into dir. cause is what input.Probe said of the file.
func (v *Converter) Vector(ctx context.Context, file input.File, cause *input.GDALError, dir string) error {
	return v.convert(ctx, file, cause.Reason, dir, func(c *conversion) (Copy, error) {
		if cause.Table {
			return c.table(ctx, c.File, cause.CRS)
		}
		datasets, err := c.datasets(vectorExtensions)
		if err != nil {
			return Copy{}, err
		}
		// What package input has chosen already stands.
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

// table has package input read a table, whose columns GDAL might not find, and GDAL move its positions.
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
	system       string
	hasPositions bool
	// alone says that the data set has no other layer.
	alone bool
}

var (
	layerSystem = regexp.MustCompile(`(?m)^(?:Layer SRS WKT|SRS WKT \(.*\)):\n([A-Z_]+\[.*(?:\n .*)*)`)
	noPositions = regexp.MustCompile(`(?m)^(Geometry: None|Feature Count: 0)$`)
	noSystem    = regexp.MustCompile(`(?i)^(ENGCRS|LOCAL_CS|\w+\["Undefined )`)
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
		l.name, _, _ = strings.Cut(section, "\n")
		if match := layerSystem.FindStringSubmatch(section); match != nil && !noSystem.MatchString(match[1]) {
			l.system = match[1]
		}
		// GDAL gives the vertices of a GPX file's lines as layers too.
		if extension(dataset) == ".gpx" && strings.HasSuffix(l.name, "_points") {
			l.hasPositions = false
		}
		all = append(all, l)
	}
	if said := out.complaint(); said != "" && !slices.ContainsFunc(all, func(l layer) bool { return l.hasPositions }) {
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

// translate writes a layer as GeoJSON. One with no system keeps its numbers, which package input takes only if they can be degrees.
func (c *conversion) translate(ctx context.Context, l layer) error {
	given, err := c.system(ctx)
	if err != nil {
		return err
	}
	args := append(options(l.dataset), "-f", "GeoJSON", "-dim", "XY", "-nlt", "CONVERT_TO_LINEAR", "-unsetFid", "-nomd", "-noNativeData",
		"-nln", "features", "-lco", "COORDINATE_PRECISION=9")
	switch {
	case given != "":
		l.system, args = given, append(args, "-s_srs", given, "-t_srs", "EPSG:4326")
	case l.system != "":
		args = append(args, "-t_srs", "EPSG:4326")
	case slices.Contains([]string{".dxf", ".dgn", ".dwg"}, extension(l.dataset)): // a drawing's small numbers are no degrees
		return c.askForSystem()
	default:
		args = append(args, "-a_srs", "None")
	}
	switch args = append(args, copyName, l.dataset); {
	case l.alone:
	case strings.HasPrefix(l.name, "-"): // as an argument, the name would be an option
		args = append(args, "-dialect", "OGRSQL", "-sql", `SELECT * FROM "`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(l.name)+`"`)
	default:
		args = append(args, l.name)
	}
	out, err := c.run(ctx, call{program: "ogr2ogr", args: args, output: copyName})
	if err != nil {
		return err
	}
	if l.system != "" {
		c.checkShift(ctx, l.system, out)
	}
	return os.Rename(filepath.Join(c.scratch, copyName), filepath.Join(c.dir, copyName))
}
