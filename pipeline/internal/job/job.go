// Package job turns a job file and the flags into one checked value. docs/job-file.md describes every key.
//
// A key is a field with a `job` tag: its name, and after a comma the form of its value where the
// field's type leaves that open. Reading it, hashing it, and finding the files that it names all follow
// from the field. All types marshal deterministically with encoding/json, so they can serve in cache keys.
package job

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"outskirts/configs"
	"outskirts/pipeline/internal/input"
)

// Job is a job file with every default filled in. Distances are metres.
type Job struct {
	Output string `job:"output,path"`
	Settings
	Rules
	Regions []Region `job:"regions"`
}

// Rules are the keys of a job that bear on its graphs.
type Rules struct {
	Roads    Roads   `job:"roads"`
	DataEdge float64 `job:"data_edge"` // the sensitivity assumed where a road leaves the data; 0 turns the guard off
	Sites    []Rule  `job:"sites,site"`
	Exclude  []Rule  `job:"exclude,exclusion"`
}

// Roads says which ways are roads, and which of them are candidates.
type Roads struct {
	Highway    []string            `job:"highway"`
	Candidates []string            `job:"candidates"` // a subset of Highway
	Except     map[string][]string `job:"except"`     // a way with one of these tags is a road but no candidate
	Crossings  string              `job:"crossings,word"`
	MinNetwork float64             `job:"min_network"`
}

// Rule selects sites or exclusions, by their tags or from a file.
type Rule struct {
	Name        string              `job:"name"`
	Tags        map[string][]string `job:"tags"`   // any one of these selects an object; "*" is any value
	Except      map[string][]string `job:"except"` // any one of these drops it again
	File        string              `job:"file,path"`
	Sensitivity float64             `job:"sensitivity"` // 0 in an exclusion
	Setback     float64             `job:"setback"`
	// Optional marks a built-in rule that may match nothing without a warning.
	Optional bool
}

// Region is one area to solve, or with Split several. Output folders know an entry of the job by the
// hash of its JSON form, so a field that is added here, or to Area or Split, must be omitzero.
type Region struct {
	Name     string `job:"name"`
	Source   string `job:"source,source"` // a path or an http(s) URL
	Boundary *Area  `job:"boundary"`      // nil for the default
	Coverage *Area  `job:"coverage"`      // nil for the default
	Split    *Split `job:"split"`
}

// Area gives a boundary or a coverage. Exactly one field is set.
type Area struct {
	None     bool
	Relation int64       `job:"relation"`
	Name     string      `job:"name"`
	File     string      `job:"file,path"`
	BBox     *[4]float64 `job:"bbox"` // west, south, east, north; west > east spans 180°
}

// Split divides a source by its administrative boundaries, or by the features of a file.
type Split struct {
	AdminLevel int    `job:"admin_level"`
	File       string `job:"file,path"`
	Name       string `job:"name"` // the property of File that names a district; "" means name
}

// Default returns a fresh copy of the job in configs/default.yaml. It has no regions.
func Default() *Job {
	j := new(Job)
	if _, err := decode(configs.Default, "", j); err != nil {
		panic("the embedded default.yaml is broken: " + err.Error())
	}
	// Many places have no aerodrome or wetland, and the user did not ask for one. Homes they must have.
	for _, rules := range [][]Rule{j.Sites, j.Exclude} {
		for i := range rules {
			rules[i].Optional = rules[i].Name != "home"
		}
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
	builtIn := j.Rules
	given, err := decode(text, folder, j)
	if err != nil {
		return nil, err
	}
	keepOptional(j.Sites, builtIn.Sites)
	keepOptional(j.Exclude, builtIn.Exclude)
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

// keepOptional lets a job repeat a built-in rule, as a list that replaces the defaults must, without
// getting a warning for it.
func keepOptional(rules, builtIn []Rule) {
	for i, r := range rules {
		r.Optional = true
		rules[i].Optional = slices.ContainsFunc(builtIn, func(b Rule) bool { return reflect.DeepEqual(b, r) })
	}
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
