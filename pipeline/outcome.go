package pipeline

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/run"
	"outskirts/pipeline/internal/task"
)

// outcomes describes the regions that a run worked on, for its caller.
func outcomes(planned run.Plan, receipt run.Receipt, output string) []Region {
	holder := map[string]string{}
	for _, rec := range receipt.Regions {
		if len(rec.Files) > 0 {
			holder[rec.Folder] = rec.Name
		}
	}
	var all []Region
	index := map[string]int{} // by ID, since regions may share a name
	for _, r := range planned.Regions {
		if r.Skipped {
			continue
		}
		o := Region{Name: r.Name, Status: Status(r.Status()), Error: r.Failure(), Warnings: words.Texts(r.Warnings()), Notices: r.Warnings(), Reused: r.Reused()}
		if holder[r.Folder] == r.Name {
			o.Folder = filepath.Join(output, r.Folder)
		}
		if r.Graph != nil {
			counts := r.Graph.Info.Counts
			o.Vertices, o.Edges, o.Sites = counts.Vertices, counts.Edges, counts.Sites
		}
		if r.Result != nil {
			o.Centers, o.RankedBy = centersOf(r.Result.Answer.Centers), r.Result.Answer.RankedBy().Name
			if a := r.Result.Answer; a.Plan != nil {
				o.Plan = &Plan{Summary: strings.TrimSpace(a.DescribePlan() + " " + a.DescribeProof()), Gap: a.Plan.Gap, Optimal: a.Plan.Optimal}
			}
		}
		addScenarios(&o, &planned, r)
		index[r.ID], all = len(all), append(all, o)
	}
	if receipt.Run != nil {
		addAssessed(all, index, receipt.Run.Assessed)
		markMaterial(all, index, receipt.Run.Changes)
	}
	return all
}

func centersOf(found []result.Center) []Center {
	var centers []Center
	for _, c := range found {
		center := Center{Lon: c.Lon, Lat: c.Lat, Score: c.Score, Algorithm: c.Algorithm, Measures: measuresOf(c.Measures)}
		if c.Reasons != nil {
			center.Road, center.Site = cmp.Or(c.RoadName, c.Highway), c.SiteClass
		}
		centers = append(centers, center)
	}
	return centers
}

// measuresOf leaves out the flags, and the measures that have no value.
func measuresOf(all []measure.Figure) (measures []Measure) {
	headlines := result.AddHeadlines(nil, all)
	for i, m := range all {
		if f, v := result.MeasureField(m.Field), result.MeasureValue(m); f.Type == layer.Real && v.State == layer.Set {
			headline := slices.ContainsFunc(headlines, func(h layer.Field) bool { return h.Label == f.Label })
			measures = append(measures, Measure{Name: f.Name, Value: m.Value, Label: f.Label, Text: result.FigureWords(all, i), Headline: headline})
		}
	}
	return measures
}

// announce names the files that a run has moved aside, and the regions whose results it has deleted or left stale.
func announce(receipt run.Receipt, output string, env task.Env) {
	for _, a := range receipt.Asides {
		why := "was changed after Outskirts wrote it"
		if a.Unknown {
			why = "has no checksum that would show whether it was changed"
		}
		env.Warn(fmt.Sprintf("%s %s, so it is kept as %s", filepath.Join(output, a.From), why, filepath.Join(output, a.To)))
	}
	var deleted, stale, kept []string
	for _, rec := range receipt.Regions {
		if rec.Failure() != "" && rec.Result.Sum != "" && !rec.Retired {
			kept = append(kept, rec.Name)
		}
	}
	for _, rec := range receipt.Deleted {
		deleted = append(deleted, fmt.Sprintf("%s (%s)", rec.Name, filepath.Join(output, rec.Folder)))
	}
	for _, rec := range receipt.Stale {
		if rec.Failure() == "" {
			stale = append(stale, rec.Name)
		}
	}
	if len(deleted) > 0 {
		env.Warn("deleted, as no longer in the job: " + strings.Join(deleted, ", "))
	}
	if len(kept) > 0 {
		env.Note("failed, and keeping their last results, marked as stale: " + words.Names(kept))
	}
	if len(stale) > 0 {
		env.Note("marked as stale until they are solved again: " + strings.Join(stale, ", "))
	}
}
