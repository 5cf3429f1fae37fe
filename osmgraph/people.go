package osmgraph

// Rings says what is counted around each place.
type Rings struct {
	// Within holds the radii of the rings in metres, in the job's order.
	Within []float64 `json:"within_m"`
	// Groups names the columns that are counted beside the amount, as the job spells them.
	Groups []string `json:"groups,omitempty"`
	// Homes says that the map's homes are counted, and not the people of a file.
	Homes bool `json:"homes,omitzero"`
}

// PeopleInfo counts the people or homes of a region itself.
type PeopleInfo struct {
	// File is the name of the file or the raster, without its folder. It is "" for homes.
	File   string  `json:"file,omitzero"`
	Amount float64 `json:"amount"`
	// Groups has an amount for each of [Rings.Groups].
	Groups []float64 `json:"groups,omitempty"`
	// Areas and Points say whether the region's rings can hold people that are given as areas, and people that are
	// given as points. The cells of a raster are areas.
	Areas  bool `json:"areas,omitzero"`
	Points bool `json:"points,omitzero"`
}
