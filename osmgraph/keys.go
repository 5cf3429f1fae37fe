package osmgraph

// This file declares the job keys of the limits.
//
// The job file, the rules of a source, a stored graph and run.json all embed the structs below. So a key is
// declared here and nowhere else. Its `job` tag gives its name in a job file and the form of its value, as
// package job explains. Its `json` tag gives its name in run.json. Output folders store these structs, so
// every field must be omitzero.

// Limits holds the keys that remove road when a source is read. A zero value turns a limit off.
type Limits struct {
	// Truck closes the roads that such a truck may not use.
	Truck *Truck `job:"truck,off" json:"truck,omitzero"`
	// MaxMainRoad is the farthest, in metres, that a truck may have to drive from a candidate to a main road.
	MaxMainRoad float64 `job:"max_main_road,limit" json:"max_main_road_m,omitzero"`
	// PlotArea is the size in square metres of the round plot that must fit beside a candidate.
	PlotArea float64 `job:"plot,{area}" json:"plot_area_m2,omitzero"`
}

// A Truck has a weight in tonnes, and a height and a width in metres. A figure of 0 is not checked.
type Truck struct {
	Weight float64 `job:"weight,limit" json:"weight"`
	Height float64 `job:"height,limit" json:"height"`
	Width  float64 `job:"width,limit" json:"width"`
}

// Bounds holds the keys that remove road when a region is solved, so that changing them needs no new
// ingest. A zero value turns a limit off.
type Bounds struct {
	// MinScore is the least score of a candidate.
	MinScore float64 `job:"min_score,off" json:"min_score,omitzero"`
	// MaxMean and MaxLongest limit the haul, in metres. They need a graph that was made with haul.
	MaxMean    float64 `job:"haul.max_mean,limit" json:"max_mean,omitzero"`
	MaxLongest float64 `job:"haul.max_longest,limit" json:"max_longest,omitzero"`
	// MaxRatio limits the mean haul to a multiple of the least mean of any candidate that passes the other
	// limits.
	MaxRatio float64 `job:"haul.max_ratio,limit" json:"max_ratio,omitzero"`
}

// Keys holds the keys of both kinds.
type Keys struct {
	Limits
	Bounds
}
