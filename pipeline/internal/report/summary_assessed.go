package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/result"
)

// assessed counts the assessed places that pass, and lists the first places of the input, whether they
// pass or not.
func (p *summaryPage) assessed(run *result.Run) {
	if len(run.Assessed) == 0 {
		return
	}
	fmt.Fprintf(p, "\n## Assessed places\n\n%s", run.DescribePlaces())
	rows, _ := result.Distinct(run.Assessed)
	if len(rows) > mostLines {
		fmt.Fprintf(p, " The table has the first %d; assessed.csv has them all.", mostLines)
	}
	p.WriteString("\n\n")
	rows = rows[:min(len(rows), mostLines)]
	hasLand := slices.ContainsFunc(rows, func(a result.Assessed) bool { return a.Land() != "" })
	beside, headlines := besideScore(result.AssessedHeadlines(rows))
	headings := slices.Concat([]string{"Place", "Region", "Score"}, labels(beside), []string{"Percentile", "To road"}, labels(headlines))
	if hasLand {
		headings = append(headings, "Free land")
	}
	p.row(append(headings, "Passes", "Ruled out by"))
	p.WriteString("|---|---|" + strings.Repeat("--:|", len(headings)-2) + "---|---|\n")
	for _, a := range rows {
		row := slices.Concat([]string{text(a.Title()), text(cmp.Or(a.Region, "none")), figure(a.Score, words.Score)}, cells(a.Center, beside),
			[]string{figure(a.Percentile, words.Percentile), figure(a.Gap, words.Length)}, cells(a.Center, headlines))
		if hasLand {
			row = append(row, a.Land())
		}
		passes, reasons := "yes", make([]string, len(a.Fails))
		for i, rule := range a.Fails {
			passes, reasons[i] = "no", reason(rule)
		}
		if a.Stale {
			passes += " (stale)"
		}
		p.row(append(row, passes, text(strings.Join(reasons, "; "))))
	}
}

func figure(x float64, word func(float64) string) string {
	if math.IsInf(x, 1) {
		return "none"
	}
	return word(x)
}
