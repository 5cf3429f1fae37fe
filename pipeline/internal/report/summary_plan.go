package report

import (
	"cmp"
	"fmt"
	"slices"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/result"
)

// plans writes each region's plan with the loads of its facilities. For a large job it writes only the sentences that
// describe each plan.
func (p *summaryPage) plans(regions []result.Region) {
	regions = slices.DeleteFunc(slices.Clone(regions), func(r result.Region) bool { return !hasPlan(r) })
	const mostTables = 5
	var lines []string
	for _, r := range regions {
		name, answer := text(r.Name), textUpTo(r.DescribePlan()+" "+r.DescribeProof(), longestDetail)
		if r.Stale {
			name += " (stale)"
		}
		if len(regions) > mostTables {
			lines = append(lines, "**"+name+"**: "+answer)
			continue
		}
		fmt.Fprintf(p, "\n## Plan for %s\n\n", name)
		if len(regions) > 1 || !r.Current() { // otherwise the page already opens with it
			p.WriteString(answer + "\n\n")
		}
		p.loads(loads(r.Answer))
		p.wholePlans("New facilities", stepRows(r.Plan))
		p.wholePlans("Trade-off", tradeRows(r.Plan))
	}
	p.list("Plans", lines)
}

func (p *summaryPage) loads(all []load) {
	p.WriteString("| Facility | Kind | Amount | Share | Mean haul | Longest haul |\n|---|---|--:|--:|--:|--:|\n")
	for _, l := range all[:min(len(all), mostRanked)] {
		p.row([]string{text(l.Title), l.Kind(), words.GroupedScore(l.Amount), l.Share, l.MeanWords(), l.LongestWords()})
	}
	if len(all) > mostRanked {
		fmt.Fprintf(p, "\nfacilities.csv has all %d facilities.\n", len(all))
	}
}

// wholePlans compares plans, if there are several.
func (p *summaryPage) wholePlans(heading string, rows []planRow) {
	if len(rows) < 2 {
		return
	}
	headings, rule := []string{heading, "Lowest score", "Mean haul"}, "|---|--:|--:|"
	if rows[0].Covered != nil {
		headings, rule = append(headings, "Demand covered"), rule+"--:|"
	}
	hasClearance := slices.ContainsFunc(rows, func(r planRow) bool { return r.Clearance() != "" })
	if hasClearance {
		headings, rule = slices.Insert(headings, 2, "Least clearance"), rule+"--:|"
	}
	p.WriteString("\n")
	p.row(headings)
	p.WriteString(rule + "\n")
	for _, r := range rows {
		row := []string{r.Label, r.Lowest(), r.MeanWords(), r.Cover()}
		if r.Chosen {
			row[0] += " (this plan)"
		}
		if share := r.LeftOut(); share != "" {
			row[2] += " (leaves out " + share + " of the demand)"
		}
		if hasClearance {
			row = slices.Insert(row, 2, cmp.Or(r.Clearance(), "none"))
		}
		p.row(row[:len(headings)])
	}
}
