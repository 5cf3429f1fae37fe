package task

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// homesDropped warns of a job that may have lost its homes by mistake.
var homesDropped = words.Warnf("homes_dropped", "the default homes are dropped, since a list of sites or --sites replaces every site rule").
	With("to keep them, add your own sites by name, as in sites: {well: {file: wells.csv}} or --set sites.well.file=wells.csv")

// loadRules returns a copy of a job's rules, with the content of their files where they lack it.
func loadRules(ctx context.Context, given job.Rules) (_ *rule.Set, warnings []words.Warning, err error) {
	if given.HomesDropped {
		warnings = append(warnings, homesDropped)
	}
	rules := given.Set
	rules.Sites, rules.Exclude = slices.Clone(rules.Sites), slices.Clone(rules.Exclude)
	var raised []words.Warning
	for _, list := range [][]rule.Rule{rules.Sites, rules.Exclude} {
		for i := range list {
			if raised, err = loadRule(ctx, &list[i]); err != nil {
				return nil, nil, err
			}
			warnings = append(warnings, raised...)
		}
	}
	if rules.Facilities != nil && rules.Facilities.Existing.File != "" && rules.Facilities.Places == nil {
		rules.Facilities = new(*rules.Facilities)
		if raised, err = loadExisting(ctx, rules.Facilities); err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, raised...)
	}
	if rules.People != nil && rules.People.From.File != "" && rules.People.Residents == nil {
		rules.People = new(*rules.People)
		if raised, err = loadPeople(ctx, rules.People); err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, raised...)
	}
	if rules.Haul == nil || rules.Haul.From.File == "" || rules.Haul.Demand != nil {
		return &rules, warnings, nil
	}
	rules.Haul = new(*rules.Haul)
	raised, err = loadDemand(ctx, rules.Haul)
	return &rules, append(warnings, raised...), err
}

func loadRule(ctx context.Context, r *rule.Rule) ([]words.Warning, error) {
	most := cmp.Or(r.MaxSetback, math.Inf(1))
	if r.Setback = min(r.Setback, most); r.File == "" || r.Features != nil {
		return nil, nil
	}
	features, warnings, err := input.ReadFeatures(ctx, gdal.Input(r.UserFile))
	if err != nil {
		return nil, err
	}
	shapes := 0
	for i, f := range features {
		if shapes += partsOf(f.Geometry); f.Setback != nil {
			features[i].Setback = new(min(*f.Setback, most))
		}
	}
	r.Features = features
	return warningsOf(r.UserFile, warnings), checkRoomFor(ctx, shapes, r.UserFile)
}

func loadDemand(ctx context.Context, h *rule.Haul) (warnings []words.Warning, err error) {
	h.Demand, warnings, err = input.ReadDemand(ctx, gdal.Input(h.From.UserFile), h.From.Amount)
	return warningsOf(h.From.UserFile, warnings), err
}

func loadPeople(ctx context.Context, p *rule.People) (warnings []words.Warning, err error) {
	p.Residents, warnings, err = input.ReadPeople(ctx, gdal.Input(p.From.UserFile), p.From.Amount, p.From.Groups)
	return warningsOf(p.From.UserFile, warnings), err
}

func loadExisting(ctx context.Context, f *rule.Facilities) (warnings []words.Warning, err error) {
	f.Places, warnings, err = input.ReadFacilities(ctx, gdal.Input(f.Existing.UserFile), f.Existing.Name)
	return warningsOf(f.Existing.UserFile, warnings), err
}

// warningsOf returns the warnings of a file's conversion and of its reading, without the file's folder.
// They are stored with the graph, whose bytes must not depend on where the inputs lie.
func warningsOf(f rule.UserFile, warnings []words.Warning) []words.Warning {
	if f.Copy != nil {
		warnings = slices.Concat(f.Copy.Warnings, warnings)
	}
	for i, w := range warnings {
		warnings[i].Text = strings.ReplaceAll(w.Text, f.File, filepath.Base(f.File))
	}
	return warnings
}
