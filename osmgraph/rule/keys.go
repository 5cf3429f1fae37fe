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
	Roads Roads `job:"roads"`
	// DataEdge is the sensitivity of the guards: the sites that are assumed where the data ends, since
	// homes may lie just beyond. With 0 there is no guard.
	DataEdge float64 `job:"data_edge"`
	Sites    []Rule  `job:"sites,site"`
	Exclude  []Rule  `job:"exclude,exclusion"`
	// PresumeHomes puts a site of the class presumed_home every 100 m along the residential streets that
	// have no mapped home nearby. It takes the sensitivity and setback of [Set.HomeRule].
	PresumeHomes bool `job:"presume_homes"`
	osmgraph.Limits
	// Haul, unless nil, measures how far the demand is from each candidate.
	Haul *Haul `job:"haul,off"`
	// People, unless nil, counts who lives near each place. The caller sets Rings to match.
	People *People `job:"people,off" json:",omitempty"`
	// Terrain, unless nil, gives each place its slope.
	Terrain *Terrain `job:"terrain,off" json:",omitempty"`
	// Facilities is nil unless the job asks for a plan.
	Facilities *Facilities `json:",omitempty"`
}

// Roads says which ways are roads, and which of them are candidates.
type Roads struct {
	// Highway lists the values of the highway tag that make a way a road, and Candidates those of the roads that
	// may hold a center.
	Highway    []string `job:"highway"`
	Candidates []string `job:"candidates"`
	// Except takes the roads that have one of these tags out of the candidates. CheckAccess also takes those
	// that their most specific access tag closes to trucks.
	Except      Tags `job:"except"`
	CheckAccess bool `job:"check_access"`
	// Main lists the highway values of the main roads.
	Main      []string `job:"main"`
	Crossings string   `job:"crossings,word"`
	// MinNetwork is a length in metres. Networks of roads that are shorter are dropped, except the longest one.
	MinNetwork float64 `job:"min_network" unit:"length"`
	// Oneway makes trucks obey one-way rules. The score never does.
	Oneway bool `job:"oneway" json:",omitzero"`
}

// Join is the value of crossings that makes every crossing a junction.
const Join = "join"

// A Rule selects sites or exclusions, by their tags or from a file. An exclusion may take the cells of a raster.
type Rule struct {
	Name string `job:"name"`
	// Any one of Tags selects an object, and any one of Except drops it again.
	Tags         Tags    `job:"tags"`
	Except       Tags    `job:"except"`
	ExceptInside *Inside `job:"except_inside,off"`
	UserFile
	Raster string `job:"raster,path"`
	Thresholds
	// Sensitivity is 0 in an exclusion.
	Sensitivity float64 `job:"sensitivity"`
	Setback     float64 `job:"setback" unit:"length"`
	// MaxSetback caps Setback and the setbacks of features, unless it is 0.
	MaxSetback float64 `job:"max_setback,limit" unit:"length" json:",omitzero"`
	// PlotOnly makes an exclusion apply to plots alone. It then removes no road by itself.
	PlotOnly bool `job:"plot_only" json:",omitempty"`
	// Optional turns off the warning that the rule matches nothing.
	Optional bool `job:"optional"`
	// Checks lists the entries of about.not_checked that the rule covers.
	Checks []string `job:"checks" json:",omitempty"`

	// Features are those of the file or the raster.
	Features []Feature `json:"-"`
}

// Inside drops an object with one of Tags where it lies in an area with one of Areas.
type Inside struct {
	Tags  Tags `job:"tags"`
	Areas Tags `job:"areas"`
}

// A Feature is a site or an exclusion that does not come from the source. If its Sensitivity is 0 or its
// Setback is nil, it takes the rule's.
type Feature struct {
	Name        string
	Sensitivity float64
	Setback     *float64
	Geometry    orb.Geometry
}

// Thresholds say which cells of a raster an exclusion takes: those that pass any one of them.
type Thresholds struct {
	Above      *float64 `job:"above,off"`
	Below      *float64 `job:"below,off"`
	SlopeAbove *float64 `job:"slope_above,off"` // per cent
	HeightUnit string   `job:"height_unit,word"`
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
	From  Origin `job:"from"`
	Scope string `job:"scope,word"`
	// MinServed is the smallest share of the demand that must be able to drive to a candidate.
	MinServed float64 `job:"min_served"`
	// By is [ByTime] for the quickest routes. Otherwise they are the shortest.
	By string `job:"by,word" json:",omitzero"`
	// Speeds replace [ClassSpeeds].
	Speeds map[string]float64 `job:"speeds" unit:"speed" json:",omitempty"`
	// Ferries lets the ferries that take motor vehicles carry haul.
	Ferries bool `job:"ferries" json:",omitzero"`

	// Demand is that of the file or the raster.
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
	Raster string `job:"raster,path"` // each cell's value is its amount
	Amount string `job:"amount"`      // the column or property; "" counts each feature as 1
}

// Path returns the file or the raster, or "" for the homes.
func (o Origin) Path() string { return cmp.Or(o.File, o.Raster) }

// Demand is an amount of waste. An area or a line counts as one point on it. The points of a MultiPoint share
// the amount.
type Demand struct {
	Geometry orb.Geometry
	Amount   float64
}

// A UserFile holds the keys that say which of the user's files to read, and how. No package under osmgraph reads it.
type UserFile struct {
	File     string              `job:"file,path"`
	Layer    string              `job:"layer" json:",omitzero"`
	Where    map[string][]string `job:"where,where" json:",omitzero"`
	CRS      string              `job:"crs" json:",omitzero"`
	Encoding string              `job:"encoding,word" json:",omitzero"`
	// Key is the file's key for --set, if a flag may have named the file. Copy is its conversion, if it needed
	// one. Both are filled in when a task is made.
	Key  string `json:",omitzero"`
	Copy *Copy  `json:",omitzero"`
}

// A Copy is a user's file, converted to a format that Outskirts reads.
type Copy struct {
	// Path is read in place of the user's file, with Layer and CRS. It is "" if that file is read itself.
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
