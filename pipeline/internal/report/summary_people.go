package report

import (
	"fmt"
	"slices"
	"strings"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/result"
)

// people writes a table for each region, with the rings of its centers, its plan and its existing facilities. It writes
// nothing for a large job.
func (p *summaryPage) people(regions []result.Region) {
	var tables summaryPage
	var notes []string
	count := 0
	for _, r := range regions {
		if r.Answer == nil {
			continue
		}
		s := &section{Region: r}
		var places []string
		var all []*peopleTable
		add := func(place string, figures []measure.Figure) {
			if t := newPeopleTable(&r.Graph, figures); t != nil {
				places, all = append(places, place), append(all, t)
			}
		}
		for _, c := range r.Centers {
			add(fmt.Sprint(capital(s.Noun()), " ", c.Rank), c.Measures)
		}
		if s.Planned() {
			if len(r.Centers) > 1 {
				add("Together, with none counted twice", r.Plan.Totals)
			}
			for _, l := range s.Loads()[len(r.Centers):] {
				add(text(l.Title)+" (existing)", l.Place.Measures)
			}
		}
		if count += len(all); all == nil {
			continue
		}
		tables.rings(r, places, all)
		notes = append(notes, s.Counting())
		for _, t := range all {
			notes = append(notes, t.Incomplete)
		}
	}
	if count > 0 && count <= mostRanked {
		slices.Sort(notes)
		fmt.Fprintf(p, "\n## Who lives near\n%s\n%s\n", &tables, strings.TrimSpace(strings.Join(slices.Compact(notes), " ")))
	}
}

// rings writes one region's table. A group's heading has its share of the whole region.
func (p *summaryPage) rings(r result.Region, places []string, tables []*peopleTable) {
	headings, rings := []string{text(r.Name)}, len(r.Graph.Rings.Within)
	if r.Stale {
		headings[0] += " (stale)"
	}
	for _, within := range tables[0].Headings[:rings] {
		for _, row := range tables[0].Rows {
			heading := text(row.Label) + " " + strings.ToLower(within)
			if len(row.Cells) > rings && row.Cells[rings].Share != "" {
				heading += " (region: " + row.Cells[rings].Share + ")"
			}
			headings = append(headings, heading)
		}
	}
	p.WriteString("\n")
	p.row(headings)
	p.WriteString("|---|" + strings.Repeat("--:|", len(headings)-1) + "\n")
	for i, t := range tables {
		cells := []string{places[i]}
		for k := range rings {
			for _, row := range t.Rows {
				switch c := row.Cells[k]; {
				case c.Incomplete:
					cells = append(cells, c.Count+" (incomplete)")
				case c.Share != "":
					cells = append(cells, c.Share)
				default:
					cells = append(cells, c.Count)
				}
			}
		}
		p.row(cells)
	}
}
