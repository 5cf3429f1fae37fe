package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
)

// District is a named area.
type District struct {
	Name string
	Area orb.MultiPolygon
}

// ReadFeatures reads sites or exclusions. Each member of a collection becomes a feature of its own.
func ReadFeatures(ctx context.Context, source File) (features []rule.Feature, warnings []words.Warning, err error) {
	l, err := Read(ctx, source, "name", "sensitivity", "setback")
	if err != nil {
		return nil, nil, err
	}
	features, err = l.features()
	return features, l.warnings, err
}

// features converts the records, whose values must be name, sensitivity and setback, in that order.
func (l *Layer) features() ([]rule.Feature, error) {
	if err := l.checkSetbackUnit(); err != nil {
		return nil, err
	}
	l.warnOfUnread("sensitivity")
	l.warnOfUnread("setback")
	ofSensitivity, ofSetback := l.decimalMarks(1, 2), l.decimalMarks(2, 1)
	features := slices.Grow([]rule.Feature(nil), len(l.Records))
	for _, r := range l.Records {
		sensitivity, err := ofSensitivity.sensitivity(r.Values[1])
		if err != nil {
			return nil, l.errorAt(r.place, "%v", err)
		}
		setback, err := ofSetback.setback(r.Values[2])
		if err != nil {
			return nil, l.errorAt(r.place, "%v", err)
		}
		for g := range r.parts {
			features = append(features, rule.Feature{Name: cleanName(r.Values[0]), Sensitivity: sensitivity, Setback: setback, Geometry: g})
		}
	}
	return features, nil
}

// ReadArea reads all polygons of a file, which may overlap, as one area. The area has a name only if all of its
// features have the same one.
func ReadArea(ctx context.Context, source File) (whole District, warnings []words.Warning, err error) {
	l, err := readAreas(ctx, source, "name")
	if err != nil {
		return District{}, nil, err
	}
	for _, r := range l.Records {
		polygons := geom.Polygons(r.Geometry)
		if polygons == nil {
			continue
		}
		if name := cleanName(r.Values[0]); whole.Area == nil {
			whole.Name = name
		} else if name != whole.Name {
			whole.Name = ""
		}
		whole.Area = append(whole.Area, polygons...)
	}
	return whole, l.warnings, nil
}

// ReadDistricts reads each feature as an area, named by the given attribute ("name" if it is empty).
func ReadDistricts(ctx context.Context, source File, attribute string) (districts []District, warnings []words.Warning, err error) {
	attribute = cmp.Or(attribute, "name")
	l, err := readAreas(ctx, source, attribute)
	if err != nil {
		return nil, nil, err
	}
	for _, r := range l.Records {
		d := District{Name: cleanName(r.Values[0]), Area: geom.Polygons(r.Geometry)}
		switch {
		case d.Area == nil:
			return nil, nil, l.errorAt(r.place, "a %s is not an area; keep only the districts' polygons", r.Geometry.GeoJSONType())
		case d.Name == "":
			return nil, nil, l.errorAt(r.place, "the %s %q is missing or empty (%s); fill it in, or set split.name to one that names the districts",
				l.columnWord(), attribute, l.listColumns())
		}
		districts = append(districts, d)
	}
	return districts, l.warnings, nil
}

// readAreas reads a file that must hold a polygon.
func readAreas(ctx context.Context, source File, name string) (*Layer, error) {
	l, err := Read(ctx, source, name)
	switch {
	case errors.Is(err, errNoHeader):
		return nil, fmt.Errorf("%s: %s, nor CSV with a WKT column; give the area in one of these, or as a Shapefile or GeoPackage", cmp.Or(source.Name, source.Path), notPoly)
	case err != nil:
		return nil, err
	case !slices.ContainsFunc(l.Records, func(r Record) bool { return geom.Polygons(r.Geometry) != nil }):
		return nil, l.errorf(0, "holds no polygon; draw the area as a Polygon or MultiPolygon, not as points or lines")
	}
	return l, nil
}

// Parcel is a place to assess.
type Parcel struct {
	Name     string       // "" where the file gives none
	Geometry orb.Geometry // as in a Record
}

// ReadParcels reads each feature with its name, as [readNamed] finds it.
func ReadParcels(ctx context.Context, source File, nameColumn string) (parcels []Parcel, warnings []words.Warning, err error) {
	l, err := readNamed(ctx, source, nameColumn, "parcels")
	if err != nil {
		return nil, nil, err
	}
	if l.rows == 0 {
		l.warnf("nothing_to_assess", "it holds no feature, so there is nothing in it to assess; check that it is the right file")
	}
	parcels = make([]Parcel, len(l.Records))
	for i, r := range l.Records {
		parcels[i] = Parcel{cleanName(r.Values[0]), r.Geometry}
	}
	return parcels, l.warnings, nil
}

// ReadFacilities reads each feature as one existing facility, with its name as [readNamed] finds it.
func ReadFacilities(ctx context.Context, source File, nameColumn string) (facilities []rule.Facility, warnings []words.Warning, err error) {
	l, err := readNamed(ctx, source, nameColumn, "facilities")
	if err != nil {
		return nil, nil, err
	}
	if len(l.Records) == 0 {
		return nil, nil, l.errorf(0, "gives no facility with a position; check the file and its where, or remove facilities.existing")
	}
	for _, r := range l.Records {
		facilities = append(facilities, rule.Facility{Name: cleanName(r.Values[0]), Geometry: r.Geometry})
	}
	return facilities, l.warnings, nil
}

// readNamed reads each feature with its value in nameColumn. If that is "", the names come from the
// column "name", or else from the first whose heading ends in "name", such as "Landfill Name". The file
// need not have either. things is what a message calls the features.
func readNamed(ctx context.Context, source File, nameColumn, things string) (*Layer, error) {
	l, err := Read(ctx, source, cmp.Or(nameColumn, "name"))
	if err != nil {
		return nil, err
	}
	if heading := l.otherNameColumn(); nameColumn == "" && heading != "" {
		// Read keeps only the columns that it is asked for, so the file must be read again.
		return readNamed(ctx, source, heading, things)
	}
	if nameColumn != "" && len(l.Records) > 0 && l.findAttribute(nameColumn) == nil {
		return nil, l.noColumn(nameColumn, "set name to one that names the "+things)
	}
	return l, nil
}
