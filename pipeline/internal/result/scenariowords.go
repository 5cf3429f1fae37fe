package result

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/job"
)

// Winners returns what a result chooses: the center of rank 1, or all the new facilities of a plan.
func (b *Brief) Winners() []Center {
	if b.Plan != nil {
		return b.Centers
	}
	return b.Centers[:min(1, len(b.Centers))]
}

// Chooses reports whether one of the Winners lies within SamePlace of c.
func (b *Brief) Chooses(c Center) bool {
	i := b.Near(c)
	return i >= 0 && i < len(b.Winners())
}

// DescribeRobustness says how a center of the base fares, as in "holds in 22 of 26 changes as the winner, and in 24
// on the shortlist; first place is lost when the haul limit falls to 20 km". A winner is lost where a scenario does
// not choose it, and any other center where the scenario has no center near it. It returns "" without scenarios.
func (run *Run) DescribeRobustness(r Region, c Center) string {
	tally := c.Robustness
	switch {
	case tally == nil:
		return ""
	case tally.Counted() == 0:
		return "cannot be compared with any scenario, for want of a current result"
	}
	winner := r.Plan == nil && c.Rank == 1
	var losses []job.ScenarioLabel
	for _, s := range run.ScenariosOf(r.ID) {
		if there := s.In(r.ID); there.Current() && (there.Near(c) < 0 || winner && !there.Chooses(c)) {
			losses = append(losses, s.ScenarioLabel)
		}
	}
	held, lost := tally.Counted()-len(losses), "; lost "
	text := fmt.Sprintf("holds in %d of %s", held, english.Plural(tally.Counted(), "change", ""))
	switch {
	case winner && held < tally.Held:
		text, lost = text+fmt.Sprintf(" as the winner, and in %d on the shortlist", tally.Held), "; first place is lost "
	case winner:
		text += " as the winner"
	case r.Plan == nil:
		text += " on the shortlist"
	}
	if len(losses) > 0 {
		text += lost + occasions(losses)
	}
	if n := len(tally.NotCounted); n > 0 {
		text += "; " + english.Plural(n, "other has", "others have") + " no current result"
	}
	return text
}

// A trend is a set of scenarios that move one key in one direction, or a single scenario of any other kind.
type trend struct {
	// lead is the part of the phrase before the values, as in "when the haul limit falls to ". For a scenario of any
	// other kind it is the whole phrase.
	lead   string
	values []string
}

var movedKey = regexp.MustCompile(`^(when .* (?:falls|rises) to )(.+)$`)

// occasions names the first few trends among some scenarios, and counts the scenarios of the others.
func occasions(scenarios []job.ScenarioLabel) string {
	var trends []trend
	for _, s := range scenarios {
		lead, value := occasion(s), ""
		if parts := movedKey.FindStringSubmatch(lead); parts != nil && len(s.Changes) == 1 {
			lead, value = parts[1], parts[2]
		}
		i := slices.IndexFunc(trends, func(t trend) bool { return t.lead == lead && value != "" })
		if i < 0 {
			i, trends = len(trends), append(trends, trend{lead: lead})
		}
		trends[i].values = append(trends[i].values, value)
	}
	const few = 3
	if len(trends) > few {
		trends = trends[:few-1]
	}
	var texts []string
	more := len(scenarios)
	for _, t := range trends {
		texts, more = append(texts, t.lead+alternatives(t.values)), more-len(t.values)
	}
	if more > 0 {
		texts = append(texts, fmt.Sprintf("in %d more", more))
	}
	return english.OxfordWordSeries(texts, "and")
}

// alternatives joins some values, and gives their unit once if they share it: "200 or 300 m".
func alternatives(values []string) string {
	const most = 5
	_, unit, _ := strings.Cut(values[0], " ")
	if !slices.ContainsFunc(values, func(v string) bool { return !strings.HasSuffix(v, " "+unit) }) {
		for i := range len(values) - 1 {
			values[i] = strings.TrimSuffix(values[i], " "+unit)
		}
	}
	if len(values) > most {
		return fmt.Sprintf("%s, %s or one of %d other values", values[0], values[len(values)-1], len(values)-2)
	}
	return english.WordSeries(values, "or")
}

// occasion names a scenario in a sentence: by the user's name for it, or else by what it changes.
func occasion(s job.ScenarioLabel) string {
	brief := func(text string) string {
		const longest = 90
		runes := []rune(words.Printable(words.OneLine(text)))
		if len(runes) > longest {
			return strings.TrimSpace(string(runes[:longest])) + "…"
		}
		return string(runes)
	}
	if s.Origin == job.Named {
		return "in “" + brief(s.Name) + "”"
	}
	return "when " + brief(s.Description)
}
