// Package base keeps what an extract says, with no thresholds, so that one read serves many sets of rules.
//
// Of a job's keys, only roads.highway and roads.crossings change a base's roads. The other rules only decide which
// further objects it keeps.
package base

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// A Base is an extract that has been read. Any number of goroutines may use it, and none may change it.
//
// Its Roads and Boundaries do not refer to the extract's own lists, which are the largest part of a Base. So a caller
// can free those lists by keeping only the fields that it needs.
type Base struct {
	// Path names the files in messages.
	Path string
	// Info holds what is known of the source before any rule is applied.
	Info       osmgraph.Info
	Roads      *Roads
	Boundaries *shape.Catalog
	Heights    []Height
	// Nodes counts the nodes whose positions were kept.
	Nodes int

	objects     *shape.Areas
	highway     []string
	needs       rule.Needs
	anyRelation bool
}

// Options are the settings of a read that do not come from the rules.
type Options struct {
	// AnyRelation lets a region's boundary be an area that is not tagged as one, at some cost in memory.
	AnyRelation bool
	// Progress, unless nil, is called with the fraction of the file that has been read.
	Progress func(fraction float64)
}

// ReadAll reads what one or more sets of rules need from an extract. They must agree on roads.highway and
// roads.crossings.
//
// The extract may be several files, as [extract.ReadAll] unites them.
func ReadAll(ctx context.Context, paths []string, opts Options, sets ...*rule.Set) (*Base, error) {
	path := extract.Name(paths)
	if len(sets) == 0 {
		return nil, errors.New("an extract cannot be read without a set of rules")
	}
	b := &Base{
		Path: path, Info: osmgraph.Info{OSM: true, Joined: sets[0].Roads.Crossings == rule.Join},
		highway: highwayOf(sets[0]), needs: rule.NeedsOf(sets...), anyRelation: opts.AnyRelation,
	}
	for _, set := range sets {
		if err := b.checkRoads(set); err != nil {
			return nil, err
		}
	}
	filter := b.needs.Filter(b.anyRelation)
	data, err := extract.ReadAll(ctx, paths, withHeights(filter), opts.Progress)
	if err != nil {
		return nil, err
	}
	b.Heights = takeHeights(data, filter)
	b.objects, b.Nodes = shape.NewAreas(data), len(data.Coords)
	describeFiles(&b.Info, data)
	err = work.Together(func() error {
		p := planRoads(data, b.needs)
		switch b.Info.Counts.CutRoads = p.cut; {
		case len(p.runs) == 0 && p.cut > 0:
			return fmt.Errorf("%s: no roads, since the nodes of all %d are missing; make the extract again with the ways' nodes", path, p.cut)
		case len(p.runs) == 0:
			return fmt.Errorf("%s: no roads: no way has a highway value from roads.highway; check the extract and that list", path)
		}
		b.Roads = newRoads(path, p, b.Info.Joined)
		return nil
	}, func() error {
		b.Boundaries = shape.FindBoundaries(path, b.objects)
		return nil
	})
	if err != nil {
		return nil, err
	}
	data.IDs = nil // only the roads need the ids of their nodes
	return b, nil
}

func highwayOf(set *rule.Set) []string {
	return slices.Compact(slices.Sorted(slices.Values(set.Roads.Highway)))
}

// checkRoads refuses rules that would have given other roads.
func (b *Base) checkRoads(set *rule.Set) error {
	if !slices.Equal(highwayOf(set), b.highway) || (set.Roads.Crossings == rule.Join) != b.Info.Joined {
		return fmt.Errorf("%s: rules that differ in roads.highway or roads.crossings cannot share one read; read it once for each", b.Path)
	}
	return nil
}

// ObjectsFor returns the objects that a read for one set of rules alone would have kept. It fails if the base cannot
// serve those rules.
func (b *Base) ObjectsFor(set *rule.Set) (*shape.Areas, error) {
	if err := b.checkRoads(set); err != nil {
		return nil, err
	}
	needs := rule.NeedsOf(set)
	if lacking := b.needs.Lacks(needs); lacking != "" {
		return nil, fmt.Errorf("%s: it was read for other rules, without %s; read it for these rules too", b.Path, lacking)
	}
	if needs.Lacks(b.needs) == "" {
		return b.objects, nil
	}
	return shape.NewAreas(narrow(b.objects.Data, needs.Filter(b.anyRelation))), nil
}
