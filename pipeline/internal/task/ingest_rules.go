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
	"outskirts/pipeline/internal/job"
)

// homesDropped warns of a job that may have lost its homes by mistake.
var homesDropped = words.Warnf("homes_dropped", "the default homes are dropped, since a list of sites or --sites replaces every site rule").
	With("to keep them, add your own sites by name, as in sites: {well: {file: wells.csv}} or --set sites.well.file=wells.csv")

// loadRules returns a copy of a job's rules with the content of their files. It reads only the files whose content the
// rules do not already hold.
func loadRules(ctx context.Context, given job.Rules) (_ *rule.Set, warnings []words.Warning, err error) {
	if given.HomesDropped {
		warnings = append(warnings, homesDropped)
	}
	rules, files := Files(given)
	for _, list := range [][]rule.Rule{rules.Sites, rules.Exclude} {
		for i, r := range list {
			list[i].Setback = min(r.Setback, mostSetback(&r))
		}
	}
	for _, f := range files {
		if !f.wanted || f.File == "" {
			continue
		}
		raised, err := f.Read(ctx, gdal.Input(f.UserFile))
		if err == nil && f.owner != nil {
			err = settleFeatures(ctx, f.owner)
		}
		if err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, warningsOf(f.UserFile, raised)...)
	}
	return rules, warnings, nil
}

func mostSetback(r *rule.Rule) float64 { return cmp.Or(r.MaxSetback, math.Inf(1)) }

// settleFeatures caps the setbacks of the features that a rule has read, and checks that there is room to work on them.
func settleFeatures(ctx context.Context, r *rule.Rule) error {
	shapes := 0
	for i, f := range r.Features {
		if shapes += partsOf(f.Geometry); f.Setback != nil {
			r.Features[i].Setback = new(min(*f.Setback, mostSetback(r)))
		}
	}
	return checkRoomFor(ctx, shapes, r.UserFile)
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
