// Package job reads and checks job files. docs/job-file.md describes every key.
//
// All types marshal deterministically with encoding/json, so they can serve in cache keys.
package job

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/configs"
	"outskirts/pipeline/internal/input"
)

// Job is a job file with every default filled in. Distances are metres.
type Job struct {
	Output string
	Settings
	DataEdge float64 // the sensitivity assumed where a road leaves the data; 0 turns the guard off
	Roads    Roads
	Sites    []Rule
	Exclude  []Rule
	Regions  []Region
}

// Settings are the keys of a job that bear on solving, but not on the graph.
type Settings struct {
	Algorithm  string  `json:"algorithm"`
	Tables     string  `json:"tables"`
	Centers    int     `json:"centers"`
	Spacing    float64 `json:"spacing"`
	Placement  string  `json:"placement"`
	RoadsLayer bool    `json:"roads_layer"`
}

// Roads says which ways are roads, and which of them are candidates.
type Roads struct {
	Highway    []string
	Candidates []string            // a subset of Highway
	Except     map[string][]string // a way with one of these tags is a road but no candidate
	Crossings  string
	MinNetwork float64
}

// Rule selects sites or exclusions, by their tags or from a file.
type Rule struct {
	Name        string
	Tags        map[string][]string // any one of these selects an object; "*" is any value
	Except      map[string][]string // any one of these drops it again
	File        string
	Sensitivity float64 // 0 in an exclusion
	Setback     float64
}

// Region is one area to solve, or with Split several.
type Region struct {
	Name     string
	Source   string // a path or an http(s) URL
	Boundary *Area  // nil for the default
	Coverage *Area  // nil for the default
	Split    *Split
}

// Area gives a boundary or a coverage. Exactly one field is set.
type Area struct {
	None     bool
	Relation int64
	Name     string
	File     string
	BBox     *[4]float64 // west, south, east, north; west > east spans 180°
}

// Split divides a source by its administrative boundaries, or by the features of a file.
type Split struct {
	AdminLevel int
	File       string
	Name       string // the property of File that names a district; "" means name
}

// Default returns a fresh copy of the job in configs/default.yaml. It has no regions.
func Default() *Job {
	j := new(Job)
	if _, err := decode(configs.Default, "", j); err != nil {
		panic("the embedded default.yaml is broken: " + err.Error())
	}
	return j
}

// Load reads a job file over the defaults and validates it. Relative paths in the file are joined to
// its folder; the default output stays relative to the working folder. An error is one line that
// starts with the path and, where it has one, the line number.
func Load(path string) (*Job, error) {
	text, err := input.Text(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	j, err := parse(text, filepath.Dir(path))
	if f, ok := errors.AsType[*fault](err); ok && f.line > 0 {
		return nil, fmt.Errorf("%s:%d: %w", path, f.line, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return j, nil
}

func parse(text, folder string) (*Job, error) {
	j := Default()
	given, err := decode(text, folder, j)
	if err != nil {
		return nil, err
	}
	if given["roads.candidates"] == 0 {
		j.Roads.Candidates = slices.DeleteFunc(j.Roads.Candidates, func(class string) bool {
			return !slices.Contains(j.Roads.Highway, class)
		})
		if len(j.Roads.Candidates) == 0 && len(j.Roads.Highway) > 0 && !slices.Contains(j.Roads.Highway, "*") {
			return nil, faultAt(given["roads.highway"], "roads.highway lists none of the default candidates; give roads.candidates too")
		}
	} else if given["roads.except"] == 0 {
		j.Roads.Except = nil
	}
	err = j.Validate()
	if err == nil && len(j.Regions) == 0 {
		err = faultf("regions", "is missing or empty; add one, such as regions: [{source: extract.osm.pbf}]")
	}
	if f, ok := errors.AsType[*fault](err); ok {
		f.line = given.nearest(f.key)
	}
	return j, err
}

// fault is a mistake in a job, found under a key, on a line, or both.
type fault struct {
	key     string // such as sites[2].setback, counting from 1
	line    int
	message string
}

func (f *fault) Error() string { return f.message }

// faultf returns a fault whose message goes on from the name of the key.
func faultf(key, format string, args ...any) error {
	return &fault{key: key, message: key + " " + fmt.Sprintf(format, args...)}
}

// lines maps each key that a file gives to its line.
type lines map[string]int

// nearest returns the line of the key, or else of the closest key that encloses it.
func (l lines) nearest(key string) int {
	for key != "" && l[key] == 0 {
		key = key[:max(0, strings.LastIndexAny(key, ".["))]
	}
	return l[key]
}

// item names the entry of a list at index i.
func item(list string, i int) string { return fmt.Sprintf("%s[%d]", list, i+1) }
