package osmgraph

// Limits holds the job keys that a stored graph and run.json record. Package job explains the struct tags. Output
// folders store this struct, so every field must be omitzero. A zero value turns a limit off.
type Limits struct {
	// Truck closes the roads that such a truck may not use.
	Truck *Truck `job:"truck,off" json:"truck,omitzero" help:"Roads that are closed to this truck hold no candidate and carry no haul, and '{}' checks only access and barriers."`
	// PlotArea is the size in square metres of the round plot that must fit beside a candidate.
	PlotArea float64 `job:"plot,{area}" unit:"area" json:"plot_area_m2,omitzero" help:"The free land that the facility needs beside a candidate, as a round plot of this 'area'."`
	// MaxSlope is the greatest mean slope of the plot, in per cent. It needs a terrain.
	MaxSlope float64 `job:"plot.max_slope,limit" json:"plot_max_slope,omitzero" see:"model.md#slope" help:"The greatest mean slope of the plot, in per cent; it needs a 'terrain', and a preset's is off without one."`
	// Measured is not a job key. It names the fields that are measured only because the job limits them or ranks by
	// them.
	Measured []string `json:"measured,omitzero"`
	// Rings is not a job key either. It is nil unless the job counts people.
	Rings *Rings `json:"rings,omitzero"`
}

// A Truck has a weight in tonnes, and a height and a width in metres. A figure of 0 is not checked.
type Truck struct {
	Weight float64 `job:"weight,limit" unit:"weight" json:"weight" help:"The truck's weight, which is checked against the roads' limits."`
	Height float64 `job:"height,limit" unit:"length" json:"height" help:"The truck's height, which is checked against the roads' limits."`
	Width  float64 `job:"width,limit" unit:"length" json:"width" help:"The truck's width, which is checked against the roads' limits."`
}
