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
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// homesDropped warns of a job that may have lost its homes by mistake.
var homesDropped = words.Warnf("homes_dropped", "the default homes are dropped, since a list of sites or --sites replaces every site rule").
	With("to keep them, add your own sites by name, as in sites: {well: {file: wells.csv}} or --set sites.well.file=wells.csv")

// loadRules maps a job's rules to those of a graph, and reads their files.
func loadRules(ctx context.Context, r job.Rules) (rules *rule.Set, warnings []words.Warning, err error) {
	if r.HomesDropped {
		warnings = append(warnings, homesDropped)
	}
	var all []rule.Rule
	for _, given := range slices.Concat(r.Sites, r.Exclude) {
		made, raised, err := loadRule(ctx, given)
		if err != nil {
			return nil, nil, err
		}
		all, warnings = append(all, made), append(warnings, raised...)
	}
	rules = &rule.Set{
		Highway: r.Roads.Highway, Candidates: r.Roads.Candidates, Except: r.Roads.Except, CheckAccess: r.Roads.CheckAccess,
		Join: joinsCrossings(r), MinNetwork: r.Roads.MinNetwork, DataEdge: r.DataEdge,
		Sites: all[:len(r.Sites)], Exclude: all[len(r.Sites):], PresumeHomes: r.PresumeHomes,
		Limits: r.Limits, Main: r.Roads.Main, Surroundings: true,
	}
	var raised []words.Warning
	if r.Haul != nil {
		rules.Haul, raised, err = loadHaul(ctx, r.Haul)
	}
	return rules, append(warnings, raised...), err
}

func loadRule(ctx context.Context, given job.Rule) (rule.Rule, []words.Warning, error) {
	most := cmp.Or(given.MaxSetback, math.Inf(1))
	made := rule.Rule{
		Name: given.Name, Tags: given.Tags, Except: given.Except, File: given.File,
		Sensitivity: given.Sensitivity, Setback: min(given.Setback, most), PlotOnly: given.PlotOnly, Optional: given.Optional,
	}
	if inside := given.ExceptInside; inside != nil {
		made.ExceptInside, made.InsideAreas = inside.Tags, inside.Areas
	}
	if given.File == "" {
		return made, nil, nil
	}
	if given.Raster != "" {
		made.File += " (" + given.Describe() + ")"
	}
	if err := checkRoomToRead(ctx, given.UserFile); err != nil {
		return made, nil, err
	}
	features, warnings, err := input.ReadFeatures(ctx, given.Input())
	made.Features = make([]rule.Feature, len(features))
	shapes := 0
	for i, f := range features {
		if f.Setback != nil {
			f.Setback = new(min(*f.Setback, most))
		}
		made.Features[i], shapes = rule.Feature(f), shapes+partsOf(f.Geometry)
	}
	if err == nil {
		err = checkRoomFor(ctx, shapes, given.UserFile)
	}
	return made, warningsOf(given.UserFile, warnings), err
}

func loadHaul(ctx context.Context, given *job.Haul) (*rule.Haul, []words.Warning, error) {
	haul := &rule.Haul{File: given.From.File, WholeSource: given.Scope == job.WholeSource, MinServed: given.MinServed}
	if haul.File == "" {
		return haul, nil, nil
	}
	if err := checkRoomToRead(ctx, given.From.UserFile); err != nil {
		return nil, nil, err
	}
	demand, warnings, err := input.ReadDemand(ctx, given.From.Input(), given.From.Amount)
	for _, d := range demand {
		haul.Demand = append(haul.Demand, rule.Demand(d))
	}
	return haul, warningsOf(given.From.UserFile, warnings), err
}

func joinsCrossings(r job.Rules) bool { return r.Roads.Crossings == "join" }

// warningsOf returns the warnings of a file's conversion and of its reading, without the file's folder.
// They are stored with the graph, whose bytes must not depend on where the inputs lie.
func warningsOf(f job.UserFile, warnings []words.Warning) []words.Warning {
	if f.Copy != nil {
		warnings = slices.Concat(f.Copy.Warnings, warnings)
	}
	for i, w := range warnings {
		warnings[i].Text = strings.ReplaceAll(w.Text, f.File, filepath.Base(f.File))
	}
	return warnings
}
