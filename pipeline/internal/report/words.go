package report

import (
	"cmp"
	"fmt"
	"html/template"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/mattn/go-runewidth"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/result"
)

// functions are the functions that the templates call.
var functions = template.FuncMap{
	"score":    func(x result.Real) string { return words.GroupedScore(float64(x)) },
	"metres":   func(x result.Real) string { return words.Length(float64(x)) },
	"length":   words.Length,
	"count":    func(n int) string { return humanize.Comma(int64(n)) },
	"minute":   func(t time.Time) string { return t.UTC().Format("2 January 2006, 15:04 UTC") },
	"degrees":  func(c result.Center) string { return fmt.Sprintf("%.5f, %.5f", c.Lat, c.Lon) },
	"credit":   func() string { return osmgraph.Credit },
	"dataDate": dataDate,
	"osmLink":  osmLink,
	"spaced":   func(tags string) string { return strings.ReplaceAll(tags, "|", " | ") },
	"plain":    words.Printable,
	"join":     strings.Join,
	"road":     road,
	"siteName": siteName,
}

// amount words a length of road, which in a DIMACS graph has no known unit.
func amount(x float64, osm bool) string {
	if !osm {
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

func osmLink(c result.Center) string {
	return fmt.Sprintf("https://www.openstreetmap.org/?mlat=%.6f&mlon=%.6f#map=15/%.6f/%.6f", c.Lat, c.Lon, c.Lat, c.Lon)
}

func road(c result.Center) string {
	if c.Reasons != nil {
		return cmp.Or(c.RoadName, "Unnamed road")
	}
	if c.Position != nil {
		return "Nodes " + strconv.FormatInt(c.FromNode, 10) + " to " + strconv.FormatInt(c.ToNode, 10)
	}
	return ""
}

func siteName(class, name string) string {
	if class == dataEdge {
		return "edge of the data"
	}
	return cmp.Or(name, class)
}

// columns measures text alike in every locale.
var columns = &runewidth.Condition{StrictEmojiNeutral: true}

func shorten(s string, width int) string { return columns.Truncate(words.Printable(s), width, "…") }
