// Package report shows results as maps and tables, in report.html and each region's map.svg.
//
// Draw runs once for each result, and stores the map at three levels of detail. Write runs every
// time: it picks the level that the job's size allows, and projects no road.
package report

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strconv"
	"sync"

	"outskirts/internal/work"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

var (
	//go:embed assets/*.html
	assets embed.FS
	//go:embed assets/map.css
	mapStyle string
	//go:embed assets/page.css
	pageStyle string
	//go:embed assets/card.css
	cardStyle string
	//go:embed assets/comparison.css
	comparisonStyle string
	//go:embed assets/answer.css
	answerStyle string
	//go:embed assets/map.js
	mapScript string
	//go:embed assets/roads.js
	roadScript string
	//go:embed assets/page.js
	pageScript string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(functions).ParseFS(assets, "assets/*.html"))
})

// A page is the report in the form that page.html needs. Policy is its Content-Security-Policy, which forbids every
// network request, and every script and style except the page's own.
type page struct {
	*result.Run
	Policy   string
	Style    template.CSS
	Script   template.JS
	Sections []*section
	Locator  *mapView
	result.Tally
	// HasHaul says that the haul of some region was measured.
	HasHaul bool
	// Unheld has the given places that lie in no region, or is nil.
	Unheld *givenTable
	// comparisons has a comparison for each section, or is nil for a run without scenarios.
	comparisons []*comparison
	out         io.Writer
}

// A section is one region's part of the page.
type section struct {
	result.Region
	ID string
	// drawing is nil if the region has no map that can be read.
	drawing *draw.Map
	// Given is nil if the region holds no given place.
	Given *givenTable
	// CardCount is the number of its centers that get a card.
	CardCount int
	// Comparison is nil in a run without scenarios.
	Comparison *comparison
	run        *result.Run
	level      int
	page       io.Writer
	open       draw.Opener
}

// Write makes report.html. open returns a file that Draw made for run.Regions[i], and is called only
// for regions with an answer. A region whose files cannot be read is shown without its map.
func Write(w io.Writer, run *result.Run, open func(i int, name string) ([]byte, error)) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	style, script := mapStyle+pageStyle+cardStyle+comparisonStyle+answerStyle+draw.LabelStyle(), mapScript+roadScript+pageScript
	p := page{Run: run, out: buffered, Style: template.CSS(style), Script: template.JS(script), Policy: fmt.Sprintf(
		"default-src 'none'; style-src '%s'; script-src '%s'; base-uri 'none'; form-action 'none'", digest(style), digest(script))}
	p.Tally, p.comparisons = run.Tally(), comparisons(run)
	for i, r := range run.Regions {
		s := &section{Region: r, run: run, page: buffered, ID: "region-" + strconv.Itoa(i+1), open: func(name string) ([]byte, error) { return open(i, name) }}
		if r.Answer != nil {
			p.HasHaul = p.HasHaul || r.Graph.Demand != nil
			s.drawing, _ = draw.Read(r.Answer, s.open) // the page says that the map could not be read
		}
		if p.comparisons != nil {
			s.Comparison = p.comparisons[i]
		}
		p.Sections = append(p.Sections, s)
	}
	chooseLevel(p.Sections)
	countCards(p.Sections)
	places, _ := result.Distinct(run.Assessed)
	p.Unheld, p.Locator = divideGiven(run, p.Sections), locator(p.Sections, places)
	if err := templates().ExecuteTemplate(buffered, "page", p); err != nil {
		return err
	}
	return buffered.Flush()
}

// WriteSections writes the regions' sections straight to the page.
func (p page) WriteSections() (string, error) {
	return "", work.Join(p.out, len(p.Sections), func(i int, part *bytes.Buffer) error {
		s := *p.Sections[i]
		s.page = part
		return templates().ExecuteTemplate(part, "region", &s)
	})
}

func digest(s string) string {
	sum := sha256.Sum256([]byte(s))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// chooseLevel gives all maps the finest level of detail at which they together fit that level's budget of
// bytes.
func chooseLevel(sections []*section) {
	for i, l := range draw.Levels {
		total := 0
		for _, s := range sections {
			if s.level = i; s.drawing != nil {
				total += s.drawing.Details[i].Bytes
				for _, c := range s.drawing.Catchments {
					total += len(c.Dots) + len(c.Spokes)
				}
			}
		}
		if total <= l.Budget {
			return
		}
	}
}

// Map reads the region's map, or returns nil. Only a few maps are in memory at a time.
func (r *section) Map() *mapView {
	g := r.ground(r.level, r.ID)
	if g == nil {
		return nil
	}
	return newMapView(r.Answer, r.drawing, g, r.level, r.Given)
}

// ground reads the layers of the region's map, or returns nil. id is the prefix for any element ids that they need.
func (r *section) ground(level int, id string) *ground {
	if r.drawing == nil {
		return nil
	}
	g, err := r.drawing.Ground(level, r.open)
	if err != nil {
		return nil
	}
	return &ground{Ground: g, id: id, shore: r.drawing.Shore, page: r.page}
}

// Near describes where the center of a rank lies relative to a settlement, or returns "".
func (r *section) Near(rank int) string {
	if r.drawing == nil || rank < 1 || rank > len(r.drawing.Centers) {
		return ""
	}
	return shorten(r.drawing.Centers[rank-1].Near, 70)
}

// A share is a line of the table of what became of the region's roads.
type share struct {
	Label, Length, Percent, Bar string
	Candidate                   bool
}

// Shares lists the candidate road, and then what each rule removed.
func (r *section) Shares() []share {
	total, longest := r.Candidates, r.Candidates
	for _, removal := range r.Removed {
		total, longest = total+removal.Length, max(longest, removal.Length)
	}
	if total <= 0 {
		return nil
	}
	line := func(name string, length float64) share {
		s := share{Label: name, Length: amount(length, r.Kind().Unit), Percent: fmt.Sprintf("%.0f%%", 100*length/total), Bar: percent(length / longest)}
		if length > 0 && length < total/100 {
			s.Percent = "<1%"
		}
		return s
	}
	shares := []share{line("Left as candidates", r.Candidates)}
	shares[0].Candidate = true
	for _, removal := range r.Removed {
		shares = append(shares, line(reason(removal.Rule), removal.Length))
	}
	return shares
}
