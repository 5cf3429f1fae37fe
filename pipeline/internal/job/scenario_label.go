package job

// BaseScenario is the name of the unchanged job among its scenarios.
const BaseScenario = "base"

// The origins of a scenario.
const (
	// Named is a scenario that the job's key scenarios gives.
	Named = "named"
	// Varied is one value of --vary.
	Varied = "vary"
	// Probe is one of the changes that --robustness makes.
	Probe = "robustness"
)

// A ScenarioLabel says what a scenario changes.
type ScenarioLabel struct {
	// Name is any text. No other scenario of the job has it, and it is neither empty nor BaseScenario.
	Name   string `json:"name"`
	Origin string `json:"origin"`
	// Description is a clause that can follow "when", such as "the haul limit falls to 1.2 times the least".
	Description string `json:"description"`
	// Changes lists the keys whose values differ from the base's.
	Changes []KeyChange `json:"changes"`
	// Vary is nil unless the Origin is Varied.
	Vary *Variation `json:"vary,omitempty"`
}

// A KeyChange gives a key's value in the base and in a scenario, in YAML. It is "" where the key is off or 0.
type KeyChange struct {
	Key   string `json:"key"`
	Base  string `json:"base"`
	Value string `json:"value"`
}

// A Variation is one value of a key that --vary changes.
type Variation struct {
	// Key and Value are as the user wrote them.
	Key   string `json:"key"`
	Value string `json:"value"`
	// Number is the value as a number, in Unit. Base is the key's value in the unchanged job, in the same unit. Each is
	// nil if its value is not a number.
	Number *float64 `json:"number,omitempty"`
	Base   *float64 `json:"base,omitempty"`
	// Unit is m, m2, min, km/h, t or "".
	Unit string `json:"unit,omitempty"`
}
