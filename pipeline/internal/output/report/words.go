package report

import (
	"cmp"
	"fmt"
	"html/template"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/mattn/go-runewidth"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/result"
)

// functions are the functions that the templates call.
var functions = template.FuncMap{
	"score":     words.GroupedScore,
	"length":    words.Length,
	"area":      words.Area,
	"haul":      haul,
	"count":     func(n int) string { return humanize.Comma(int64(n)) },
	"minute":    func(t time.Time) string { return t.UTC().Format("2 January 2006, 15:04 UTC") },
	"degrees":   func(c result.Center) string { return fmt.Sprintf("%.5f, %.5f", c.Lat, c.Lon) },
	"dataDate":  dataDate,
	"headlines": result.Headlines,
	"spaced":    func(tags string) string { return strings.ReplaceAll(tags, "|", " | ") },
	"plain":     words.Printable,
	"join":      strings.Join,
	"road":      road,
	"siteName":  siteName,
}

// amount words a length of road, which in a DIMACS graph has no known unit.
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

func siteName(class, name string) string {
	if class == result.DataEdge {
		name = ""
	}
	return cmp.Or(name, result.ClassWords(class))
}

// haul words a center's mean haul, or returns "" if it has none.
func haul(c result.Center) string {
	if metres, ok := c.MeanHaul(); ok {
		return words.Length(metres)
	}
	return ""
}

// columns measures text alike in every locale.
var columns = &runewidth.Condition{StrictEmojiNeutral: true}

func shorten(s string, width int) string { return columns.Truncate(words.Printable(s), width, "…") }
