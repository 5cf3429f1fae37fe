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
	"outskirts/pipeline/internal/result"
)

// mapped returns the sections that the notes on trust are about: those with a current answer from OSM data or, if no
// answer is current, the stale ones.
func (p page) mapped() []*section {
	sections := p.current()
	if len(sections) == 0 {
		sections = slices.Clone(p.Sections)
	}
	return slices.DeleteFunc(sections, func(r *section) bool { return r.Answer == nil || !r.Graph.OSM })
}

// Trust lists what the reader must know before relying on the centers.
func (p page) Trust() (points []string) {
	sections := p.mapped()
	if len(sections) == 0 {
		return nil
	}
	first := sections[0]
	var centers, thin, edge int
	presumed := true
	for _, r := range sections {
		for _, c := range r.Centers {
			if centers++; flagged(c, thinMapFlag) {
				thin++
				presumed = presumed && slices.ContainsFunc(r.Graph.Rules, func(r osmgraph.RuleInfo) bool { return r.Name == result.PresumedHome })
			}
			if flagged(c, dataEdgeFlag) {
				edge++
			}
		}
	}
	what := "a shortlist"
	if nounOf(sections) != "center" {
		what = "a study"
	}
	basis := " rests on OpenStreetMap data " + dates(sections) + " and on any files that the job names, and knows nothing that they lack."
	switch passes := slices.ContainsFunc(p.Assessed, func(a result.Assessed) bool { return a.Passes() }); {
	case centers > 0 || passes:
		points = []string{"This is " + what + ", not a permit. It" + basis + " Visit each place."}
	case slices.ContainsFunc(sections, (*section).Planned):
		points = []string{"This is " + what + ", not a permit. It" + basis}
	default:
		return []string{"The search" + basis + " It tried only places beside candidate roads, so other land may still suit."}
	}
	some := func(n int) string {
		return fmt.Sprintf("%s of %s %s", humanize.Comma(int64(n)), english.Plural(centers, nounOf(sections), ""), english.PluralWord(n, "lies", "lie"))
	}
	if thin > 0 && presumed {
		points = append(points, some(thin)+" near streets whose homes are not on the map (“thin map”). Homes were presumed along those streets, but others may be missing.")
	} else if thin > 0 {
		points = append(points, some(thin)+" near streets whose homes are not on the map (“thin map”), so people may live closer than the score says.")
	}
	if edge > 0 {
		points = append(points, some(edge)+" near the edge of the data. What is beyond it could lower the score.")
	}
	points = slices.Concat(points, demandLeftOut(sections), demandUnserved(sections), demandOffRoad(sections))
	unchecked := first.NotChecked()
	if slices.ContainsFunc(sections, func(r *section) bool { return !slices.Equal(r.NotChecked(), unchecked) }) {
		return append(points, "Each "+nounOf(sections)+"'s card lists what was not checked.")
	} else if len(unchecked) > 0 {
		points = append(points, "Not checked: "+shortList(unchecked, 260))
	}
	return points
}

// Certified says what the certificate proves, for an objective other than the score. Each such objective has its own
// tolerance. It returns "" for the score.
func (r *section) Certified() string {
	switch field := r.Traded(); field {
	case measure.Score:
		return ""
	case measure.Clearance:
		return "It shows that no candidate left for its rank has over 10 cm more clearance"
	default:
		return "It shows that at no candidate left for its rank the " + field.Noun + " is lower by over 1% and by over one"
	}
}

// dates gives the month of the sections' data, or the first and the last if they differ.
func dates(sections []*section) string {
	byDate := func(a, b *section) int { return a.Graph.Date.Compare(b.Graph.Date) }
	oldest, newest := slices.MinFunc(sections, byDate).Graph.Date, slices.MaxFunc(sections, byDate).Graph.Date
	from, to := oldest.UTC().Format("January 2006"), newest.UTC().Format("January 2006")
	switch {
	case newest.IsZero():
		return "of unknown date"
	case oldest.IsZero():
		return "of partly unknown date"
	case from != to:
		return "of " + from + " to " + to
	}
	return "of " + from
}

// demandLeftOut names the center whose haul leaves out the greatest share of the demand. It returns nil if no haul
// leaves out more than a slight share.
func demandLeftOut(sections []*section) []string {
	var worst result.Center
	var name string
	for _, r := range sections {
		for _, c := range r.Centers {
			if r.Plan == nil && c.LeftOut() != "" && (name == "" || c.Connected() < worst.Connected()) {
				worst, name = c, r.Name
			}
		}
	}
	if name == "" {
		return nil
	}
	return []string{fmt.Sprintf("A mean haul counts only the demand that truck roads connect to the place. It leaves out as much as %s of the demand, at center %d of %s.",
		worst.LeftOut(), worst.Rank, shorten(name, 50))}
}

// demandUnserved names the plan that serves the least of its demand, or returns nil if each serves all of it.
func demandUnserved(sections []*section) []string {
	served := func(r *section) float64 {
		if r.Planned() {
			return r.Plan.Served
		}
		return 1
	}
	worst := slices.MinFunc(sections, func(a, b *section) int { return cmp.Compare(served(a), served(b)) })
	share := words.LeftOut(served(worst))
	if share == "" {
		return nil
	}
	return []string{fmt.Sprintf("In %s, %s of the demand can reach none of the plan's facilities by truck. The hauls leave it out.", shorten(worst.Name, 50), share)}
}

// demandOffRoad names the region whose haul has the most demand far from truck roads, or returns nil if
// none has much.
func demandOffRoad(sections []*section) []string {
	const slight = 0.01
	offRoad := func(r *section) float64 {
		if d := r.Graph.Demand; d != nil && d.Amount > 0 && r.Found() {
			return d.OffRoadAmount / d.Amount
		}
		return 0
	}
	worst := slices.MaxFunc(sections, func(a, b *section) int { return cmp.Compare(offRoad(a), offRoad(b)) })
	if offRoad(worst) < slight {
		return nil
	}
	return []string{fmt.Sprintf("In %s, %s of the demand lies over 2 km from any truck road. Its haul takes that gap as a straight line, even across water.",
		shorten(worst.Name, 50), words.Percent(offRoad(worst)))}
}

// shortList joins what a job does not check, in at most about room characters. It is "" for no items.
func shortList(items []string, room int) string {
	if len(items) == 0 {
		return ""
	}
	for i, item := range items {
		if room -= len(item) + 2; room < 0 {
			return strings.Join(append(items[:i:i], fmt.Sprintf("%d more, listed with the job's sources.", len(items)-i)), "; ")
		}
	}
	return strings.Join(items, "; ") + "."
}
