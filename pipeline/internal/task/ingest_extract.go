package task

import (
	"cmp"
	"context"
	"path/filepath"
	"reflect"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// An extract is an OSM source that has been read, under one set of rules.
type extract struct {
	*scenario.Source
	task *Ingest
	// given are the rules as the task has them. rules are the same rules with the content of their files loaded.
	given job.Rules
	rules *rule.Set
	// read is the source as it was read, before any rules. It is kept only if a variant needs it. parent is set only in
	// a variant, and is the extract with the task's own rules. forSearch says that the graphs are a scenario's, which
	// are searched but never stored.
	read      *base.Base
	parent    *extract
	forSearch bool

	parcels   []osmgraph.Parcel
	warnings  []words.Warning
	coverages map[string]coverage // by the key of the job's area, so that entries share the work
}

// A coverage is the area that the data holds in full, with the model that follows from it.
type coverage struct {
	model    *region.Maker
	area     *shape.Area
	warnings []words.Warning
}

func (t *Ingest) openExtract(ctx context.Context, progress func(float64)) (lister, opener, error) {
	x := &extract{task: t, given: t.Rules}
	// If the task has no entries, its own rules are applied only so that the variants can reuse the work. Their failure
	// is then no error: each variant finds out for itself whether it fails too.
	needed := len(t.Entries) > 0
	sets, entries := []*rule.Set{&t.Rules.Set}, slices.Clone(t.Entries)
	for i, v := range t.Variants {
		sets, entries = append(sets, &t.Variants[i].Rules.Set), append(entries, v.Entries...)
	}
	byRelation := func(a *job.Area) bool { return a != nil && a.Relation != 0 }
	anyRelation := slices.ContainsFunc(entries, func(e Entry) bool {
		return byRelation(e.Spec.Boundary) || byRelation(e.Spec.Coverage)
	})
	const reading = 0.6 // the share of the work that comes before the rules
	var b *base.Base
	var failure error
	untilFailure, stop := context.WithCancel(ctx)
	defer stop()
	err := work.TogetherIfRoom(ctx, int64(ingestMemory(t)), func() error { // the user's files are read in parallel with the source
		failure = x.load(ctx, t.Rules)
		if _, err := t.failing(failure); err != nil && needed {
			stop()
			return err
		}
		return nil
	}, func() (err error) {
		b, err = base.ReadAll(untilFailure, t.Source, base.Options{AnyRelation: anyRelation, Progress: func(f float64) { progress(reading * f) }}, sets...)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if len(t.Variants) > 0 {
		x.read = b
	}
	if failure == nil {
		failure = x.apply(ctx, b) // without variants this is the last use of b, so that its memory can be freed
	}
	progress(1)
	switch {
	case failure != nil && needed:
		x.Source = nil
		list, err := t.failing(failure)
		return list, x.openVariant, err
	case failure != nil:
		x.Source = nil
	case !needed:
		for _, e := range entries {
			_, _ = x.coverage(ctx, e.Spec.Coverage) // for the variants to derive theirs from
		}
	}
	if x.Source != nil && !slices.ContainsFunc(t.Variants, func(v Variant) bool {
		return v.Writes() || x.NeedsBase(new(inherit(v.Rules.Set, x.given.Set, x.rules)))
	}) {
		x.read = nil
	}
	return x.regions, x.openVariant, nil
}

// load reads the files of some rules.
func (x *extract) load(ctx context.Context, rules job.Rules) (err error) {
	if x.rules, x.warnings, err = loadRules(ctx, rules); rules.Terrain != nil {
		x.warnings = append(x.warnings, rules.Terrain.Copy.Warnings...)
	}
	return err
}

// apply applies the loaded rules to a read of the source.
func (x *extract) apply(ctx context.Context, b *base.Base) (err error) {
	parent := cmp.Or(x.parent, &extract{})
	if x.Source, err = scenario.Derive(ctx, parent.Source, b, x.rules); err != nil {
		return err
	}
	x.coverages = map[string]coverage{}
	if x.forSearch && parent.Source != nil && reflect.DeepEqual(x.given.Assess, parent.given.Assess) {
		x.parcels = parent.parcels
		return nil
	}
	var warnings []words.Warning
	x.parcels, warnings, err = x.task.loadParcels(ctx, x.given)
	x.warnings = append(x.warnings, warnings...)
	return err
}

func (x *extract) regions(ctx context.Context, spec job.Region) (list Listing, err error) {
	c, err := x.coverage(ctx, spec.Coverage)
	if err != nil {
		return list, err
	}
	areas, warnings := []*shape.Area{c.area}, []words.Warning(nil)
	switch {
	case spec.Split != nil:
		areas, warnings, err = x.districts(ctx, spec.Split)
		list.Broken = x.brokenDistricts(spec.Split)
	case spec.Boundary != nil:
		areas[0], warnings, err = x.area(ctx, spec.Boundary)
	}
	if err != nil || len(areas) == 0 {
		return list, err
	}
	warnings = slices.Concat(x.warnings, c.warnings, warnings)
	parcels := region.DivideParcels(x.parcels, areas)
	stem, topics := x.task.Source.Stem(), x.given.Checked()
	for i, area := range areas {
		r := Listed{Name: cmp.Or(spec.Name, stem)}
		if spec.Split != nil {
			r.Name, r.Origin = area.Name, area.Origin
		} else if spec.Boundary != nil && area != nil {
			r.Name, r.Origin = cmp.Or(spec.Name, area.Name, stem), area.Origin
		}
		r.graph = func(ctx context.Context) (*osmgraph.Graph, error) {
			if x.forSearch {
				return c.model.ForSearch(ctx, r.Name, area, parcels[i])
			}
			g, err := c.model.Region(ctx, r.Name, area, parcels[i])
			if err == nil {
				g.Info.Warnings, g.Info.Checked = slices.Concat(warnings, g.Info.Warnings), topics
				g.Info.Warnings = slices.DeleteFunc(g.Info.Warnings, func(w words.Warning) bool {
					return w.Code == scenario.MountainsCode && slices.Contains(topics, "slope")
				})
			}
			return g, err
		}
		list.Regions = append(list.Regions, r)
	}
	return list, nil
}

func (x *extract) coverage(ctx context.Context, given *job.Area) (c coverage, err error) {
	if c, ok := x.coverages[checked.Key(given)]; ok {
		return c, nil
	}
	parent := cmp.Or(x.parent, &extract{}).coverages[checked.Key(given)].model
	if given == nil {
		c.model, err = region.DeriveDefault(ctx, parent, x.Source)
		c.area = x.Coverage()
	} else if c.area, c.warnings, err = x.area(ctx, given); err == nil {
		c.model, err = region.Derive(ctx, parent, x.Source, c.area)
	}
	if err == nil {
		x.coverages[checked.Key(given)] = c
	}
	return c, err
}

// area returns the shape of one of the job's areas, or nil if the job gives the area as none.
func (x *extract) area(ctx context.Context, a *job.Area) (area *shape.Area, warnings []words.Warning, err error) {
	switch {
	case a.Relation != 0:
		area, err = x.Boundaries.Relation(a.Relation)
	case a.Name != "":
		area, err = x.Boundaries.Named(a.Name)
	case a.BBox != nil:
		area = shape.Box(a.BBox[0], a.BBox[1], a.BBox[2], a.BBox[3])
	case a.File != "":
		var whole input.District
		whole, warnings, err = input.ReadArea(ctx, gdal.Input(a.UserFile))
		file := filepath.Base(a.File)
		area = &shape.Area{Name: cmp.Or(whole.Name, file[:len(file)-len(filepath.Ext(file))]), Origin: file, Shape: whole.Area}
	}
	return area, warningsOf(a.UserFile, warnings), err
}

func (x *extract) districts(ctx context.Context, split *job.Split) (areas []*shape.Area, warnings []words.Warning, err error) {
	if split.File == "" {
		areas, warning, err := x.Districts(split.AdminLevel)
		if warning != "" {
			warnings = []words.Warning{{Code: "broken_district", Text: warning}}
		}
		return areas, warnings, err
	}
	districts, warnings, err := input.ReadDistricts(ctx, gdal.Input(split.UserFile), split.Name)
	for _, d := range districts {
		areas = append(areas, &shape.Area{Name: d.Name, Origin: filepath.Base(split.File), Shape: d.Area})
	}
	return areas, warningsOf(split.UserFile, warnings), err
}

func (x *extract) brokenDistricts(split *job.Split) (broken []Broken) {
	if split.File != "" {
		return nil
	}
	for _, d := range x.BrokenDistricts(split.AdminLevel) {
		broken = append(broken, Broken{Name: d.Name, Error: d.Err.Error(), Inside: d.Inside})
	}
	return broken
}
