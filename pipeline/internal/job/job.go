// Package job turns a job file and the flags into one checked value. docs/job-file.md describes every key.
//
// Each key of the job file is a struct field with a `job` tag. The tag holds the key's name. If the
// field's type does not say how to read the value, a comma and a form follow, as in `job:"file,path"`.
// Adding such a field is enough for the key to be read, printed and hashed, and for the files that it
// names to be found. All types marshal deterministically with encoding/json, so they can serve in cache
// keys.
//
// A number has one of these forms. With none it is any finite number. With off it may also be the word off,
// which is stored as 0. With limit it is off or above 0. A form in braces, as in `job:"plot,{area}"`, is a
// limit that is written as a mapping with that one key.
package job

import (
	"cmp"
	"slices"

	"outskirts/osmgraph"
)

// Job is a job file with every default filled in. Distances are metres.
type Job struct {
	Output string `job:"output,path"`
	Settings
	Rules
	Regions []Region `job:"regions"`
}

// Sources returns the paths and URLs that the regions come from, each once.
func (j *Job) Sources() (sources []string) {
	for _, r := range j.Regions {
		if !slices.Contains(sources, r.Source) {
			sources = append(sources, r.Source)
		}
	}
	return sources
}

// Rules are the keys of a job that decide what its graphs hold. Changing one means ingesting again.
type Rules struct {
	Roads        Roads   `job:"roads"`
	DataEdge     float64 `job:"data_edge"` // the sensitivity assumed where a road leaves the data; 0 turns the guard off
	Sites        []Rule  `job:"sites,site"`
	Exclude      []Rule  `job:"exclude,exclusion"`
	PresumeHomes bool    `job:"presume_homes"`
	osmgraph.Limits
	Haul *Haul `job:"haul,off"` // nil when it is off
	// Assess lists the places whose scores and limits are to be reported.
	Assess []Place `job:"assess"`
	// HomesDropped says that a list of sites, or --sites, replaced the built-in rule for homes, and that
	// none of the new rules finds homes.
	HomesDropped bool
}

// Haul holds the keys of haul that change the graph. Those that only change the search are in Settings.
type Haul struct {
	From      Demand  `job:"from"`
	Scope     string  `job:"scope,word"`
	MinServed float64 `job:"min_served"`
}

// WholeSource is the scope in which the demand outside a region counts for it too.
const WholeSource = "source"

// fromHomes stands for a Demand without a file.
const fromHomes = "homes"

// Demand says where the waste comes from. Without a file, it comes from the homes.
type Demand struct {
	UserFile
	Raster string `job:"raster,path"` // each cell's value is its amount
	Amount string `job:"amount"`      // the column or property; "" counts each feature as 1
}

// Path returns the file or the raster, or "" for the homes.
func (d Demand) Path() string { return cmp.Or(d.File, d.Raster) }

// Roads says which ways are roads, and which of them are candidates.
type Roads struct {
	Highway     []string            `job:"highway"`
	Candidates  []string            `job:"candidates"`   // a subset of Highway
	Except      map[string][]string `job:"except"`       // a way with one of these tags is a road but no candidate
	CheckAccess bool                `job:"check_access"` // whether a way that its access tags close is no candidate either
	Main        []string            `job:"main"`         // a subset of Highway
	Crossings   string              `job:"crossings,word"`
	MinNetwork  float64             `job:"min_network"`
}

// Rule selects sites or exclusions, by their tags or from a file. An exclusion may take the cells of a raster.
type Rule struct {
	Name         string              `job:"name"`
	Tags         map[string][]string `job:"tags"`   // any one of these selects an object; "*" is any value
	Except       map[string][]string `job:"except"` // any one of these drops it again
	ExceptInside *Inside             `job:"except_inside,off"`
	UserFile
	Raster string `job:"raster,path"`
	Thresholds
	Sensitivity float64 `job:"sensitivity"` // 0 in an exclusion
	Setback     float64 `job:"setback"`
	MaxSetback  float64 `job:"max_setback,limit" json:",omitzero"` // caps Setback and the setbacks of features; 0 is off
	PlotOnly    bool    `job:"plot_only" json:",omitempty"`        // in an exclusion: only plots keep clear of it
	Optional    bool    `job:"optional"`                           // it may match nothing without a warning
	// Checks lists the entries of about.not_checked that the rule covers.
	Checks []string `job:"checks" json:",omitempty"`
}

// Inside drops an object with one of Tags where it lies in an area with one of Areas.
type Inside struct {
	Tags  map[string][]string `job:"tags"`
	Areas map[string][]string `job:"areas"`
}

// Region is one area to solve, or several if it has a Split. Output folders identify a region by the hash
// of its JSON form. So a field that is added here, or to Area or Split, must be omitzero, or stored
// results would no longer be recognised.
type Region struct {
	Name     string `job:"name"`
	Source   string `job:"source,source"` // a path or an http(s) URL
	Boundary *Area  `job:"boundary"`      // nil for the default
	Coverage *Area  `job:"coverage"`      // nil for the default
	Split    *Split `job:"split"`
}

// Area gives a boundary or a coverage. Exactly one of None, Relation, Name, File and BBox is set.
type Area struct {
	None     bool
	Relation int64  `job:"relation"`
	Name     string `job:"name"`
	UserFile
	BBox *[4]float64 `job:"bbox"` // west, south, east, north; west > east spans 180°
}

// Split divides a source by its administrative boundaries, or by the features of a file.
type Split struct {
	AdminLevel int `job:"admin_level"`
	UserFile
	Name string `job:"name"` // the property of File that names a district; "" means name
}
