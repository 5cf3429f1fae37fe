package run

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// mostLost is the largest share of its sites, or of its road, that a region may lose from one graph to the next.
const mostLost = 0.25

// RefuseLosses fails each region whose new graph seems to come from bad data, unless the run is forced. It
// compares that graph with the one in the output folder. A region that fails keeps its old graph, so it
// fails again until the data is mended or accepted. The refused graph is not stored, so a forced run on
// stored graphs cannot accept it.
func (p *Planner) RefuseLosses(ctx context.Context, plan *Plan) error {
	return work.Each(ctx, len(plan.Regions), p.Env.Jobs, func(i int) error {
		r := &plan.Regions[i]
		if p.Force || r.Graph == nil || r.Previous.Graph.Sum == "" || r.Previous.Graph.Sum == r.Graph.Sum {
			return nil
		}
		if losses := p.losses(plan, r); len(losses) > 0 {
			r.IngestError = fmt.Sprintf("%s: since the last good run, %s; check the data, or run the job with --force to accept it",
				r.Graph.Info.Source, strings.Join(losses, ", and "))
			r.Graph, r.ResultKey = nil, ""
		}
		return nil
	})
}

// losses describes what a region's new graph has lost since the previous one. It leaves out any loss that a change in
// the job's rules could explain.
func (p *Planner) losses(plan *Plan, r *Region) (losses []string) {
	before, known := countedInfo(p.subfolder(r.Previous.Folder))
	now, _ := countedInfo(r.Graph.Dir)
	if !known {
		return nil
	}
	var sameRoads, sameSites bool
	if was, is := plan.Provenances[r.Previous.Graph.Provenance], plan.Provenances[r.Graph.Provenance]; was != nil && is != nil {
		sameRoads, sameSites = is.Comparable(was)
	} else { // without provenances, the entry and the graphs still show most changes of the rules
		sameRoads = p.keepsEntry(plan, r.Previous.Name)
		sameSites = sameRoads && slices.Equal(siteRules(before), siteRules(now))
	}
	lost := func(what string, before, now float64, say func(float64) string) {
		if now < (1-mostLost)*before {
			losses = append(losses, fmt.Sprintf("the region has lost %s of its %s (from %s to %s)", words.Percent(1-now/before), what, say(before), say(now)))
		}
	}
	if sameSites {
		lost("sites", float64(before.Counts.MappedSites), float64(now.Counts.MappedSites), func(n float64) string { return humanize.Comma(int64(n)) })
	}
	if !sameRoads {
		return losses
	}
	length := words.Length
	if !now.OSM {
		length = words.Score
	}
	lost("road", before.Counts.Road, now.Counts.Road, length)
	return append(losses, olderData(before, now)...)
}

// olderData describes each file of a source whose data is older than in the previous run. Files are matched by name, so
// an added file is compared with nothing. If the number of files is unchanged, the date of the whole source is compared
// too, which catches a file that replaced another under a new name.
func olderData(before, now osmgraph.Info) (losses []string) {
	compare := func(what string, was, is time.Time) {
		if !is.IsZero() && is.Before(was) {
			losses = append(losses, fmt.Sprintf("%s has become older (from %s to %s)", what, was.UTC().Format(time.RFC3339), is.UTC().Format(time.RFC3339)))
		}
	}
	had := slices.Clone(before.Files)
	if had == nil {
		had = []osmgraph.SourceFile{{Name: before.Source, Date: before.Date}}
	}
	for _, f := range now.Files {
		if i := slices.IndexFunc(had, func(old osmgraph.SourceFile) bool { return old.Name == f.Name }); i >= 0 {
			compare("the data of "+f.Name, had[i].Date, f.Date)
			had = slices.Delete(had, i, i+1)
		}
	}
	if len(losses) == 0 && len(now.Files) == len(before.Files) {
		compare("the data", before.Date, now.Date)
	}
	return losses
}

// countedInfo returns the Info of the graph in a folder, including the counts of the region's own road and sites. If
// the graph is damaged, it takes the Info from the result in the same folder.
func countedInfo(dir string) (info osmgraph.Info, known bool) {
	if info, err := store.ReadInfo(dir); err == nil && info.Counts.Road > 0 {
		return info, true
	}
	if g, err := store.Read(dir); err == nil { // Read works out the counts if they were not stored
		return g.Info, true
	}
	if stored, err := task.ReadResult(dir); err == nil {
		return stored.Answer.Graph, true
	}
	return info, false
}

// keepsEntry reports whether the entry that gave a region is in the plan unchanged.
func (p *Planner) keepsEntry(plan *Plan, name string) bool {
	return slices.ContainsFunc(plan.Entries, func(e manifestEntry) bool {
		return slices.ContainsFunc(p.Old.entry(e.ID).Members, func(m Member) bool { return m.Name == name })
	})
}

// siteRules lists what each of a graph's rules for mapped sites selects.
func siteRules(info osmgraph.Info) (selects []string) {
	for _, rule := range info.Rules {
		if rule.Sensitivity > 0 && rule.Name != result.PresumedHome {
			selects = append(selects, rule.Selects)
		}
	}
	return selects
}
