// Package input reads the files that users bring: sites, exclusions, boundaries and districts,
// as CSV, GeoJSON or Osmosis polygons, in the forms that spreadsheets and GIS programs save.
//
// Every error and warning is one line that starts with the file's path. Positions are WGS84
// degrees. Rings are closed, shells run counterclockwise and holes clockwise.
package input

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
)

// Feature is a site or an exclusion.
type Feature struct {
	Name        string
	Sensitivity float64      // 0 when the file gives none
	Setback     *float64     // nil when the file gives none
	Geometry    orb.Geometry // a point, line or polygon, or a Multi of one; never empty
}

// District is one named area of a file that splits a source into regions.
type District struct {
	Name string
	Area orb.MultiPolygon
}

// NodeSite is a site at a vertex of a DIMACS graph.
type NodeSite struct {
	Node        int // as in the file, from 1
	Sensitivity float64
	Line        int
}

// Features reads a CSV, GeoJSON or Osmosis polygon file. A file may hold no features. Each member of
// a GeometryCollection becomes a feature of its own.
func Features(path string) (features []Feature, warnings []string, err error) {
	f, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	switch {
	case f.isJSON():
		features, err = f.jsonFeatures()
	case f.extension() == ".poly":
		var d District
		d, err = f.poly()
		features = []Feature{{Name: d.Name, Geometry: d.Area}}
	default:
		features, err = f.csvFeatures()
	}
	if err != nil {
		return nil, nil, err
	}
	return features, f.warnings, nil
}

// Area reads all polygons of a GeoJSON or Osmosis polygon file. It also returns the name that the
// file gives to the whole, or "". The polygons may overlap.
func Area(path string) (orb.MultiPolygon, string, error) {
	f, err := open(path)
	if err != nil {
		return nil, "", err
	}
	read := f.poly
	if f.isJSON() {
		read = f.jsonArea
	}
	d, err := read()
	return d.Area, d.Name, err
}

// Districts reads each feature of a GeoJSON file as an area, named by the given property ("name" if
// it is empty). Features without a geometry are left out.
func Districts(path, property string) ([]District, error) {
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	if !f.isJSON() {
		return nil, f.errorf(0, "not GeoJSON; give a FeatureCollection with one polygon feature for each district")
	}
	if property == "" {
		property = "name"
	}
	return f.jsonDistricts(property)
}

// NodeSites reads the sites of a DIMACS graph from a CSV file with the columns node and sensitivity.
// A sensitivity that is not given is 1.
func NodeSites(path string) ([]NodeSite, []string, error) {
	f, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	sites, err := f.csvNodeSites()
	if err != nil {
		return nil, nil, err
	}
	return sites, f.warnings, nil
}

// file is a user's file as text, and the warnings that reading it has raised.
type file struct {
	path     string
	text     string
	warnings []string
}

func (f *file) extension() string { return strings.ToLower(filepath.Ext(f.path)) }

func (f *file) isJSON() bool {
	if strings.HasPrefix(strings.TrimSpace(f.text), "{") {
		return true
	}
	return f.extension() == ".geojson" || f.extension() == ".json"
}

// errorf returns an error about one line, or about the whole file if line is 0.
func (f *file) errorf(line int, format string, args ...any) error {
	place := f.path
	if line > 0 {
		place = fmt.Sprintf("%s:%d", f.path, line)
	}
	return errors.New(place + ": " + fmt.Sprintf(format, args...))
}

func (f *file) warnf(format string, args ...any) {
	f.warnings = append(f.warnings, f.path+": "+fmt.Sprintf(format, args...))
}
