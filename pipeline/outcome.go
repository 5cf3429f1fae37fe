package pipeline

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/plan"
	"outskirts/pipeline/internal/publish"
	"outskirts/pipeline/internal/result"
)

// outcomes describes the regions that a run worked on, for its caller.
func outcomes(planned plan.Plan, receipt publish.Receipt, output string) []Region {
	holder := map[string]string{}
	for _, rec := range receipt.Regions {
		if len(rec.Files) > 0 {
			holder[rec.Folder] = rec.Name
		}
	}
	var all []Region
	for _, r := range planned.Regions {
		if r.Skipped {
			continue
		}
		o := Region{Name: r.Name, Status: Status(r.Status()), Error: r.Failure(), Warnings: r.Warnings(), Reused: r.Reused()}
		if holder[r.Folder] == r.Name {
			o.Folder = filepath.Join(output, r.Folder)
		}
		if r.Graph != nil {
			counts := r.Graph.Info.Counts
			o.Vertices, o.Edges, o.Sites = counts.Vertices, counts.Edges, counts.Sites
		}
		if r.Result != nil {
			o.Centers = centersOf(r.Result)
		}
		all = append(all, o)
	}
	return all
}

func centersOf(r *plan.Result) []Center {
	var centers []Center
	for _, c := range r.Answer.Centers {
		center := Center{Lon: c.Lon, Lat: c.Lat, Score: c.Score, Algorithm: c.Algorithm, measures: measuresOf(c)}
		if c.Reasons != nil {
			center.Road, center.Site = cmp.Or(c.RoadName, c.Highway), c.SiteClass
		}
		centers = append(centers, center)
	}
	return centers
}

// measuresOf returns the JSON of a center's measures, or "" if it has none. Flags are no measures.
func measuresOf(c result.Center) string {
	var measures []Measure
	headlines := result.Headlines([]result.Center{c})
	for _, column := range c.Columns() {
		i := slices.IndexFunc(c.Measures, func(m osmgraph.Measure) bool { return m.Name == column.Name })
		if i >= 0 && column.Type == layer.Real && !math.IsInf(c.Measures[i].Value, 0) {
			measures = append(measures, Measure{
				Name: column.Name, Value: c.Measures[i].Value, Label: column.Label, Text: c.Cell(column.Field),
				Headline: slices.Contains(headlines, column.Field),
			})
		}
	}
	if text, err := json.Marshal(measures); err == nil && len(measures) > 0 {
		return string(text)
	}
	return ""
}

// announce names the regions whose results a run has deleted, or marked as stale though they did not fail.
func announce(receipt publish.Receipt, output string, progress Progress) {
	var deleted, stale []string
	for _, rec := range receipt.Deleted {
		deleted = append(deleted, fmt.Sprintf("%s (%s)", rec.Name, filepath.Join(output, rec.Folder)))
	}
	for _, rec := range receipt.Stale {
		if rec.Failure() == "" {
			stale = append(stale, rec.Name)
		}
	}
	if len(deleted) > 0 {
		warner(progress)("deleted, as no longer in the job: " + strings.Join(deleted, ", "))
	}
	if len(stale) > 0 {
		progress.Note("marked as stale until they are solved again: " + strings.Join(stale, ", "))
	}
}
