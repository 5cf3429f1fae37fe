package task

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// An extract is an OSM source that has been read.
type extract struct {
	*scenario.Source
	stem      string
	parcels   []osmgraph.Parcel
	checked   []string
	warnings  []words.Warning
	coverages map[string]coverage // by the key of the job's area, so that entries share the work
}

// A coverage is the area that the data holds in full, with the model that follows from it.
type coverage struct {
	model    *region.Maker
	area     *shape.Area
	warnings []words.Warning
}

func (t *Ingest) openExtract(ctx context.Context, progress func(float64)) (lister, error) {
	rules, warnings, err := loadRules(ctx, t.Rules)
	if err != nil {
		return nil, err
	}
	if rules.Terrain != nil {
		warnings = append(warnings, rules.Terrain.Copy.Warnings...)
	}
	byRelation := func(a *job.Area) bool { return a != nil && a.Relation != 0 }
	anyRelation := slices.ContainsFunc(t.Entries, func(e Entry) bool {
		return byRelation(e.Spec.Boundary) || byRelation(e.Spec.Coverage)
	})
	const reading = 0.6 // the share of the work that comes before the rules
	b, err := base.Read(ctx, t.Source, base.Options{AnyRelation: anyRelation, Progress: func(f float64) { progress(reading * f) }}, rules)
	if err != nil {
		return nil, err
	}
	opened, err := scenario.New(ctx, b, rules) // the last use of b, so that New can let its lists go
	if err != nil {
		return nil, err
	}
	progress(1)
	parcels, raised, err := t.loadParcels(ctx)
	if err != nil {
		return nil, err
	}
	x := &extract{Source: opened, stem: fetch.Stem(t.Source), parcels: parcels, checked: t.Rules.Checked(), warnings: append(warnings, raised...), coverages: map[string]coverage{}}
	return x.regions, nil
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
	for i, area := range areas {
		r := Listed{Name: cmp.Or(spec.Name, x.stem)}
		if spec.Split != nil {
			r.Name, r.Origin = area.Name, area.Origin
		} else if spec.Boundary != nil && area != nil {
			r.Name, r.Origin = cmp.Or(spec.Name, area.Name, x.stem), area.Origin
		}
		r.graph = func(ctx context.Context) (*osmgraph.Graph, error) {
			g, err := c.model.Region(ctx, r.Name, area, parcels[i])
			if err == nil {
				g.Info.Warnings, g.Info.Checked = slices.Concat(warnings, g.Info.Warnings), x.checked
				g.Info.Warnings = slices.DeleteFunc(g.Info.Warnings, func(w words.Warning) bool {
					return w.Code == scenario.MountainsCode && slices.Contains(x.checked, "slope")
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
	if given == nil {
		c.model, err = region.DefaultMaker(ctx, x.Source)
		c.area = x.Coverage()
	} else if c.area, c.warnings, err = x.area(ctx, given); err == nil {
		c.model, err = region.NewMaker(ctx, x.Source, c.area)
	}
	if err == nil {
		x.coverages[checked.Key(given)] = c
	}
	return c, err
}

// area returns nil for none.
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
