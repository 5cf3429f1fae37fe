package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/result"
)

// The names of the flags of a center that cast doubt on it.
const (
	thinMapFlag  = "thin_map"
	dataEdgeFlag = "near_data_edge"
)

func flagged(c result.Center, name string) bool {
	return slices.ContainsFunc(c.Measures, func(m osmgraph.Measure) bool { return m.Name == name && m.Value != 0 })
}

// Finding returns the report's opening sentences, about the best center of the run.
func (p page) Finding() string {
	var best *section
	merit := func(r *section) float64 {
		if p.RanksByHaul() {
			return -meanHaul(r.Centers[0])
		}
		return r.Centers[0].Score
	}
	count, regions := 0, 0
	for _, r := range p.Sections {
		if r.Answer != nil && len(r.Centers) > 0 {
			if count, regions = count+len(r.Centers), regions+1; best == nil || merit(r) > merit(best) {
				best = r
			}
		}
	}
	if best == nil && p.NoCandidate == 0 {
		return "No region could be solved."
	} else if best == nil {
		return "No place was found that meets every rule. Each region below says what ruled its roads out."
	}
	c := best.Centers[0]
	where, place := best.Name, "on "+c.Road()
	if c.Reasons == nil {
		place = "between " + strings.Replace(c.Road(), " to ", " and ", 1)
	} else if c.RoadName == "" {
		place = "on an unnamed road"
	}
	if near := best.Near(1); near != "" {
		place += ", " + near
	}
	if len(p.Sections) > 1 {
		where, place = english.Plural(regions, "region", ""), "in "+best.Name+", "+place
	}
	if count == 1 {
		return fmt.Sprintf("The best place that meets every rule in %s is %s.%s", where, place, distanceSentence(c))
	}
	return fmt.Sprintf("This report shortlists %s places in %s that meet every rule. The best is %s.%s", humanize.Comma(int64(count)), where, place, distanceSentence(c))
}

// distanceSentence says how far a center lies from the site that limits it. It is "" in a DIMACS graph.
func distanceSentence(c result.Center) string {
	if c.Reasons == nil {
		return ""
	}
	return fmt.Sprintf(" It lies %s by road from %s.", words.Length(c.RoadDistance), limiter(c.Reasons))
}

// Trust lists what the reader must know before relying on the centers.
func (p page) Trust() (points []string) {
	var centers, thin, edge int
	var first *section
	for _, r := range p.Sections {
		if r.Answer == nil || !r.Graph.OSM {
			continue
		}
		if first == nil || r.Graph.Date.Before(first.Graph.Date) {
			first = r
		}
		for _, c := range r.Centers {
			if centers++; flagged(c, thinMapFlag) {
				thin++
			}
			if flagged(c, dataEdgeFlag) {
				edge++
			}
		}
	}
	if first == nil {
		return nil
	}
	date := "of unknown date"
	if !first.Graph.Date.IsZero() {
		date = first.Graph.Date.UTC().Format("of January 2006")
	}
	points = append(points, "This is a shortlist, not a permit. It rests on OpenStreetMap data "+date+", and knows nothing that the map lacks. Visit each place.")
	some := func(n int) string {
		return fmt.Sprintf("%s of %s %s", humanize.Comma(int64(n)), english.Plural(centers, "center", ""), english.PluralWord(n, "lies", "lie"))
	}
	if thin > 0 && slices.ContainsFunc(first.Graph.Rules, func(r osmgraph.RuleInfo) bool { return r.Name == result.PresumedHome }) {
		points = append(points, some(thin)+" near streets whose homes are not on the map (“thin map”). Homes were presumed along those streets, but others may be missing.")
	} else if thin > 0 {
		points = append(points, some(thin)+" near streets whose homes are not on the map (“thin map”), so people may live closer than the score says.")
	}
	if edge > 0 {
		points = append(points, some(edge)+" near the edge of the data. What is beyond it could lower the score.")
	}
	if len(p.Presets()) > 1 {
		return append(points, "Each center's card lists what was not checked.")
	}
	return append(points, "Not checked: "+notChecked(first.Answer, 260))
}

// notChecked lists what a job does not check, in at most about room characters.
func notChecked(a *result.Answer, room int) string {
	items := []string{"geology and groundwater", "floods", "slope", "ownership", "zoning", "anything that the map does not show"}
	if preset := a.Settings.Preset; preset != nil && len(preset.NotChecked) > 0 {
		items = preset.NotChecked
	}
	var off []string
	if a.Graph.PlotArea == 0 {
		off = append(off, "room for a plot")
	}
	if a.Graph.Demand == nil {
		off = append(off, "haul")
	}
	if a.Graph.Truck == nil && a.Settings.Preset == nil {
		off = append(off, "access for trucks")
	}
	items = slices.Concat(off, items)
	for i, item := range items {
		if room -= len(item) + 2; room < 0 {
			return strings.Join(append(items[:i], fmt.Sprintf("%d more, listed with the job's sources.", len(items)-i)), "; ")
		}
	}
	return strings.Join(items, "; ") + "."
}

// Limits describes the limits in force, or returns "" if no region has an answer from a map.
func (p page) Limits() (text string) {
	for _, r := range p.Sections {
		if r.Answer == nil || !r.Graph.OSM {
			continue
		}
		own := limits(r.Answer)
		if text != "" && own != text {
			return "They differ between regions: see “Data and method” in each."
		}
		text = own
	}
	return text
}

func limits(a *result.Answer) string {
	all := []string{"Each center keeps the setback, or least straight distance, of every rule."}
	for _, t := range a.Terms() {
		all = append(all, t.Sentence)
	}
	return strings.Join(all, " ")
}
