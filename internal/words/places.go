package words

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// SiteClass returns the class of a site in plain words. Only the two classes of assumed sites change.
func SiteClass(class string) string {
	switch class {
	case "data_edge":
		return "edge of the data"
	case "presumed_home":
		return "presumed home"
	}
	return class
}

// Place returns the name of an assessed place. A place without a name is called by its position in the input.
func Place(name string, index int) string {
	if name == "" {
		return fmt.Sprintf("place %d", index+1)
	}
	return name
}

// Percentile formats a percentile. It rounds down, so that only a place that beats all the candidates has
// 100.
func Percentile(x float64) string { return fmt.Sprintf("%.0f", math.Floor(x+1e-6)) }

// A Verdict holds the facts about one assessed place that [Verdicts] needs in order to count it.
type Verdict struct{ Repeats, Stale, Passes, LandUnchecked bool }

// Verdicts counts assessed places.
type Verdicts struct{ current, passing, unchecked, stale, repeats int }

// Add counts one row.
func (v *Verdicts) Add(row Verdict) {
	switch {
	case row.Repeats:
		v.repeats++
	case row.Stale:
		v.stale++
	default:
		if v.current++; row.Passes {
			if v.passing++; row.LandUnchecked {
				v.unchecked++
			}
		}
	}
}

// Describe says how many places pass, and what that count leaves out.
func (v Verdicts) Describe(regionFailed bool) string {
	var sentences []string
	say := func(n int, one, many string) {
		if n > 0 {
			sentences = append(sentences, strings.Replace(english.PluralWord(n, one, many), "#", humanize.Comma(int64(n)), 1))
		}
	}
	if v.current > 0 {
		sentences = append(sentences, fmt.Sprintf("%s of %s %s %s every rule.", humanize.Comma(int64(v.passing)), humanize.Comma(int64(v.current)),
			english.PluralWord(v.current, "place", ""), english.PluralWord(cmp.Or(v.passing, v.current), "passes", "pass")))
	}
	say(v.unchecked, "The land of # passing place was not checked, since it is a point or a line; give its outline.",
		"The land of # passing places was not checked, since they are points or lines; give their outlines.")
	say(v.stale, "# place has only a stale verdict from an earlier run, and is not counted.",
		"# places have only stale verdicts from an earlier run, and are not counted.")
	say(v.repeats, "# row repeats the name and position of another, and is shown only in the files.",
		"# rows repeat the name and position of another, and are shown only in the files.")
	if regionFailed {
		sentences = append(sentences, "A region has failed, so some places may be missing, or lack their region.")
	}
	return strings.Join(sentences, " ")
}

// Land describes the free land of an assessed place, and the place's own buildings. The area free is NaN or +Inf if it
// was not measured. The result is "" if there is nothing to say.
func Land(free float64, unchecked bool, ownBuildings int) string {
	var parts []string
	if unchecked {
		parts = append(parts, "not checked")
	} else if free < math.Inf(1) {
		parts = append(parts, Area(free))
	}
	if ownBuildings > 0 {
		parts = append(parts, english.Plural(ownBuildings, "own building", "")+" set aside")
	}
	return strings.Join(parts, "; ")
}

// LeftOut formats 1 − share as a percentage. The result is "" if that would round to 0%.
func LeftOut(share float64) string {
	if share > 0.995 {
		return ""
	}
	return Percent(1 - share)
}
