// Package input reads the files that users bring, in the forms that spreadsheets and GIS programs save.
//
// Read turns a file of any format into a Layer. Sites, exclusions, areas, districts and demand are
// taken from a Layer by code that knows no format. A new format is a file of its own and a case in
// Layer.reader.
//
// Every error and warning is one line that starts with the file's path. Positions are WGS84
// degrees. Rings are closed, shells run counterclockwise and holes clockwise.
package input

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"
)

// File says what to read.
type File struct {
	Path  string
	Name  string              // what messages call the file, if not Path
	Layer string              // the layer or sheet, where the file has several
	Where map[string][]string // a feature is kept if, in each of these columns, it has one of the values
	CRS   string              // the coordinate system, which takes the place of any that the file states
}

// Layer holds the features of a file.
type Layer struct {
	Records []Record
	Columns []string // all of the file's columns or properties, as it spells them

	*file
	attributes []string // the columns that were asked for
	byLine     bool     // whether messages name a record by its line, or else by its number
	marks      marks
}

// Record is one feature of a file.
type Record struct {
	Geometry orb.Geometry // never empty; a Collection holds no other Collection
	Values   []string     // one for each attribute that was asked for; "" where the file gives none
	place    int          // the line or the feature's number, from 1
}

// Read returns the features of a file, of which there may be none. To save memory, it keeps only the
// named attributes. Their names are matched without regard to case, punctuation or a unit in brackets.
func Read(ctx context.Context, source File, attributes ...string) (*Layer, error) {
	f, err := open(source.Path)
	if err != nil {
		return nil, err
	}
	return f.layer(ctx, attributes)
}

// Warnings returns what is doubtful about the file.
func (l *Layer) Warnings() []string { return l.warnings }

// reader chooses the format. A reader sets the layer's columns, and passes each feature to add, with a
// nil geometry if it has none.
func (l *Layer) reader() func(add func(Record) error) error {
	switch {
	case l.isJSON():
		return l.readGeoJSON
	case l.isPoly():
		return l.readPoly
	}
	return l.readCSV
}

func (f *file) layer(ctx context.Context, attributes []string) (*Layer, error) {
	l := &Layer{file: f, attributes: attributes}
	var skipped int
	var atZero []int
	err := l.reader()(func(r Record) error {
		if r.Geometry == nil {
			skipped++
			return ctx.Err()
		}
		if p, ok := r.Geometry.(orb.Point); ok && p == (orb.Point{}) {
			atZero = append(atZero, r.place)
		}
		l.Records = append(l.Records, r)
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	f.text = "" // It is large, and no longer needed.
	if skipped > 0 {
		l.warnf("features with a null or empty geometry are skipped (%d); give them a position if they should count", skipped)
	}
	if atZero != nil {
		unit := "feature"
		if l.byLine {
			unit = "line"
		}
		l.warnf("points at 0,0 (%d, first at %s %d) usually stand for a missing position; give them their real one", len(atZero), unit, atZero[0])
	}
	return l, nil
}

// errorAt returns an error about one record.
func (l *Layer) errorAt(r Record, format string, args ...any) error {
	if l.byLine {
		return l.errorf(r.place, format, args...)
	}
	return l.errorf(0, "feature %d: %s", r.place, fmt.Sprintf(format, args...))
}

// parts returns the members of a Collection, or else the geometry itself.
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
