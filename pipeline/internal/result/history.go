package result

import (
	"slices"
	"strconv"
	"time"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// First is the kind of the row with which a region's history begins.
const First = "first"

// An Event is a row of history.csv. Its fields are text, so that a later run writes earlier rows back unchanged.
type Event struct {
	Date, Region, RegionID, Kind, Material, Status, Description, Why string
	// Centers is the number of the region's centers, and the other five fields describe the first center. All are ""
	// for a region without a current result.
	Centers, Score, Clearance, MeanHaul, Lon, Lat string
}

// HistoryAfter returns the earlier events followed by those of this run. A region that has no row yet gets one even if
// it has not changed.
func (run *Run) HistoryAfter(earlier []Event) []Event {
	events := slices.Clone(earlier)
	for _, c := range run.Changes {
		e := run.event(c.Name, c.ID, c.Kind, c.Material)
		e.Description, e.Why = run.describe(c), c.why()
		events = append(events, e)
	}
	last := map[string]Event{}
	for _, e := range events {
		last["id "+e.RegionID], last["name "+e.Region] = e, e
	}
	for _, r := range run.Regions {
		was, known := last["name "+r.Name]
		if !known {
			was, known = last["id "+r.ID]
		}
		e := run.event(r.Name, r.ID, First, false)
		// If the previous run's run.json is missing, only the region's last row can show that the result has changed.
		differs := was.Status != e.Status || was.Centers != e.Centers || was.Score != e.Score || was.Lon != e.Lon || was.Lat != e.Lat
		if r.Current() && (!known || run.Previous.IsZero() && differs) {
			e.Description = "The first result on record."
			events = append(events, e)
		}
	}
	return events
}

func (run *Run) event(name, id, kind string, material bool) Event {
	e := Event{Date: run.Started.Format(time.RFC3339), Region: name, RegionID: id, Kind: kind, Material: strconv.FormatBool(material)}
	i := slices.IndexFunc(run.Regions, func(r Region) bool { return r.ID == id })
	if i < 0 || kind == Dropped {
		return e
	}
	r := &run.Regions[i]
	if e.Status = r.Status; !r.Current() {
		return e
	}
	if e.Centers = strconv.Itoa(len(r.Centers)); len(r.Centers) == 0 {
		return e
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	c := &r.Centers[0]
	e.Score, e.Lon, e.Lat = number(c.Score), number(c.Lon), number(c.Lat)
	for cell, name := range map[*string]string{&e.Clearance: measure.Clearance.Name, &e.MeanHaul: MeanHaulName} {
		if v := c.Measure(name); v.State == layer.Set {
			*cell = number(v.Real)
		}
	}
	return e
}

// fewEvents is the number of rows that the report shows.
const fewEvents = 10

// RecentHistory returns the last few events, the latest first.
func (run *Run) RecentHistory() []Event {
	recent := slices.Clone(run.History[max(0, len(run.History)-fewEvents):])
	slices.Reverse(recent)
	return recent
}

// Day returns the date without its time.
func (e Event) Day() string { return e.Date[:min(len(e.Date), len(time.DateOnly))] }
