package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// countCards decides how many of each region's best centers get a card. It allows as many as fit the page's budget of
// bytes, and at least one.
func countCards(sections []*section) {
	const budget, textBytes = 6 << 20, 6000
	for rank, total := 1, 0; rank <= draw.MostCloseUps; rank++ {
		var ranked []*section
		for _, s := range sections {
			if s.Answer != nil && s.Graph.OSM && len(s.Centers) >= rank {
				if ranked, total = append(ranked, s), total+textBytes; s.drawing != nil && len(s.drawing.CloseUpBytes) >= rank {
					total += s.drawing.CloseUpBytes[rank-1]
				}
			}
		}
		if rank > 1 && total > budget {
			return
		}
		for _, s := range ranked {
			s.CardCount = rank
		}
	}
}

// A card is one center's page, in the form that card.html needs.
type card struct {
	result.Center
	ID, Near string
	// CloseUp is nil where the result does not say what lies around the center.
	CloseUp *closeUp
	// People is nil unless the job counts people or homes. RingMap is nil in that case too, and also if there is no
	// close-up.
	People  *peopleTable
	RingMap *ringMap
	// Straight is the sentence about the center's clearance.
	Straight string
	Facts    []fact
	// Rules has the nearest objects first, and MoreRules counts the farther ones that the page has no room for.
	Rules      []ruleRow
	MoreRules  int
	Warnings   []string
	NotChecked string
}

type fact struct{ Label, Value string }

// A ruleRow compares one rule's nearest object with its setback. Tag is its letter on the close-up, or "".
type ruleRow struct {
	Tag, Rule, Name, Distance, Required string
	// Tight says that the setback only just holds.
	Tight bool
	// clearance is an index into the center's Clearances, or -1.
	clearance int
	metres    float64
}

// Cards returns the region's cards.
func (r *section) Cards() (cards []card) {
	if r.CardCount == 0 {
		return nil
	}
	closeUps := draw.ReadCloseUps(r.open, r.CardCount)
	for i, center := range r.Centers[:r.CardCount] {
		c := card{Center: center, ID: fmt.Sprint(r.ID, "-center-", i+1), Near: r.Near(i + 1), NotChecked: shortList(r.NotChecked(), 900)}
		c.Facts, c.Warnings = facts(r.Answer, center), doubts(center)
		c.People, c.Straight = newPeopleTable(&r.Graph, center.Measures), clearanceSentence(&r.Graph, center)
		drawn := i < len(closeUps) && len(closeUps[i].Lines) == len(center.Clearances)
		if drawn || len(center.Clearances) > 0 {
			const mostRules = 26
			c.Rules = ruleRows(r.Graph, center.Clearances)
			c.Rules, c.MoreRules = c.Rules[:min(len(c.Rules), mostRules)], max(0, len(c.Rules)-mostRules)
		}
		if drawn {
			c.CloseUp, c.RingMap = newCloseUp(closeUps[i], c.Rules, r.Graph.Rules), newRingMap(&r.Graph, closeUps[i])
			c.CloseUp.Rings = slices.DeleteFunc(circles(&r.Graph, closeUps[i].Unit), func(c circle) bool { return c.Radius > draw.CloseUpSide*2/3 })
		}
		cards = append(cards, c)
	}
	return cards
}

// facts lists a center's figures, and then the limits that it meets but that have no figure.
func facts(a *result.Answer, c result.Center) []fact {
	all := measuredFacts(a, c)
	for _, t := range a.Terms() {
		if t.Label != "" && t.Field == "" {
			all = append(all, fact{t.Label, t.Value})
		}
	}
	return all
}

// measuredFacts lists a place's figures, each with its limit.
func measuredFacts(a *result.Answer, c result.Center) (all []fact) {
	limits := map[string]string{}
	for _, t := range a.Terms() {
		limits[t.Field] = t.Value
	}
	if limit := a.MeanLimit(); limit > 0 && a.Plan == nil { // a plan's limit does not bind each catchment
		limits[a.MeanField().Name] = a.MeanLimitWords()
	}
	for _, m := range c.Measures {
		field := result.MeasureField(m.Field)
		if field.Type == layer.Boolean || m.Field == measure.EmptyStreets || m.Field == measure.Clearance ||
			m.Unit == layer.Count && limits[m.Name] == "" { // the rings have a table of their own
			continue
		}
		// A figure in several units has one row, and a limit in one of them.
		i := slices.IndexFunc(all, func(f fact) bool { return f.Label == m.Label })
		if i < 0 {
			i, all = len(all), append(all, fact{m.Label, c.Cell(field)})
		}
		if m.Field == result.Amount {
			all[i].Value = words.GroupedScore(m.Value)
		}
		if limit := limits[m.Name]; limit != "" {
			all[i].Value += " (limit " + limit + ")"
		}
	}
	return all
}

// doubts returns the warnings that concern one center.
func doubts(c result.Center) (all []string) {
	if c.Stale {
		all = append(all, "This result is stale: it is from an earlier run, and may not meet the rules with today's job and data.")
	}
	if flagged(c, thinMapFlag) {
		all = append(all, "Streets nearby have no homes on the map, so people may live closer than shown. Check aerial images.")
	}
	if c.Reasons != nil && c.SiteClass == result.PresumedHome {
		all = append(all, "The home that sets the score is not on the map, but presumed along a residential street.")
	}
	if share := c.LeftOut(); share != "" {
		all = append(all, "The haul leaves out "+share+" of the demand, which no truck road connects to this place.")
	}
	if flagged(c, dataEdgeFlag) {
		all = append(all, "The data ends nearby. What lies beyond it could lower the score, or break a setback.")
	}
	return all
}

// exactLength formats a length in whole metres, never in kilometres, so that it can be compared with a
// setback.
func exactLength(metres float64) string { return humanize.Comma(int64(math.Round(metres))) + " m" }

// ruleRows has a row for each rule in force, the nearest objects first.
func ruleRows(g osmgraph.Info, clearances []result.Clearance) (rows []ruleRow) {
	for _, rule := range g.Rules {
		if rule.PlotOnly && g.PlotArea == 0 {
			continue
		}
		kind := result.SiteRule
		if rule.Sensitivity == 0 {
			kind = result.ExclusionRule
		}
		row := ruleRow{Rule: shorten(ruleWords(rule.Name), 24), Required: exactLength(rule.Setback), metres: math.Inf(1)}
		row.clearance = slices.IndexFunc(clearances, func(c result.Clearance) bool { return c.Rule == rule.Name && c.Kind == kind })
		required := rule.Setback
		if row.clearance >= 0 {
			c := clearances[row.clearance]
			row.Name, row.Distance, row.metres, required = shorten(c.Name, 44), exactLength(c.Distance), c.Distance, c.Required
			row.Required, row.Tight = exactLength(required), c.Distance < required+10
		} else if !rule.Measured {
			row.Distance = "not measured"
		} else if row.Distance = fmt.Sprintf("none within %d km", osmgraph.ClearanceRange/1000); rule.Matches == 0 {
			row.Name = "The data has none at all"
		}
		if required == 0 {
			row.Required = "no overlap"
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b ruleRow) int { return cmp.Compare(a.metres, b.metres) })
	return rows
}

// A closeUp is a draw.CloseUp in the form that card.html needs. It scales as a whole, including its text.
type closeUp struct {
	*draw.CloseUp
	// Groups has the zones of each style that has any, from the bottom up.
	Groups []zoneGroup
	Sights []sight
	// Rings has the rings that are in view.
	Rings    []circle
	Bar      int
	BarLabel string
}

type zoneGroup struct {
	Style, Label string
	Zones        []zone
}

// A zone is a draw.Zone with the width of the stroke that draws its setback.
type zone struct {
	draw.Zone
	Index int
	Width float64
}

// zoneStyle returns the class in card.css of the objects that one reason stands for.
func zoneStyle(reason string, rules []osmgraph.RuleInfo) string {
	switch name, excluded := strings.CutPrefix(reason, "exclude:"); {
	case reason == "setback:"+result.PresumedHome:
		return "supposed"
	case !excluded:
		return "lived"
	case slices.Contains([]string{"water", "sea", "stream", "river", "lake", "pond"}, name):
		return "wet"
	case slices.ContainsFunc(rules, func(r osmgraph.RuleInfo) bool { return r.PlotOnly && r.Name == name }):
		return "built"
	}
	return "barred"
}

// A sight is the line from a center to a rule's nearest object, with the letter that ties it to the table
// of rules.
type sight struct {
	From, To, TagAt [2]int
	Tag             string
}

// newCloseUp prepares a close-up for the template. It shows the lines that end within the view, and the lines to the
// nearest few objects. It sets the Tag of the rows that those lines belong to.
func newCloseUp(u *draw.CloseUp, rows []ruleRow, rules []osmgraph.RuleInfo) *closeUp {
	const half, tag, nearest = draw.CloseUpSide / 2, 40, 5
	v := &closeUp{CloseUp: u, Groups: []zoneGroup{
		{Style: "wet", Label: "Water"}, {Style: "barred", Label: "Other excluded land"}, {Style: "built", Label: "No plot may lie here"},
		{Style: "supposed", Label: "Presumed home"}, {Style: "lived", Label: "Home or other site"},
	}}
	for i, z := range u.Zones {
		style := zoneStyle(z.Reason, rules)
		group := slices.IndexFunc(v.Groups, func(g zoneGroup) bool { return g.Style == style })
		v.Groups[group].Zones = append(v.Groups[group].Zones, zone{z, i, 2 * z.Setback})
	}
	v.Groups = slices.DeleteFunc(v.Groups, func(g zoneGroup) bool { return g.Zones == nil })
	metres := roundBelow(u.Unit * draw.CloseUpSide / 4)
	v.Bar, v.BarLabel = draw.Round(metres/u.Unit), exactLength(metres)
	// A close-up scales as a whole, so its labels never move relative to each other. All marks therefore share one
	// anchor. The anchor lies outside the board, so that the board does not keep the marks within its edges.
	var board draw.Board
	mark := func(x, y, width, height float64) draw.Mark {
		return draw.Mark{At: orb.Point{2, 2}, Box: draw.LabelBox(x, y, width, height)}
	}
	board.Reserve(mark(float64(u.At[0]), float64(u.At[1])-30, 50, 70))
	board.Reserve(mark(0, half-30, 2*half, 60))
	for i := range rows {
		if rows[i].clearance < 0 {
			continue
		}
		line := u.Lines[rows[i].clearance]
		to := orb.Point{float64(line[1][0]), float64(line[1][1])}
		out, length := max(math.Abs(to[0]), math.Abs(to[1])), max(1, math.Hypot(to[0], to[1]))
		if out > half && i >= nearest {
			continue
		}
		// The tag lies on the line from the middle to the object. It goes just beyond the object if there is room, and
		// otherwise at the nearest free spot on that line.
		var options []draw.Mark
		for _, steps := range []float64{0.7, -0.7, 1.8, -1.8, 2.9, -2.9, 4, -4, -5.1, -6.2} {
			part := min(1, (half-1.4*tag)/max(1, out)) + steps*tag/length
			if out*part < half-tag/2 && part*length > u.Plot/2 {
				options = append(options, mark(part*to[0], part*to[1], tag, tag))
			}
		}
		s := sight{From: line[0], To: line[1]}
		if chosen, tier := board.Place(options); tier < draw.Never {
			rows[i].Tag = string(rune('a' + len(v.Sights)))
			s.Tag, s.TagAt = rows[i].Tag, draw.Snap(options[chosen].Box.Center(), 1)
			v.Sights = append(v.Sights, s)
		}
	}
	return v
}
