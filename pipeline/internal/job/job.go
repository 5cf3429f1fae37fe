// Package job turns a job file and the flags into one checked value. docs/job-file.md describes every key.
//
// Each key of the job file is a struct field with a `job` tag. The tag holds the key's name. If the
// field's type does not say how to read the value, a comma and a form follow, as in `job:"file,path"`.
// Adding such a field is enough for the key to be read, printed and hashed, and for the files that it
// names to be found. All types marshal deterministically with encoding/json, so they can serve in cache
// keys.
//
// The form of a number says what it may be. Without a form it may be any finite number. With the form off it may also
// be the word off, which is stored as 0. With the form limit it must be off or above 0. A form in braces, as in
// `job:"plot,{area}"`, is a limit that is written as a mapping with that key. The form fewest is for facilities.new,
// which may be a whole number or that word.
//
// A `unit` tag names the quantity that a number measures, as in `job:"setback" unit:"length"`, and lets it be
// written in any of that quantity's [input.Units]. A [measure.Reach] needs none.
package job

import (
	"slices"

	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
)

// Job is a job file with every default filled in. Distances are metres.
type Job struct {
	Output string `job:"output,path" default:"'out' in the working folder" help:"The output folder."`
	Settings
	Rules
	Regions []Region `job:"regions" default:"Required" see:"#regions" help:"The areas to solve, each with its source."`
	// Scenarios has those of the key scenarios, then those of --vary, then those that Robustness asks for.
	// Scenarios are built from the job's other keys, so neither of these two fields has a `job` tag.
	Scenarios  []Scenario `json:"-"`
	Robustness bool       `json:"-"`
	// needless lists the keys that the user gave, and that do not apply to a plan.
	needless []string
	// own has the jobs of the entries of Regions that have keys of their own. See [Job.For].
	own map[int]*Job
}

// Sources returns the sources of the regions, each once.
func (j *Job) Sources() (sources []Source) {
	for _, r := range j.Regions {
		if !slices.ContainsFunc(sources, func(s Source) bool { return slices.Equal(s, r.Source) }) {
			sources = append(sources, r.Source)
		}
	}
	return sources
}

// URLs returns those of the sources' files that must be downloaded, each once.
func (j *Job) URLs() (urls []string) {
	for _, given := range slices.Concat(j.Sources()...) {
		if fetch.IsURL(given) && !slices.Contains(urls, given) {
			urls = append(urls, given)
		}
	}
	return urls
}

// Rules are the keys of a job that decide what its graphs hold. Changing one means ingesting again.
type Rules struct {
	rule.Set
	// Assess lists the places whose scores and limits are to be reported.
	Assess []Place `job:"assess" see:"assessing.md" help:"Parcels, facilities or points of your own, to be scored and checked against the rules."`
	// HomesDropped says that a list of sites, or --sites, replaced the built-in rule for homes, and that
	// none of the new rules finds homes.
	HomesDropped bool
}

// fromHomes is the value of haul.from or people.from that means the map's homes, which is a [rule.Origin] without a
// file.
const fromHomes = "homes"

// Region is one area to solve, or several if it has a Split. Output folders identify a region by the hash
// of its JSON form. So a field that is added here, or to Area or Split, must be omitzero, or stored
// results would no longer be recognised.
type Region struct {
	Name     string `job:"name" default:"From the boundary, else the source" help:"The region's name in the output, which may be any text and need not be unique."`
	Source   Source `job:"source" default:"Required" see:"operations.md#credentials" help:"The path or http(s) URL of an extract, or a list of up to 64 that are read as one map; a URL may take '${NAME}' from the environment, and needs quotes if it holds that or a '?'."`
	Boundary *Area  `job:"boundary" default:"The coverage" help:"The area in which centers may lie; sites and roads outside it still count."`
	Coverage *Area  `job:"coverage" default:"Worked out from the source" see:"model.md#the-data-edge" help:"The area in which the source's data is complete."`
	Split    *Split `job:"split" help:"Makes one region of each district, in place of a 'boundary'."`
}

// Area gives a boundary or a coverage. Exactly one of None, Relation, Name, File and BBox is set.
type Area struct {
	None     bool
	Relation int64  `job:"relation" help:"The ID of a relation in the source."`
	Name     string `job:"name" help:"The name of a boundary in the source, whatever its letter case and accents; '--list-boundaries' lists them."`
	rule.UserFile
	BBox *[4]float64 `job:"bbox" help:"A box in degrees, as '[west, south, east, north]'; with west above east it spans 180°."`
}

// Split divides a source by its administrative boundaries, or by the features of a file.
type Split struct {
	AdminLevel int `job:"admin_level" range:"1,15" help:"Each complete administrative boundary of this level is a district."`
	rule.UserFile
	Name string `job:"name" default:"'name'" help:"The file's column or property that names each district."`
}
