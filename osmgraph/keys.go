package osmgraph

// Limits holds the job keys that a stored graph and run.json record, as package job explains. Output folders store
// this struct, so every field must be omitzero. A zero value turns a limit off.
type Limits struct {
	// Truck closes the roads that such a truck may not use.
	Truck *Truck `job:"truck,off" json:"truck,omitzero"`
	// PlotArea is the size in square metres of the round plot that must fit beside a candidate.
	PlotArea float64 `job:"plot,{area}" unit:"area" json:"plot_area_m2,omitzero"`
	// MaxSlope is the greatest mean slope of the plot, in per cent. It needs a terrain.
	MaxSlope float64 `job:"plot.max_slope,limit" json:"plot_max_slope,omitzero"`
	// Measured is no key. It names the fields that are measured only because the job limits them or ranks by them.
	Measured []string `json:"measured,omitzero"`
	// Rings is no key either. It is nil unless the job counts people.
	Rings *Rings `json:"rings,omitzero"`
}

// A Truck has a weight in tonnes, and a height and a width in metres. A figure of 0 is not checked.
type Truck struct {
	Weight float64 `job:"weight,limit" unit:"weight" json:"weight"`
	Height float64 `job:"height,limit" unit:"length" json:"height"`
	Width  float64 `job:"width,limit" unit:"length" json:"width"`
}
