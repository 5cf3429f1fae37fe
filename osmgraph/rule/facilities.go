package rule

import "github.com/paulmach/orb"

// Facilities holds what a graph must be made with, if a plan is to be chosen on it.
type Facilities struct {
	Existing Existing `job:"facilities.existing,off" help:"The facilities that exist, one for each feature of a file, as '{file: PATH}' or only the path."`
	// Places are those of the file. Several may be at one position.
	Places []Facility `json:"-"`
}

// Existing names the file of the facilities that exist. Its File is "" if there are none.
type Existing struct {
	UserFile
	Name string `job:"name" json:",omitzero" default:"'name', or else the first heading that ends in it" help:"The column that names the facilities."`
}

// A Facility is one that exists.
type Facility struct {
	Name     string
	Geometry orb.Geometry
}
