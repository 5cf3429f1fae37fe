package ingest

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/key"
	"outskirts/pipeline/internal/source"
)

// An extract is an OSM source that has been read.
type extract struct {
	*osmgraph.Source
	stem      string
	warnings  []string
	coverages map[string]coverage // by the key of the job's area, so that entries share the work
}

// A coverage is the area that the data holds in full, with the model that follows from it.
type coverage struct {
	model    *osmgraph.Model
	area     *osmgraph.Area
	warnings []string
}

func (t *Task) openExtract(ctx context.Context, progress func(float64)) (lister, error) {
	rules, warnings, err := loadRules(ctx, t.Rules)
	if err != nil {
		return nil, err
	}
	byRelation := func(a *job.Area) bool { return a != nil && a.Relation != 0 }
	rules.AnyRelation = slices.ContainsFunc(t.Entries, func(e Entry) bool {
		return byRelation(e.Spec.Boundary) || byRelation(e.Spec.Coverage)
	})
	opened, err := osmgraph.Open(ctx, t.Source, rules, progress)
	if err != nil {
		return nil, err
	}
	x := &extract{Source: opened, stem: source.Stem(t.Source), warnings: warnings, coverages: map[string]coverage{}}
	return x.regions, nil
}

func (x *extract) regions(ctx context.Context, spec job.Region) (regionList, error) {
	c, err := x.coverage(ctx, spec.Coverage)
	if err != nil {
		return regionList{}, err
	}
	warnings := slices.Concat(x.warnings, c.warnings)
	within := func(name string, boundary *osmgraph.Area) region {
		return region{name: name, graph: func(ctx context.Context) (*osmgraph.Graph, error) {
			g, err := c.model.Region(ctx, name, boundary)
			if err == nil {
				g.Info.Warnings = slices.Concat(warnings, g.Info.Warnings)
			}
			return g, err
		}}
	}
	switch {
	case spec.Split != nil:
		districts, raised, err := x.districts(ctx, spec.Split)
		warnings = append(warnings, raised...)
		list := regionList{broken: x.brokenDistricts(spec.Split)}
		for _, d := range districts {
			r := within(d.Name, d)
			r.origin = d.Origin
			list.regions = append(list.regions, r)
		}
		return list, err
	case spec.Boundary == nil:
		return single(within(cmp.Or(spec.Name, x.stem), c.area)), nil
	}
	boundary, raised, err := x.area(ctx, spec.Boundary)
	warnings = append(warnings, raised...)
	name := spec.Name
	if boundary != nil {
		name = cmp.Or(name, boundary.Name)
	}
	return single(within(cmp.Or(name, x.stem), boundary)), err
}

func (x *extract) coverage(ctx context.Context, given *job.Area) (c coverage, err error) {
	if c, ok := x.coverages[key.Of(given)]; ok {
		return c, nil
	}
	if given == nil {
		c.model, c.area, err = x.DefaultCover(ctx)
	} else if c.area, c.warnings, err = x.area(ctx, given); err == nil {
		c.model, err = x.Cover(ctx, c.area)
	}
	if err == nil {
		x.coverages[key.Of(given)] = c
	}
	return c, err
}

// area returns nil for none.
func (x *extract) area(ctx context.Context, a *job.Area) (area *osmgraph.Area, warnings []string, err error) {
	switch {
	case a.Relation != 0:
		area, err = x.Relation(a.Relation)
	case a.Name != "":
		area, err = x.Named(a.Name)
	case a.BBox != nil:
		area = osmgraph.Box(a.BBox[0], a.BBox[1], a.BBox[2], a.BBox[3])
	case a.File != "":
		var whole input.District
		whole, warnings, err = input.ReadArea(ctx, a.Input())
		file := filepath.Base(a.File)
		area = &osmgraph.Area{Name: cmp.Or(whole.Name, file[:len(file)-len(filepath.Ext(file))]), Origin: file, Shape: whole.Area}
	}
	return area, withoutFolder(warnings, a.File), err
}

func (x *extract) districts(ctx context.Context, split *job.Split) (areas []*osmgraph.Area, warnings []string, err error) {
	if split.File == "" {
		areas, warning, err := x.Districts(split.AdminLevel)
		if warning != "" {
			warnings = []string{warning}
		}
		return areas, warnings, err
	}
	districts, warnings, err := input.ReadDistricts(ctx, split.Input(), split.Name)
	for _, d := range districts {
		areas = append(areas, &osmgraph.Area{Name: d.Name, Origin: filepath.Base(split.File), Shape: d.Area})
	}
	return areas, withoutFolder(warnings, split.File), err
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
