// Package report shows results as maps and tables, in report.html and each region's map.svg.
//
// Draw runs once for each result, and stores the map at three levels of detail. Write runs every
// time: it picks the level that the job's size allows, and projects no road.
package report

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"strconv"
	"sync"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/result"
)

var (
	//go:embed assets/*.html
	assets embed.FS
	//go:embed assets/map.css
	mapStyle string
	//go:embed assets/page.css
	pageStyle string
	//go:embed assets/page.js
	script string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(functions).ParseFS(assets, "assets/*.html"))
})

// A page is the report as page.html takes it.
type page struct {
	*result.Run
	Policy                      string
	Style                       template.CSS
	Script                      template.JS
	Sections                    []*section
	Locator                     *mapView
	Solved, NoCandidate, Failed int
	// HasHaul says that the haul of some region was measured.
	HasHaul bool
}

// A section is one region's part of the page.
type section struct {
	result.Region
	ID string
	// drawing is nil if the region has none that can be read.
	drawing *drawing
	level   int
	page    io.Writer
	open    func(name string) ([]byte, error)
}

// Write makes report.html. open returns a file that Draw made for run.Regions[i], and is called only
// for regions with an answer. A region whose files cannot be read is shown without its map.
func Write(w io.Writer, run *result.Run, open func(i int, name string) ([]byte, error)) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	style := mapStyle + pageStyle
	p := page{Run: run, Style: template.CSS(style), Script: template.JS(script), Policy: fmt.Sprintf(
		"default-src 'none'; style-src '%s'; script-src '%s'; base-uri 'none'; form-action 'none'", digest(style), digest(script))}
	p.Solved, p.NoCandidate, p.Failed = run.Count(result.Solved), run.Count(result.NoCandidate), run.Count(result.Failed)
	for i, r := range run.Regions {
		s := &section{Region: r, page: buffered, ID: "region-" + strconv.Itoa(i+1), open: func(name string) ([]byte, error) { return open(i, name) }}
		if r.Answer != nil {
			p.HasHaul = p.HasHaul || r.Graph.Demand != nil
			if index, err := s.open(indexFile); err != nil || json.Unmarshal(index, &s.drawing) != nil {
				s.drawing = nil
			}
		}
		p.Sections = append(p.Sections, s)
	}
	chooseLevel(p.Sections)
	p.Locator = locator(p.Sections)
	if err := templates().ExecuteTemplate(buffered, "page", p); err != nil {
		return err
	}
	return buffered.Flush()
}

func digest(s string) string {
	sum := sha256.Sum256([]byte(s))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// chooseLevel gives the maps the finest level at which they all fit its budget.
func chooseLevel(sections []*section) {
	for i, l := range levels {
		total := 0
		for _, s := range sections {
			if s.level = i; s.drawing != nil {
				total += s.drawing.Details[i].Bytes
			}
		}
		if total <= l.budget {
			return
		}
	}
}

// Map reads the region's map, or returns nil. Only one map is in memory at a time.
func (r *section) Map() *mapView {
	if r.drawing == nil {
		return nil
	}
	file, err := r.open(levels[r.level].file)
	if err != nil {
		return nil
	}
	v, _ := r.drawing.view(r.Answer, r.level, file, r.page)
	return v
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
	line := func(label string, length float64) share {
		s := share{Label: label, Length: amount(length, r.Kind().Unit), Percent: fmt.Sprintf("%.0f%%", 100*length/total), Bar: percent(length / longest)}
		if length > 0 && length < total/100 {
			s.Percent = "<1%"
		}
		return s
	}
	shares := []share{line("Left as candidates", r.Candidates)}
	shares[0].Candidate = true
	for _, removal := range r.Removed {
		shares = append(shares, line(osmgraph.Reason(removal.Rule), removal.Length))
	}
	return shares
}
