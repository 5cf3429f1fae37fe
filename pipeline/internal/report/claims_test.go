package report

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/result"
)

func TestTheFindingRestsOnCurrentResultsAlone(t *testing.T) {
	region := func(name, status string, stale bool, score float64) *section {
		a := scattered(name, orb.Point{10, 45}, 2).Answer
		a.Centers[0].Score = score
		return &section{Region: result.Region{Name: name, Status: status, Stale: stale, Answer: a}}
	}
	current, outdated, failed := region("Now", result.Solved, false, 1), region("Old", result.Solved, true, 9), region("Lost", result.Failed, true, 9)
	bare := &section{Region: result.Region{Name: "Bare", Status: result.NoCandidate, Answer: &result.Answer{}}}
	for _, c := range []struct {
		sections   []*section
		start, end string
		tally      result.Tally
	}{
		{[]*section{outdated, current, failed}, "This report shortlists 2 places in 1 region that meet every rule. The best is in Now,",
			"leaves out 2 regions with no current result.", result.Tally{Solved: 1, Failed: 1, Stale: 2}},
		{[]*section{bare, failed}, "No place was found", "leaves out 1 region with no current result.", result.Tally{NoCandidate: 1, Failed: 1, Stale: 1}},
		{[]*section{outdated, failed}, "No region has a current result.", "job and data.", result.Tally{Failed: 1, Stale: 2}},
	} {
		p := page{Run: &result.Run{}, Sections: c.sections}
		for _, s := range c.sections {
			p.Regions = append(p.Regions, s.Region)
		}
		p.Tally = p.Run.Tally()
		if got := p.Finding(); !strings.HasPrefix(got, c.start) || !strings.HasSuffix(got, c.end) || p.Tally != c.tally {
			t.Errorf("got %q and %+v, want %q ... %q and %+v", got, p.Tally, c.start, c.end, c.tally)
		}
	}
}

func TestOnlyAMeasuredRuleHasNoneNearby(t *testing.T) {
	g := osmgraph.Info{Rules: []osmgraph.RuleInfo{{Name: "water", Measured: true}, {Name: "old"}, {Name: "building", PlotOnly: true}}}
	rows := ruleRows(g, nil)
	if len(rows) != 2 || rows[0].Distance != "none within 5 km" || rows[1].Distance != "not measured" {
		t.Errorf("got %+v; want no row for the rule for plots, since there is no plot", rows)
	}
}
