package job

import (
	"regexp"
	"slices"
)

// namedTopics maps each topic to a pattern for the names of the rules that check it. The pattern must match a whole
// word of the name.
var namedTopics = map[string]*regexp.Regexp{
	"slope":       nameWith("slopes?|steep"),
	"floods":      nameWith("flood(s|ing|plains?|ways?|zones?)?"),
	"geology":     nameWith("geology"),
	"groundwater": nameWith("groundwater"),
	"ownership":   nameWith("ownership"),
	"zoning":      nameWith("zoning"),
}

func nameWith(word string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(^|\PL)(` + word + `)($|\PL)`)
}

// Checked returns the sorted topics, such as floods, that the rules in force cover. A rule that lacks the key checks
// covers the topics that its name mentions, and also slope if it has slope_above.
func (r Rules) Checked() (topics []string) {
	for _, rule := range slices.Concat(r.Sites, r.Exclude) {
		if rule.PlotOnly && r.PlotArea == 0 {
			continue
		}
		if topics = append(topics, rule.Checks...); len(rule.Checks) > 0 {
			continue
		}
		for topic, name := range namedTopics {
			if name.MatchString(rule.Name) || topic == "slope" && rule.SlopeAbove != nil {
				topics = append(topics, topic)
			}
		}
	}
	if r.MaxSlope > 0 {
		topics = append(topics, "slope")
	}
	slices.Sort(topics)
	return slices.Compact(topics)
}
