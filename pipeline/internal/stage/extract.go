package stage

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// An extract is an OSM source that has been read.
type extract struct {
	*osmgraph.Source
	stem     string
	warnings []string
	covered  map[string]cover // by the Key of a coverage, so that entries share the work
}

type cover struct {
	model *osmgraph.Model
	area  *osmgraph.Area
}

func (t *Ingest) openExtract(ctx context.Context, progress func(float64)) (drafter, error) {
	rules, warnings, err := t.Rules.load()
	if err != nil {
		return nil, err
	}
	byRelation := func(a *job.Area) bool { return a != nil && a.Relation != 0 }
	rules.AnyRelation = slices.ContainsFunc(t.Entries, func(e Entry) bool {
		return byRelation(e.Spec.Boundary) || byRelation(e.Spec.Coverage)
	})
	source, err := osmgraph.Open(ctx, t.Source, rules, progress)
	if err != nil {
		return nil, err
	}
	x := &extract{Source: source, stem: Stem(t.Source), warnings: warnings, covered: map[string]cover{}}
	return x.drafts, nil
}

func (x *extract) drafts(ctx context.Context, spec job.Region) ([]draft, error) {
	c, err := x.cover(ctx, spec.Coverage)
	if err != nil {
		return nil, err
	}
	warnings := x.warnings
	region := func(name string, boundary *osmgraph.Area) draft {
		return draft{name, func(ctx context.Context) (*osmgraph.Graph, error) {
			g, err := c.model.Region(ctx, name, boundary)
			if err == nil {
				g.Info.Warnings = slices.Concat(warnings, g.Info.Warnings)
			}
			return g, err
		}}
	}
	switch {
	case spec.Split != nil:
		districts, warning, err := x.districts(spec.Split)
		if warning != "" {
			warnings = append(slices.Clip(warnings), warning)
		}
		drafts := make([]draft, len(districts))
		for i, d := range districts {
			drafts[i] = region(d.Name, d)
		}
		return drafts, err
	case spec.Boundary == nil:
		return []draft{region(cmp.Or(spec.Name, x.stem), c.area)}, nil
	}
	boundary, err := x.area(spec.Boundary)
	if err != nil {
		return nil, err
	}
	name := spec.Name
	if boundary != nil {
		name = cmp.Or(name, boundary.Name)
	}
	return []draft{region(cmp.Or(name, x.stem), boundary)}, nil
}

func (x *extract) cover(ctx context.Context, coverage *job.Area) (c cover, err error) {
	key := Key(coverage)
	if c, ok := x.covered[key]; ok {
		return c, nil
	}
	if coverage == nil {
		c.model, c.area, err = x.DefaultCover(ctx)
	} else if c.area, err = x.area(coverage); err == nil {
		c.model, err = x.Cover(ctx, c.area)
	}
	if err == nil {
		x.covered[key] = c
	}
	return c, err
}

// area returns nil for none.
func (x *extract) area(a *job.Area) (*osmgraph.Area, error) {
	switch {
	case a.Relation != 0:
		return x.Relation(a.Relation)
	case a.Name != "":
		return x.Named(a.Name)
	case a.BBox != nil:
		return osmgraph.Box(a.BBox[0], a.BBox[1], a.BBox[2], a.BBox[3]), nil
	case a.File != "":
		shape, name, err := input.Area(a.File)
		file := filepath.Base(a.File)
		return &osmgraph.Area{Name: cmp.Or(name, file[:len(file)-len(filepath.Ext(file))]), Origin: file, Shape: shape}, err
	}
	return nil, nil
}

func (x *extract) districts(split *job.Split) (areas []*osmgraph.Area, warning string, err error) {
	if split.File == "" {
		return x.Districts(split.AdminLevel)
	}
	districts, err := input.Districts(split.File, split.Name)
	for _, d := range districts {
		areas = append(areas, &osmgraph.Area{Name: d.Name, Origin: filepath.Base(split.File), Shape: d.Area})
	}
	return areas, "", err
}
