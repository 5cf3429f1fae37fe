package rule

import "github.com/paulmach/orb"

// Facilities holds what a graph must be made with, if a plan is to be chosen on it.
type Facilities struct {
	Existing UserFile
	// Places are those of the file. Several may be at one position.
	Places []Facility `json:"-"`
}

// A Facility is one that exists.
type Facility struct {
	Name     string
	Geometry orb.Geometry
}
