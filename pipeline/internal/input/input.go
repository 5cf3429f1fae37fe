// Package input reads the files that users bring, in the forms that spreadsheets and GIS programs save.
//
// Read turns a file of any format into a Layer. Sites, exclusions, areas, districts and demand are
// taken from a Layer by code that knows no format. A new format is a file of its own and a case in
// Layer.readFile. Its reader states the columns and the coordinate system, and passes each feature
// to Layer.add in the file's own coordinates.
//
// Every error and warning is one line that starts with the file's name. Positions are WGS84
// degrees. Rings are closed, shells run counterclockwise and holes clockwise.
package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// maxFeatures bounds the features of a file, counting also those that the filter drops.
const maxFeatures = 20_000_000

// File says what to read.
type File struct {
	Path  string
	Name  string              // what messages call the file, if not Path
	Layer string              // the layer or sheet, where the file has several
	Where map[string][]string // a feature is kept if, in each of these columns, it has one of the values
	CRS   string              // the coordinate system, which takes the place of any that the file states

	// Encoding names the encoding of the file's text. A byte-order mark overrides it.
	Encoding string
	// Key, if set, is the file's key in the job, as it is written after --set. Error messages use it.
	Key string

	// Positions is set for a file whose coordinate system only GDAL knows. It is the path of GDAL's conversion of what
	// Export wrote.
	Positions string
	// Drawing says that a closed line stands for the area within it.
	Drawing bool
}

// Layer holds the features of a file.
type Layer struct {
	Records []Record
	Columns []string   // all of the file's columns or properties, as it spells them
	aliases [][]string // the further names of each column, under a header of several rows

	*file
	purpose    purpose
	layerName  string   // as in File; it is cleared once it has been used to choose a layer
	attributes []string // the columns that were asked for
	filter     filter
	system     system
	marks      marks
	positions  map[int]orb.Geometry // from File.Positions, by place
	drawing    bool

	rows            int
	skipped, atZero tally
}

// Record is one feature of a file.
type Record struct {
	Geometry orb.Geometry // never empty; a Collection holds no other Collection
	Values   []string     // one for each attribute that was asked for; "" where the file gives none
	place    int          // the line or the feature's number, from 1
}

// purpose says what a file is read for.
type purpose int

const (
	toUse    purpose = iota
	toProbe          // to learn whether it needs GDAL, stopping at the first feature
	toExport         // for Export, in its own coordinates
)

// tally counts the features of some kind, and remembers the place of the first.
type tally struct{ count, first int }

func (t *tally) add(place int) { t.count, t.first = t.count+1, cmp.Or(t.first, place) }

// Read returns the features of a file, of which there may be none. To save memory, it keeps only the
// named attributes. Their names are matched without regard to case, punctuation or a unit in brackets.
func Read(ctx context.Context, source File, attributes ...string) (*Layer, error) {
	return read(ctx, source, toUse, attributes)
}

func fileOf(source File) *file {
	return &file{path: cmp.Or(source.Name, source.Path), encoding: source.Encoding, key: source.Key}
}

func newLayer(source File, attributes []string) *Layer {
	return &Layer{
		file: fileOf(source), drawing: source.Drawing, layerName: source.Layer, attributes: attributes,
		filter: newFilter(source.Where), system: system{given: strings.TrimSpace(source.CRS)},
	}
}

func read(ctx context.Context, source File, why purpose, attributes []string) (*Layer, error) {
	l := newLayer(source, attributes)
	l.purpose, l.system.keep = why, why == toExport || source.Positions != ""
	if source.Positions != "" {
		var err error
		if l.positions, err = readPositions(ctx, File{Path: source.Positions, Name: l.path}); err != nil {
			return nil, err
		}
	}
	err := l.explainDecoding(l.readFile(ctx, source.Path))
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	if err := l.checkFilter(); err != nil {
		return nil, err
	}
	l.text = "" // It is large, and no longer needed.
	if l.skipped.count > 0 {
		l.warnf("features_without_position", "features without a position are skipped (%d), first at %s; give them one if they should count",
			l.skipped.count, l.placeName(l.skipped.first))
	}
	if l.atZero.count > 0 {
		l.warnf("points_at_zero", "points at 0,0 (%d, first at %s) usually stand for a missing position; give them their real one",
			l.atZero.count, l.placeName(l.atZero.first))
	}
	l.warnOfDegrees()
	return l, nil
}

// wanted returns the names of the columns whose values must be passed to add: first those of the filter, and then the
// attributes.
func (l *Layer) wanted() []string { return slices.Concat(l.filter.columns, l.attributes) }

// add adds one feature if it passes the filter. values holds the feature's values in the wanted columns, and add copies
// the ones that it keeps. geometry is called only for a feature that passes, and returns nil if the feature has no
// position. add may modify the geometry that it gets.
func (l *Layer) add(ctx context.Context, place int, values []string, geometry func() (orb.Geometry, error)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if l.rows++; l.rows > maxFeatures {
		return l.errorf(0, "more than the limit of %d features; keep only what this job needs", maxFeatures)
	}
	if !l.filter.passes(values) {
		return nil
	}
	g, err := geometry()
	switch {
	case err != nil:
		return l.explainAt(place, err)
	case g == nil:
		l.skipped.add(place)
		return nil
	case l.purpose == toProbe:
		return errEnough
	}
	if p, ok := g.(orb.Point); ok && p == (orb.Point{}) {
		l.atZero.add(place)
	}
	if l.drawing {
		g = closedLinesAsAreas(g)
	}
	if g, err = l.system.convert(g); err != nil {
		return l.explainAt(place, err)
	}
	if l.positions != nil {
		if g = l.positions[place]; g == nil {
			return l.errorAt(place, "GDAL could not convert its position; check that the coordinate system is right")
		}
	}
	values = slices.Clone(values[len(l.filter.columns):])
	for i, value := range values {
		values[i] = strings.Clone(value) // It may share the memory of a line, or of the whole file.
	}
	l.Records = append(l.Records, Record{g, values, place})
	return nil
}

// errEnough ends the reading of a file before its last row.
var errEnough = errors.New("read far enough")

// explainAt names the file and the feature in an error, unless the error is about the whole file.
func (l *Layer) explainAt(place int, err error) error {
	if namesFile(err) {
		return err
	}
	if errors.Is(err, errProjected) {
		err = fmt.Errorf("%w; %s", err, l.system.advice())
	}
	return l.errorAt(place, "%v", err)
}

// errorAt returns an error about the record at a place.
func (l *Layer) errorAt(place int, format string, args ...any) error {
	if l.byLine {
		return l.errorf(place, format, args...)
	}
	return l.errorf(0, "%s: %s", l.placeName(place), fmt.Sprintf(format, args...))
}

func (l *Layer) placeName(place int) string {
	unit := "feature"
	if l.sheet != "" {
		unit = "row"
	} else if l.byLine {
		unit = "line"
	}
	return fmt.Sprint(unit, " ", place)
}

// parts yields the members of a Collection, or else the geometry itself.
func (r Record) parts(yield func(orb.Geometry) bool) {
	members, ok := r.Geometry.(orb.Collection)
	if !ok {
		yield(r.Geometry)
	}
	for _, g := range members {
		if !yield(g) {
			return
		}
	}
}

// collect returns the parts as one geometry, or nil if there are none.
func collect(parts []orb.Geometry) orb.Geometry {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return orb.Collection(parts)
}
