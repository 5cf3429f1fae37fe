package words

import (
	"cmp"
	"fmt"
	"math"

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

// Place is the name of an assessed place, or if it has none, its position in the input.
func Place(name string, index int) string {
	if name == "" {
		return fmt.Sprintf("place %d", index+1)
	}
	return name
}

// Percentile formats a percentile. It rounds down, so that only a place that beats all the candidates has
// 100.
func Percentile(x float64) string { return fmt.Sprintf("%.0f", math.Floor(x+1e-6)) }

// Passing returns a sentence that says how many assessed places pass. It adds a warning if some region has
// failed.
func Passing(passing, all int, regionFailed bool) string {
	text := fmt.Sprintf("%s of %s %s %s every rule.", humanize.Comma(int64(passing)), humanize.Comma(int64(all)),
		english.PluralWord(all, "place", ""), english.PluralWord(cmp.Or(passing, all), "passes", "pass"))
	if regionFailed {
		text += " A region has failed, so some places may be missing, or lack their region."
	}
	return text
}
