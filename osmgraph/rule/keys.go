package rule

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph"
)

// This file declares the job keys that decide what a region's graph holds. A field with a `job` tag is a key, as
// package job explains, and docs/job-file.md describes each. The caller fills in the other fields.

// A Set of rules says which objects of a source are roads, sites and exclusions.
type Set struct {
	Roads Roads `job:"roads" see:"#roads" help:"Which ways are roads, and which of them may hold a center."`
	// DataEdge is the sensitivity of the guards: the sites that are assumed where the data ends, since
	// homes may lie just beyond. With 0 there is no guard.
	DataEdge float64 `job:"data_edge" range:"0," see:"model.md#the-data-edge" help:"The sensitivity of the site that is assumed wherever a road leaves the data, or 0 to assume none."`
	Sites    []Rule  `job:"sites,site" see:"#sites-and-exclusions" help:"The rules for what the facility should be far from: a mapping changes them by name, and a list replaces them all."`
	Exclude  []Rule  `job:"exclude,exclusion" see:"#sites-and-exclusions" help:"The rules for where the facility may not stand: a mapping changes them by name, and a list replaces them all."`
	// PresumeHomes puts a site of the class presumed_home every 100 m along the residential streets that
	// have no mapped home nearby. It takes the sensitivity and setback of [Set.HomeRule].
	PresumeHomes bool `job:"presume_homes" default:"'true' if the homes come from the map's tags" see:"model.md#presumed-homes" help:"Whether to presume homes along residential streets that have none mapped."`
	osmgraph.Limits
	// Haul, unless nil, measures how far the demand is from each candidate.
	Haul *Haul `job:"haul,off" see:"model.md#haul" help:"How far or how long trucks drive from the demand; '{}' measures it, and applies no limit but 'min_served'."`
	// People, unless nil, counts who lives near each place. The caller sets Rings to match.
	People *People `job:"people,off" json:",omitempty" see:"model.md#people" help:"Who lives near each place; '{}' counts the homes within 1 and 3 km."`
	// Terrain, unless nil, gives each place its slope.
	Terrain *Terrain `job:"terrain,off" json:",omitempty" see:"model.md#slope" help:"The heights for slopes: a raster, a tile, a folder of them, 'download' for public tiles, or a mapping with 'file'."`
	// Facilities is nil unless the job asks for a plan.
	Facilities *Facilities `json:",omitempty"`
}

// Roads says which ways are roads, and which of them are candidates.
type Roads struct {
	// Highway lists the values of the highway tag that make a way a road, and Candidates those of the roads that
	// may hold a center.
	Highway    []string `job:"highway" default:"'motorway' to 'tertiary' with their links, 'unclassified', 'residential', 'living_street', 'service', 'road'" help:"The 'highway' values that are roads."`
	Candidates []string `job:"candidates" help:"The classes of road that may hold a center."`
	// A road that has one of the tags in Except is not a candidate. With CheckAccess, neither is a road whose most
	// specific access tag closes it to trucks.
	Except      Tags `job:"except" default:"Motor roads, ice roads and winter roads" help:"A way with one of these tags is a road, but no candidate."`
	CheckAccess bool `job:"check_access" see:"model.md#candidates" help:"Whether a road that is closed to the public or to trucks holds no candidate."`
	// Main lists the highway values of the main roads.
	Main      []string `job:"main" default:"'motorway' to 'secondary' with their links" help:"The classes of road that 'max_main_road' and 'nearest_main_road' measure to."`
	Crossings string   `job:"crossings,word" help:"With 'join' there is a junction wherever two roads cross, even on a bridge."`
	// MinNetwork is a length in metres. Networks of roads that are shorter are dropped, except the longest one.
	MinNetwork float64 `job:"min_network" unit:"length" help:"A connected network with less road than this is dropped, but the longest always stays."`
	// Oneway makes trucks obey one-way rules. The score never does.
	Oneway bool `job:"oneway" json:",omitzero" see:"model.md#travel" help:"Whether trucks obey one-way rules; the score follows every road in both directions either way."`
}

// Join is the value of crossings that makes every crossing a junction.
const Join = "join"

// A Rule selects sites or exclusions, by their tags or from a file. An exclusion may take the cells of a raster.
type Rule struct {
	Name string `job:"name" default:"'site_N', 'exclusion_N'" help:"In a list, the rule's unique name in the output; no site rule can be named 'data_edge'."`
	// Any one of Tags selects an object, and any one of Except drops it again.
	Tags         Tags    `job:"tags" help:"Selects each OSM object with any one of these tags."`
	Except       Tags    `job:"except" help:"Drops a selected object that has any one of these tags, whichever tag selected it."`
	ExceptInside *Inside `job:"except_inside,off" help:"Drops an object with one of its 'tags' where it lies in an area with one of its 'areas'."`
	UserFile
	Raster string `job:"raster,path" see:"files.md#rasters-as-exclusions" help:"In an exclusion, selects the cells of this raster by 'above', 'below' or 'slope_above'."`
	Thresholds
	// Sensitivity is 0 in an exclusion.
	Sensitivity float64 `job:"sensitivity" default:"1" range:"1e-75,1e75" help:"For sites only: a site with 2 wants twice the road distance of a site with 1."`
	Setback     float64 `job:"setback" unit:"length" default:"0" see:"files.md#features" help:"No center lies within this straight-line distance of the object's geometry, unless a file's feature gives its own."`
	// MaxSetback caps Setback and the setbacks of features, unless it is 0.
	MaxSetback float64 `job:"max_setback,limit" unit:"length" json:",omitzero" help:"Caps the rule's setback, and those that a file's features have of their own."`
	// PlotOnly makes an exclusion apply to plots alone. It then removes no road by itself.
	PlotOnly bool `job:"plot_only" json:",omitempty" see:"assessing.md#how-a-place-is-measured" help:"With 'true' an exclusion removes no road by itself, and only plots and an assessed area's free land must keep clear of it."`
	// Optional turns off the warning that the rule matches nothing.
	Optional bool `job:"optional" default:"'true' for built-in rules other than 'home', until you change their tags" help:"Whether the rule may select nothing without a warning."`
	// Checks lists the entries of about.not_checked that the rule covers.
	Checks []string `job:"checks" json:",omitempty" default:"By its name" see:"outputs.md#what-is-not-checked" help:"The entries of 'about.not_checked' that the rule covers, such as '[slope, floods]', which the report then no longer lists."`

	// Features are the features that were read from the file or the raster.
	Features []Feature `json:"-"`
}

// Inside drops an object with one of Tags where it lies in an area with one of Areas.
type Inside struct {
	Tags  Tags `job:"tags" help:"The tags of the objects to drop, such as '{building: yes}'."`
	Areas Tags `job:"areas" help:"The tags of the areas in which they are dropped, such as '{landuse: quarry}'."`
}

// A Feature is a site or an exclusion that comes from a user's file, and not from the source. If its Sensitivity is 0
// or its Setback is nil, the rule's value applies instead.
type Feature struct {
	Name        string
	Sensitivity float64
	Setback     *float64
	Geometry    orb.Geometry
}

// Thresholds say which cells of a raster an exclusion selects: those that pass any one of the thresholds.
type Thresholds struct {
	Above      *float64 `job:"above,off" help:"Excludes the raster's cells whose value is above this one."`
	Below      *float64 `job:"below,off" help:"Excludes the raster's cells whose value is below this one."`
	SlopeAbove *float64 `job:"slope_above,off" range:"0," help:"Excludes the cells of a raster of heights that are steeper than this, in per cent."`
	HeightUnit string   `job:"height_unit,word" help:"The unit of the raster's heights, for 'slope_above'."`
}

// Describe puts the thresholds into words, as in "slope above 15%". It is "" if there are none.
func (t Thresholds) Describe() string {
	var parts []string
	for i, value := range []*float64{t.Above, t.Below, t.SlopeAbove} {
		if value != nil {
			parts = append(parts, fmt.Sprintf([]string{"above %g", "below %g", "slope above %g%%"}[i], *value))
		}
	}
	return strings.Join(parts, " or ")
}

// Haul says where the waste comes from.
type Haul struct {
	From  Origin `job:"from" help:"The demand: 'homes', which counts each home as 1 (or each site, if no rule is named 'home'), '{file: PATH, amount: COLUMN}' or '{raster: PATH}'."`
	Scope string `job:"scope,word" help:"With 'source' the demand outside the region counts too."`
	// MinServed is the smallest share of the demand that must be able to drive to a candidate.
	MinServed float64 `job:"min_served" range:"0,1" help:"The least share of the demand that must be able to reach a candidate, from 0 to 1."`
	// By is [ByTime] for the quickest routes. Otherwise they are the shortest.
	By string `job:"by,word" json:",omitzero" default:"'distance'" help:"Trucks take the shortest routes, or with 'time' the quickest; centers have their haul in both metres and minutes."`
	// Speeds overrides [ClassSpeeds] for the classes that it lists.
	Speeds map[string]float64 `job:"speeds" unit:"speed" json:",omitempty" default:"By class" range:"1,200" see:"model.md#travel" help:"Speeds from 1 to 200 km/h for some classes of road, as in '{secondary: 45, track: 10}'; a link such as 'secondary_link' is a class of its own."`
	// Ferries lets the ferries that take motor vehicles carry haul.
	Ferries bool `job:"ferries" json:",omitzero" help:"Whether ferries that take motor vehicles carry haul."`

	// Demand is the demand that was read from the file or the raster.
	Demand []Demand `json:"-"`
}

// The values of haul.by.
const (
	ByDistance = "distance"
	ByTime     = "time"
)

// Unit returns the value of haul.by, or "" if there is no haul.
func (h *Haul) Unit() string {
	if h == nil {
		return ""
	}
	return cmp.Or(h.By, ByDistance)
}

// WholeSource is the scope in which the demand outside a region counts for it too.
const WholeSource = "source"

// An Origin names the file of the demand. Without one, the homes are the demand.
type Origin struct {
	UserFile
	Raster string `job:"raster,path" see:"files.md#gdal" help:"A raster in which each cell's value is its amount."`
	Amount string `job:"amount" help:"The file's column with each feature's amount; without it each counts 1."`
}

// Path returns the file or the raster, or "" for the homes.
func (o Origin) Path() string { return cmp.Or(o.File, o.Raster) }

// Demand is an amount of waste. An area or a line counts as one point on it. The points of a MultiPoint share
// the amount.
type Demand struct {
	Geometry orb.Geometry
	Amount   float64
}

// A UserFile holds the keys that say which of the user's files to read, and how. No package under osmgraph reads the
// file. The caller does that, and fills in what it found.
type UserFile struct {
	File     string              `job:"file,path" see:"files.md" help:"The path of a table or GIS file, relative to the job file."`
	Layer    string              `job:"layer" json:",omitzero" see:"files.md#choosing-a-layer-layer" help:"The layer or sheet, where the file has several."`
	Where    map[string][]string `job:"where,where" json:",omitzero" see:"files.md#choosing-features-where" help:"Keeps the features that have one of the values in each column, as in '{status: [active, planned], county: Kent}'."`
	CRS      string              `job:"crs" json:",omitzero" see:"files.md#coordinate-systems-crs" help:"The coordinate system, such as 'EPSG:27700', in place of any that the file states."`
	Encoding string              `job:"encoding,word" json:",omitzero" see:"files.md#text-encoding" help:"The encoding of the file's text, such as 'windows-1252', if that is not UTF-8 and the file does not say."`
	// Key is the file's key for --set, if a flag may have named the file. Copy describes the converted file, if the
	// file had to be converted. Both are filled in when a task is made.
	Key  string `json:",omitzero"`
	Copy *Copy  `json:",omitzero"`
}

// A Copy is a user's file, converted to a format that Outskirts reads.
type Copy struct {
	// Path is the file to read in place of the user's file, with this Layer and CRS. It is "" if the user's file is
	// read itself.
	Path, Layer, CRS string
	// Positions and Drawing are as in input.File.
	Positions string
	Drawing   bool
	// Filtered says that Where does not apply.
	Filtered bool
	// Sums holds the SHA-256 of Path and of Positions. The record on disk has only their file names.
	Sums map[string]string
	// Warnings start with the name of the user's file, without its folder.
	Warnings []words.Warning
}
