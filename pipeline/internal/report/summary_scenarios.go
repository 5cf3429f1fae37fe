package report

import (
	"fmt"
	"strings"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/result"
)

// scenarios writes a table for each region. For a large job it writes one table for all regions, and a line for each
// winner.
func (p *summaryPage) scenarios(run *result.Run) {
	const mostTables = 5
	all := comparisons(run)
	if all == nil {
		return
	}
	p.WriteString("\n## Scenarios\n\n" + describeScenarios(all) + "\n")
	if len(all) > mostTables {
		p.spreads(all)
		var lines []string
		for _, c := range all {
			for _, line := range fares(run, c) {
				lines = append(lines, "**"+text(c.Name)+"**: "+line)
			}
		}
		p.list("Winners in the scenarios", lines)
		return
	}
	for _, c := range all {
		if len(all) > 1 {
			p.WriteString("\n### " + text(c.Name) + "\n\n" + c.Describe() + "\n")
		}
		if lines := fares(run, c); len(lines) > 0 {
			p.WriteString("\n- " + strings.Join(lines[:min(len(lines), mostLines)], "\n- ") + "\n")
		}
		p.trials(c)
	}
}

// notes returns a center's notes, with its mark if most scenarios have it too.
func notes(c result.Center) []string {
	if mark := lasting(c); mark != "" {
		return append(c.Notes(), mark+" scenarios")
	}
	return c.Notes()
}

// fares returns a line for each winner of the base, which says how it fares in the scenarios.
func fares(run *result.Run, c *comparison) (lines []string) {
	for _, winner := range c.Base.Places {
		noun := "Center "
		if c.Base.Plan != nil {
			noun = "New facility "
		}
		lines = append(lines, noun+winner.Key+" "+textUpTo(run.DescribeRobustness(c.Region, winner.Center), longestDetail)+".")
	}
	return lines
}

func (p *summaryPage) trials(c *comparison) {
	headings := []string{"Scenario", "Result", "Winner", "Score", "Clearance"}
	if c.Plans {
		headings = []string{"Scenario", "Result", "Roads", "Lowest score", "Least clearance"}
	}
	further := func(row []string, ranked, haul, cover string) []string {
		if c.Ranked.Name != "" {
			row = append(row, text(ranked))
		}
		if c.HasHaul {
			row = append(row, haul)
		}
		if c.HasCover {
			row = append(row, cover)
		}
		return row
	}
	headings = further(headings, c.Ranked.Label, "Mean haul", "Demand covered")
	p.WriteString("\n")
	p.row(headings)
	p.WriteString("|---|---|---|" + strings.Repeat("--:|", len(headings)-3) + "\n")
	groups := c.Groups()
	for _, t := range groups[0].Rows {
		var roads []string
		var score, clearance string
		if t.Brief != nil {
			for _, winner := range t.Winners() {
				roads = append(roads, winner.Road())
			}
		}
		where, effect, haul := text(words.Names(roads)), text(t.Effect), t.Haul()
		if plan := t.Whole(); plan != nil {
			score, clearance = plan.Lowest(), plan.Clearance()
		} else if w := t.Winner(); w != nil {
			if score, clearance = words.GroupedScore(w.Score), w.Clearance(); w.Link() != "" {
				where = "[" + where + "](" + w.Link() + ")"
			}
		}
		if t.Cause != "" {
			effect += ": " + text(t.Cause) // no code span here, as a | in the flags would split the cell
		}
		if t.Flips != "" {
			effect += ". " + text(t.Flips)
		}
		if share := t.LeftOut(); share != "" {
			haul += " (leaves out " + share + " of the demand)"
		}
		p.row(further([]string{t.Heading().cell(), effect, where, score, clearance}, t.Figure(c.Ranked), haul, t.Cover()))
	}
	p.WriteString(folded(groups[1:], func(t trial) string { return t.Heading().Title }))
}

func (p *summaryPage) spreads(all []*comparison) {
	regions := func(indexes []int) string {
		var names []string
		for _, i := range indexes {
			names = append(names, all[i].Name)
		}
		if names == nil {
			return "none"
		}
		return fmt.Sprintf("%d: %s", len(names), text(words.Names(names)))
	}
	groups := spreads(all)
	if len(groups[0].Rows) > 0 {
		p.WriteString("\n| Scenario | Regions with another choice | Not compared |\n|---|---|---|\n")
	}
	for _, s := range groups[0].Rows {
		p.row([]string{s.Heading.cell(), regions(s.Differs), regions(s.Unknown)})
	}
	p.WriteString(folded(groups[1:], func(s spread) string { return s.Heading.Title }))
}

// folded has a paragraph for each group, with the names of its scenarios.
func folded[Row foldable](groups []group[Row], name func(Row) string) (paragraphs string) {
	for _, g := range groups {
		var names []string
		for _, row := range g.Rows {
			names = append(names, textUpTo(name(row), 80))
		}
		paragraphs += "\n" + g.Title + ": " + words.FirstFew(names, mostLines, "“%s”") + ".\n"
	}
	return paragraphs
}

// cell is the heading in Markdown.
func (h heading) cell() string {
	if h.Detail == "" {
		return text(h.Title)
	}
	return text(h.Title) + ": " + text(h.Detail)
}
