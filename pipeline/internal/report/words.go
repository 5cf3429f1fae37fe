package report

import (
	"cmp"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// functions are the functions that the templates call.
var functions = template.FuncMap{
	"score":        words.GroupedScore,
	"length":       words.Length,
	"givenLength":  words.GivenLength,
	"meanHaulName": func() string { return result.MeanHaulName },
	"count":        func(n int) string { return humanize.Comma(int64(n)) },
	"minute":       func(t time.Time) string { return t.UTC().Format("2 January 2006, 15:04 UTC") },
	"degrees":      func(c result.Center) string { return fmt.Sprintf("%.5f, %.5f", c.Lat, c.Lon) },
	"dataDate":     dataDate,
	"spaced":       func(tags string) string { return strings.ReplaceAll(tags, "|", " | ") },
	"cutFlags":     words.CutFlags,
	"capital":      capital,
	"plain":        words.Printable,
	"join":         strings.Join,
	"road":         road,
	"siteName":     siteName,
	"distanceFrom": distanceFrom,
	"mountains":    mountains,
	"hasClearance": hasClearance,
	"superlative":  result.Superlative,
	"sameness":     func() string { return sameness },
	"lasting":      lasting,
	"limiter":      limiter,
	"ruleWords":    ruleWords,
	"short":        shorten,
	"unbroken":     unbroken,
}

func capital(s string) string {
	_, size := utf8.DecodeRuneInString(s)
	return strings.ToUpper(s[:size]) + s[size:]
}

// amount formats a length of road, which in a DIMACS graph has no known unit.
func amount(x float64, unit string) string {
	if unit != layer.Metres {
		return words.GroupedScore(x)
	}
	return words.GroupedLength(x)
}

func dataDate(g osmgraph.Info) string {
	if g.Date.IsZero() {
		return "Date of the data unknown"
	}
	return g.Date.UTC().Format("Data of 2 January 2006")
}

func road(c result.Center) string {
	if c.Reasons == nil {
		return fmt.Sprintf("Nodes %d to %d", c.FromNode, c.ToNode)
	}
	return cmp.Or(c.RoadName, "Unnamed road")
}

// ruleWords turns the name of a rule, such as protected_area, into plain words.
func ruleWords(name string) string { return strings.ReplaceAll(words.SiteClass(name), "_", " ") }

// siteName returns a site's name, or else its class in plain words.
func siteName(class, name string) string {
	if name == "" {
		return ruleWords(class)
	}
	return draw.SiteName(class, name)
}

// reason returns the label of a reason why a road or a place is ruled out.
func reason(rule string) string { return result.ReasonWords(rule) }

// limiter names the site that sets a score, as the object of a sentence: "a home", or "Hill School
// (school)".
func limiter(r *result.Reasons) string {
	class := ruleWords(r.SiteClass)
	switch {
	case r.SiteClass == result.DataEdge:
		return "the " + class
	case r.SiteName != "":
		return shorten(r.SiteName, 50) + " (" + class + ")"
	case slices.Contains([]string{osmgraph.HomeClass, result.PresumedHome, "school", "hospital"}, r.SiteClass):
		return "a " + class
	}
	return "a site of the rule “" + class + "”" // a user's name for it may be a plural, or take no article
}

// distanceFrom says, as the end of a sentence, how far a place lies from the site that sets its score.
func distanceFrom(r *result.Reasons) string {
	if r.HasGap() {
		return fmt.Sprintf("%s from %s: %s.", words.Length(r.RoadDistance), limiter(r), r.DescribeDistance())
	}
	return fmt.Sprintf("%s from %s.", r.DescribeDistance(), limiter(r))
}

// clearanceSentence gives a center's clearance, or returns "" if it has none.
func clearanceSentence(g *osmgraph.Info, c result.Center) string {
	from := "it"
	if c.Clearance() == "" {
		return ""
	} else if g.PlotArea > 0 {
		from = "its plot"
	}
	return " Its clearance, the straight distance from " + from + " to the nearest site, is " + c.Clearance() + "."
}

var figureAndUnit = regexp.MustCompile(`(\d) (k?m|min|ha|t)\b`)

// unbroken keeps each figure on one line with its unit.
func unbroken(text string) string { return figureAndUnit.ReplaceAllString(text, "$1\u00a0$2") }

func shorten(s string, width int) string {
	return draw.TextColumns.Truncate(words.Printable(s), width, "…")
}
