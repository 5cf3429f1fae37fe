package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// The names of the flags of a center that cast doubt on it.
const (
	thinMapFlag  = "thin_map"
	dataEdgeFlag = "near_data_edge"
)

func flagged(c result.Center, name string) bool {
	return slices.ContainsFunc(c.Measures, func(m measure.Figure) bool { return m.Name == name && m.Value != 0 })
}

// current returns the sections whose answers are up to date. The statements on the first screen rest on these alone.
func (p page) current() []*section {
	return slices.DeleteFunc(slices.Clone(p.Sections), func(r *section) bool { return !r.Current() })
}

// Finding returns the report's opening sentences. They describe the plans or the best center of the run, and count the
// regions that were left out because they have no current result.
func (p page) Finding() string {
	current := p.current()
	if len(current) == 0 && p.Stale == 0 {
		return "No region could be solved."
	} else if len(current) == 0 {
		return "No region has a current result. What follows is stale: it is from an earlier run, and may not meet the rules with today's job and data."
	}
	text := describePlans(p.Regions)
	if rest := slices.DeleteFunc(slices.Clone(current), (*section).Planned); text == "" || slices.ContainsFunc(rest, (*section).ranked) {
		text = strings.TrimSpace(text + " " + p.bestOf(rest))
	} else if len(rest) > 0 {
		text += fmt.Sprintf(" Nothing meets the rules in %s.", english.Plural(len(rest), "other region", ""))
	}
	if missing := len(p.Sections) - len(current); missing > 0 {
		text += fmt.Sprintf(" This finding leaves out %s with no current result.", english.Plural(missing, "region", ""))
	}
	return text
}

// shortlists returns the sections that have ranked centers. alike says that they all rank by the same figure. In that
// case they are sorted, with the section that has the best center first.
func shortlists(sections []*section) (listed []*section, alike bool) {
	listed = slices.DeleteFunc(slices.Clone(sections), func(r *section) bool { return r.Planned() || len(r.Centers) == 0 })
	if slices.ContainsFunc(listed, func(r *section) bool { return r.RankedBy() != listed[0].RankedBy() }) {
		return listed, false
	}
	cost := func(r *section) float64 {
		field := cmp.Or(r.RankedBy(), measure.Score)
		return field.Cost(r.Centers[0].Figure(field))
	}
	slices.SortStableFunc(listed, func(a, b *section) int { return cmp.Compare(cost(a), cost(b)) })
	return listed, true
}

// A regionRow is a row of the table of regions. Best marks the region with the best place, if there are several to
// compare.
type regionRow struct {
	*section
	Best bool
}

// Rows has the regions with a plan, then those with a shortlist, those where nothing was found, and those with no
// current result.
func (p page) Rows() (rows []regionRow) {
	listed, alike := shortlists(p.current())
	add := func(sections []*section, wanted func(*section) bool) {
		for _, r := range sections {
			if wanted(r) {
				rows = append(rows, regionRow{r, alike && len(listed) > 1 && r == listed[0]})
			}
		}
	}
	add(p.current(), (*section).Planned)
	add(listed, func(*section) bool { return true })
	add(p.current(), func(r *section) bool { return !r.Found() })
	add(p.Sections, func(r *section) bool { return !r.Current() })
	return rows
}

// AnyFound reports whether some region has a center or a plan, which may be stale.
func (p page) AnyFound() bool {
	return slices.ContainsFunc(p.Sections, func(r *section) bool { return r.Answer != nil && r.Found() })
}

// Obstacles says why nothing was found and what to try. It returns nil if some current result has found something. It
// gives only the first few causes in full.
func (p page) Obstacles() (causes []result.Notice) {
	const few = 3
	for _, r := range p.current() {
		if r.Found() {
			return nil
		} else if i := slices.IndexFunc(causes, func(n result.Notice) bool { return n.Text == r.Graph.NoCandidate }); i >= 0 {
			causes[i].Regions = append(causes[i].Regions, r.Name)
		} else if r.Graph.NoCandidate != "" {
			causes = append(causes, result.Notice{Regions: []string{r.Name}, Text: r.Graph.NoCandidate})
		}
	}
	if len(causes) > few {
		var others []string
		for _, n := range causes[few:] {
			others = append(others, n.Regions...)
		}
		causes = append(causes[:few], result.Notice{Regions: others, Text: "each one's section gives its reason."})
	}
	for i := range causes {
		causes[i].Regions = []string{words.Names(causes[i].Regions)}
	}
	return causes
}

// RoadClasses lists the classes of road that can hold a center, or returns "" if they are not known.
func (r *section) RoadClasses() string {
	if r.Provenance == nil || !r.Graph.OSM {
		return ""
	}
	list := strings.NewReplacer("[", "", "]", "", `"`, "", "_", " ").Replace(r.Provenance.Keys["roads.candidates"])
	return english.WordSeries(strings.Split(list, ", "), "or")
}

// bestOf counts the centers of some sections that have answers, and describes the best.
func (p page) bestOf(sections []*section) string {
	listed, alike := shortlists(sections)
	count, regions := 0, len(listed)
	for _, r := range listed {
		count += len(r.Centers)
	}
	switch {
	case regions == 0 && nounOf(sections) != "center":
		return "No plan was found that meets every rule and limit."
	case regions == 0:
		return "No place was found that meets every rule."
	case !alike:
		return fmt.Sprintf("This report shortlists %s places in %d regions that meet their region's rules. The regions rank them by different figures, so no one place is the best of all.",
			humanize.Comma(int64(count)), regions)
	}
	best := listed[0]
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
	why := whyBest(best.Answer)
	if regions > 1 && p.OwnRules() != nil {
		why += " The rules differ between the regions."
	}
	if count == 1 {
		return fmt.Sprintf("The best place that meets every rule in %s is %s.%s", where, place, why)
	}
	return fmt.Sprintf("This report shortlists %s places in %s that meet every rule. The best is %s.%s", humanize.Comma(int64(count)), where, place, why)
}

// whyBest says what center 1 is best at, and how far it lies from sites. It returns "" in a DIMACS graph.
func whyBest(a *result.Answer) (text string) {
	c := a.Centers[0]
	if c.Reasons == nil {
		return ""
	}
	switch field := a.RankedBy(); field {
	case measure.Field{}:
	case measure.Clearance:
		return " It has the " + a.Ranking() + "." + clearanceSentence(&a.Graph, c) + " It lies " + distanceFrom(c.Reasons) + neighbours(a)
	default:
		text = " It has the " + a.Ranking() + ": " + c.Words(field) + "."
	}
	return text + " It lies " + distanceFrom(c.Reasons) + clearanceSentence(&a.Graph, c) + neighbours(a)
}

// neighbours gives the count in the first ring of center 1, unless the centers are ranked by that count.
func neighbours(a *result.Answer) string {
	c := a.Centers[0]
	i := slices.IndexFunc(c.Measures, func(m measure.Figure) bool { return m.Unit == layer.Count })
	if i < 0 || c.Measures[i].Field == a.RankedBy() {
		return ""
	}
	return " The " + c.Measures[i].Noun + " is " + result.FigureWords(c.Measures, i) + "."
}

// mountains returns the warnings that no terrain was given for steep ground. They belong on the first screen.
func mountains(run *result.Run) []result.Notice {
	warned := result.Run{}
	for _, r := range run.Regions {
		notices := slices.DeleteFunc(slices.Clone(r.Notices), func(w words.Warning) bool { return w.Code != "mountains" })
		warned.Regions = append(warned.Regions, result.Region{Name: r.Name, Warnings: words.Texts(notices)})
	}
	return warned.Warnings()
}

// hasClearance reports whether some center or assessed place has a clearance.
func hasClearance(run *result.Run) bool {
	return slices.ContainsFunc(run.Regions, func(r result.Region) bool {
		return r.Answer != nil && len(r.Centers) > 0 && r.Centers[0].Clearance() != ""
	}) ||
		slices.ContainsFunc(run.Assessed, func(a result.Assessed) bool { return a.Clearance() != "" })
}

// Limits describes the limits in force, or returns "" if no region has a current answer from a map.
func (p page) Limits() (text string) {
	for _, r := range p.current() {
		if !r.Graph.OSM || r.Planned() && len(r.Centers) == 0 {
			continue
		}
		own := limits(r.Answer)
		if classes := r.RoadClasses(); classes != "" {
			own += " Only roads that OpenStreetMap classes as " + classes + " count as candidates."
		}
		if text != "" && own != text {
			return "They differ between regions: see “Data and method” in each."
		}
		text = own
	}
	if text != "" && slices.ContainsFunc(p.Sections, (*section).asksPlan) {
		text += " Any limits on a plan's haul are in its region's “Data and method”."
	}
	return text
}

func limits(a *result.Answer) string {
	all := []string{"Each center keeps the setback, or least straight distance, of every rule."}
	if a.Settings.Plan != nil {
		all[0] = "Each new facility keeps the setback, or least straight distance, of every rule."
	}
	for _, t := range a.Terms() { // these sentences refer back to the center, so they must come next
		all = append(all, t.Sentence)
	}
	if slices.ContainsFunc(a.Graph.Rules, func(r osmgraph.RuleInfo) bool { return r.PlotOnly }) {
		all = append(all, "A rule for plots binds only a plot.")
	}
	return strings.Join(all, " ")
}
