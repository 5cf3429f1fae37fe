package rule

import (
	"github.com/paulmach/orb"

	"outskirts/osmgraph"
)

// People says who is counted around each place.
type People struct {
	From Census `job:"from" help:"Who is counted: 'homes', '{file: PATH, amount: COLUMN}' or '{raster: PATH}'."`
	// Within has the radii of the rings.
	Within []float64 `job:"within" unit:"length" range:"1,50000" help:"One to five radii, from 1 m to 50 km, within which people are counted."`

	// Residents are the people that were read from the file or the raster.
	Residents []Residents `json:"-"`
}

// A Census names the file of the people. Without one, the homes are counted.
type Census struct {
	Origin
	Groups []string `job:"groups" json:",omitempty" help:"Up to 20 further columns, each with a part of the amount."`
}

// Residents are the people of one feature. They are divided equally among its points, or spread evenly over its
// polygons.
type Residents struct {
	Geometry orb.Geometry
	// Amounts has the total number of people, followed by the number in each of the census's Groups.
	Amounts []float64
}

// Rings returns what the keys ask to be counted, or nil if they are off.
func (p *People) Rings() *osmgraph.Rings {
	if p == nil {
		return nil
	}
	return &osmgraph.Rings{Within: p.Within, Groups: p.From.Groups, Homes: p.From.Path() == ""}
}
