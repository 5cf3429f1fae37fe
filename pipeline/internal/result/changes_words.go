package result

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/job"
)

// A ChangeLine is one item of the list of changes. Region is "" in a line about the whole run.
type ChangeLine struct {
	Region, Text string
	Material     bool
}

const (
	// A sentence names at most fewItems centers, places or regions, and at most fewCauses inputs of each kind.
	// BriefChangeLines describes at most fewChanges changes. run.json has all of them.
	fewItems, fewCauses = 5, 10
	fewChanges          = 15
)

// ChangeLines puts the run's changes into words. Changes with the same causes stand together, and a line with
// those causes follows them. There are no lines if there is no previous run.
func (run *Run) ChangeLines() []ChangeLine { return run.changeLines(run.Changes) }

// BriefChangeLines is a shorter ChangeLines. It describes only the first few important changes: those that are
// material, and those of regions that have begun or ceased to fail or have a new name. One more line counts the other
// changes.
func (run *Run) BriefChangeLines() []ChangeLine {
	told := slices.DeleteFunc(slices.Clone(run.Changes), Change.isLesser)
	var counts []string
	if more := len(told) - fewChanges; more > 0 {
		counts = append(counts, english.Plural(more, "more change", ""))
	}
	if lesser := len(run.Changes) - len(told); lesser > 0 {
		counts = append(counts, english.Plural(lesser, "lesser change", ""))
	}
	if len(counts) == 0 {
		return run.changeLines(told)
	}
	rest := "The report and run.json have " + strings.Join(counts, " and ") + "."
	if len(told) == 0 {
		rest = "No material change. " + rest
	}
	return run.changeLines(told[:min(fewChanges, len(told))], ChangeLine{Text: rest})
}

func (c Change) isLesser() bool {
	return !c.Material && c.Kind != NewlyFailed && c.Kind != Recovered && c.PreviousName == ""
}

func (run *Run) changeLines(told []Change, rest ...ChangeLine) (lines []ChangeLine) {
	if run.Previous.IsZero() {
		return nil
	}
	var whys []string
	byWhy := map[string][]ChangeLine{}
	for _, c := range told {
		why := c.why()
		if why != "" && byWhy[why] == nil {
			whys = append(whys, why)
		}
		byWhy[why] = append(byWhy[why], ChangeLine{cmp.Or(c.Name, "In no region"), run.describe(c), c.Material})
	}
	for _, why := range whys {
		lines = append(append(lines, byWhy[why]...), ChangeLine{Text: why})
	}
	lines = slices.Concat(lines, byWhy[""], rest)
	switch {
	case len(run.NotCompared) == 0 && len(lines) == 0:
		return []ChangeLine{{Text: "None."}}
	case len(run.NotCompared) == 0:
		return lines
	case len(run.NotCompared) < len(run.Regions) && len(lines) == 0:
		lines = []ChangeLine{{Text: "None in the regions that were compared."}}
	}
	return append(lines, ChangeLine{Text: "Not compared, as a result is out of date or missing: " + words.FirstFew(run.NotCompared, fewItems, "%s") + "."})
}

var kindSentences = map[string]string{
	Added:            "New in this run.",
	Dropped:          "No longer in the job.",
	NewlyFailed:      "Newly failed.",
	Recovered:        "No longer fails.",
	LostCandidates:   "Has lost all its candidates.",
	GainedCandidates: "Has candidates now.",
}

func sentences(all ...string) string { return strings.Join(without(all, []string{""}), " ") }

// list returns a sentence that names the first few items after a lead, or "" if there are none.
func list[T any](lead string, items []T, name func(T) string) string {
	if len(items) == 0 {
		return ""
	}
	var names []string
	for _, item := range items[:min(fewItems, len(items))] {
		names = append(names, name(item))
	}
	if len(items) > fewItems {
		names = append(names, fmt.Sprintf("and %d more", len(items)-fewItems))
	}
	return lead + ": " + strings.Join(names, "; ") + "."
}

// describe says what has changed. The lengths of a DIMACS graph have no unit.
func (run *Run) describe(c Change) string {
	var since, renamed, candidates, tradeoff string
	if !c.Since.IsZero() {
		since = "Smaller changes have added up since " + c.Since.Format(time.DateOnly) + "."
	}
	if c.PreviousName != "" {
		renamed = "Was named " + c.PreviousName + "."
	}
	if c.CandidatesShift != nil {
		length, amount := words.Length, words.Length(max(1, math.Abs(c.CandidatesChange)))
		if slices.ContainsFunc(run.Regions, func(r Region) bool { return r.ID == c.ID && r.Answer != nil && !r.Graph.OSM }) {
			length, amount = words.Score, words.Score(math.Abs(c.CandidatesChange))
		}
		candidates = fmt.Sprintf("The length of the candidates %s by %s to %s.", roseOrFell(c.CandidatesChange), amount, length(c.PreviousCandidates+c.CandidatesChange))
	}
	if c.Tradeoff {
		tradeoff = "The trade-off has changed."
	}
	return sentences(kindSentences[c.Kind], renamed, since, c.describeBest(), c.describeShortlist(), c.describeVerdicts(),
		list("Still passing", c.Places, PlaceShift.describe), candidates, tradeoff)
}

func roseOrFell(change float64) string {
	if change < 0 {
		return "fell"
	}
	return "rose"
}

func (s *Shift) movement() string { return "moved " + words.Length(max(1, s.Distance)) }

// step says how a figure has changed, as in "rose by 1.1 km to 10.0 km".
func step(previous, change float64, format func(float64) string) string {
	return fmt.Sprintf("%s by %s to %s", roseOrFell(change), format(math.Abs(change)), format(previous+change))
}

func (s *Shift) newScore() string { return step(s.PreviousScore, s.ScoreChange, words.Score) }

// figureWords describes the figures that differ. main has a phrase for the clearance, which is always given with a
// changed score, and one for the mean haul. Either is left out if there is nothing to say. others has the phrases for
// all other figures.
func (s *Shift) figureWords() (main, others []string) {
	clearance, rest := divide(s.Figures, FigureShift.isClearance)
	if main = describeShifts(clearance); main == nil && s.Clearance != nil && s.rescored() {
		main = []string{"clearance is " + words.Length(*s.Clearance)}
	}
	var steps []string
	for _, f := range s.haul {
		steps = append(steps, f.step())
	}
	if steps != nil {
		main = append(main, "mean haul "+strings.Join(steps, " and "))
	}
	return main, describeShifts(rest)
}

func (c Change) describeBest() string {
	if c.Shift == nil {
		return ""
	}
	place, score := "stayed", "is unchanged"
	if c.moved() {
		place = c.movement()
	}
	if c.rescored() {
		score = c.newScore()
	}
	text := "The best center " + place + ", and its score " + score + "."
	main, others := c.figureWords()
	for _, phrase := range main {
		text += " Its " + phrase + "."
	}
	if others != nil {
		text += " Its other figures: " + strings.Join(others, "; ") + "."
	}
	return text
}

func (c Change) describeShortlist() string {
	if c.Plan != nil {
		return c.describePlan()
	}
	// describeBest has already described a center that keeps rank 1.
	altered := slices.DeleteFunc(slices.Clone(c.Altered), func(a Altered) bool { return a.Rank == 1 && a.PreviousRank == 1 })
	return sentences(
		list("Entered the shortlist", c.Entered, Listed.describe),
		list("Left the shortlist", c.Left, Listed.describeFormer),
		list("Still on the shortlist", altered, Altered.describe))
}

func (l Listed) describe() string {
	return fmt.Sprintf("rank %d (%s, at %.5f,%.5f)", l.Rank, l.Road, l.Lon, l.Lat)
}

func (l Listed) describeFormer() string { return "former " + l.describe() }

func (a Altered) describe() string {
	var parts []string
	if a.Rank != a.PreviousRank {
		parts = append(parts, fmt.Sprint("was rank ", a.PreviousRank))
	}
	if a.moved() {
		parts = append(parts, a.movement())
	}
	if a.rescored() {
		parts = append(parts, "score "+a.newScore())
	}
	main, others := a.figureWords()
	return fmt.Sprintf("rank %d (%s)", a.Rank, strings.Join(slices.Concat(parts, main, others), ", "))
}

func (p PlaceShift) describe() string {
	return p.Place + " (" + strings.Join(describeShifts(p.Figures), ", ") + ")"
}

func (c Change) describeVerdicts() string {
	leads := []string{"Now ruled out", "Now passing", "Ruled out for other reasons", "Newly assessed", "No longer assessed"}
	groups := make([][]VerdictChange, len(leads))
	for _, v := range c.Verdicts {
		i := slices.Index([]bool{
			v.PreviousVerdict == Passes && v.Verdict == Fails, v.PreviousVerdict == Fails && v.Verdict == Passes,
			v.PreviousVerdict == v.Verdict, v.PreviousVerdict == NotAssessed, true,
		}, true)
		groups[i] = append(groups[i], v)
	}
	for i := range leads {
		leads[i] = list(leads[i], groups[i], VerdictChange.describe)
	}
	return sentences(leads...)
}

func (v VerdictChange) describe() string {
	var parts []string
	for _, reason := range without(v.Fails, v.PreviousFails) {
		parts = append(parts, inSentence(ReasonWords(reason)))
	}
	for _, reason := range without(v.PreviousFails, v.Fails) {
		parts = append(parts, "no longer "+inSentence(ReasonWords(reason)))
	}
	switch {
	case v.Verdict == NotAssessed:
		return v.Place
	case len(parts) == 0:
		return v.Place + " (passes)"
	}
	return v.Place + " (" + strings.Join(parts, ", ") + ")"
}

// why names the inputs that differ. It returns "" if all inputs are known and none differs.
func (c Change) why() string {
	var parts []string
	for _, kind := range []string{KeyCause, FileCause, SourceCause, VersionCause} {
		causes := slices.DeleteFunc(slices.Clone(c.Causes), func(cause Cause) bool { return cause.Kind != kind })
		for _, cause := range causes[:min(fewCauses, len(causes))] {
			parts = append(parts, cause.describe())
		}
		if len(causes) > fewCauses {
			parts = append(parts, fmt.Sprintf("run.json names %d more such %s", len(causes)-fewCauses, english.PluralWord(len(causes)-fewCauses, kind, "")))
		}
	}
	if c.CausesUnknown {
		parts = append(parts, "the folder has no record of the earlier rules and files to compare")
	}
	if len(parts) == 0 {
		return ""
	}
	return "Why: " + strings.Join(parts, "; ") + "."
}

func (c Cause) describe() string {
	const longestValue = 40
	subject := "the " + c.Kind + " " + c.Name
	if c.Kind == KeyCause {
		subject = job.KeyNoun(c.Name)
	}
	switch {
	case c.Kind == VersionCause:
		return "Outskirts went from version " + c.Before + " to " + c.Now
	case c.Kind != KeyCause && c.Before == "":
		return subject + " is new in the job"
	case c.Kind != KeyCause && c.Now == "":
		return subject + " is no longer read"
	case c.Kind != KeyCause || max(len(c.Before), len(c.Now)) > longestValue:
		return subject + " has changed"
	}
	return subject + " went from " + job.ValueWords(c.Name, c.Before) + " to " + job.ValueWords(c.Name, c.Now)
}
