package rule

import "github.com/paulmach/orb"

// Facilities holds what a graph must be made with, if a plan is to be chosen on it.
type Facilities struct {
	Existing Existing `job:"facilities.existing,off" help:"The facilities that exist, one for each feature of a file, as '{file: PATH}' or only the path."`
	// Places are the facilities that were read from the file. Several may be at one position.
	Places []Facility `json:"-"`
}

// Existing names the file of the facilities that exist. Its File is "" if there are none.
type Existing struct {
	UserFile
	Name string `job:"name" json:",omitzero" default:"'name', or else the first heading that ends in it" help:"The column that names the facilities."`
}

// A Facility is an existing facility, as read from the user's file.
type Facility struct {
	Name     string
	Geometry orb.Geometry
}
