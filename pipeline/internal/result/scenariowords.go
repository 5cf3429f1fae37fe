package result

import (
	"fmt"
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
	var losses []string
	for _, s := range run.ScenariosOf(r.ID) {
		if there := s.In(r.ID); there.Current() && (there.Near(c) < 0 || winner && !there.Chooses(c)) {
			losses = append(losses, occasion(s.ScenarioLabel))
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
	const few = 3
	if len(losses) > few {
		losses = append(slices.Clip(losses[:few-1]), fmt.Sprintf("in %d more", len(losses)-few+1))
	}
	if len(losses) > 0 {
		text += lost + english.OxfordWordSeries(losses, "and")
	}
	if n := len(tally.NotCounted); n > 0 {
		text += "; " + english.Plural(n, "other has", "others have") + " no current result"
	}
	return text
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
