package result

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
)

// NotChecked lists what the answer's job does not check. The limits that are off come first. Then follows the job's
// about.not_checked, or a standard list if it has none, without the topics that the job's rules cover.
func (a *Answer) NotChecked() (items []string) {
	if a.Graph.PlotArea == 0 {
		items = append(items, "room for a plot")
	}
	if a.Graph.Demand == nil {
		items = append(items, "haul")
	}
	if a.Graph.Truck == nil {
		items = append(items, "access for trucks")
	}
	listed := []string{"geology and groundwater", "floods", "slope", "ownership", "zoning", "anything that the map does not show"}
	if preset := a.Settings.Preset; preset != nil && len(preset.NotChecked) > 0 {
		listed = preset.NotChecked
	}
	for _, entry := range listed {
		if rest := withoutTopics(entry, a.Graph.Checked); rest != "" {
			items = append(items, rest)
		}
	}
	return items
}

var (
	closingRemark = regexp.MustCompile(` \([^()]*\)$`)
	listSeparator = regexp.MustCompile(`,? and |, `)
)

// withoutTopics returns what is left of an entry, which may be a list such as "geology and groundwater",
// once some topics are struck from it. Letter case, a plural's s and a closing remark in brackets do not
// matter.
func withoutTopics(entry string, topics []string) string {
	plain := func(text string) string {
		return strings.TrimSuffix(words.Fold(closingRemark.ReplaceAllString(text, "")), "s")
	}
	covered := func(text string) bool {
		return slices.ContainsFunc(topics, func(topic string) bool { return plain(topic) == plain(text) })
	}
	remark := closingRemark.FindString(entry)
	parts := listSeparator.Split(strings.TrimSuffix(entry, remark), -1)
	left := slices.DeleteFunc(slices.Clone(parts), covered)
	switch {
	case covered(entry) || len(left) == 0:
		return ""
	case len(left) == len(parts):
		return entry
	}
	return english.WordSeries(left, "and") + remark
}
