package task

import (
	"cmp"
	"context"
	"fmt"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// openDIMACS reads a DIMACS source. Its opener reads the graph again for each variant, since the sites are read
// together with the graph.
func (t *Ingest) openDIMACS(ctx context.Context, _ func(float64)) (list lister, _ opener, err error) {
	if len(t.Entries) > 0 {
		if list, err = t.readDIMACS(ctx, t.Rules); err != nil {
			list, err = t.failing(err)
		}
	}
	return list, func(ctx context.Context, v Variant, use func(lister) error) error {
		list, err := t.readDIMACS(ctx, v.Rules)
		if err != nil {
			return err
		}
		return use(list)
	}, err
}

func (t *Ingest) readDIMACS(ctx context.Context, rules job.Rules) (lister, error) {
	var warnings []words.Warning
	readSites := func() (sites []region.NodeSite, _ error) {
		for _, rule := range rules.Sites {
			if rule.File == "" {
				continue
			}
			rows, raised, err := input.NodeSites(gdal.Input(rule.UserFile))
			if err != nil {
				return nil, err
			}
			warnings = append(warnings, warningsOf(rule.UserFile, raised)...)
			for _, row := range rows {
				sites = append(sites, region.NodeSite{Node: row.Node, Sensitivity: row.Sensitivity, Origin: fmt.Sprintf("%s:%d", rule.File, row.Line)})
			}
		}
		return sites, nil
	}
	g, err := region.FromDIMACS(ctx, t.Source[0], readSites, rules.Roads.Crossings == rule.Join)
	if err != nil {
		return nil, err
	}
	g.Info.Warnings = append(warnings, g.Info.Warnings...)
	return func(_ context.Context, spec job.Region) (Listing, error) {
		if spec.Split != nil || spec.Boundary != nil && !spec.Boundary.None || spec.Coverage != nil && !spec.Coverage.None {
			return Listing{}, fmt.Errorf("%s: a DIMACS graph is solved as it stands; remove the boundary, coverage or split", t.Source)
		}
		named := *g
		named.Info.Name = cmp.Or(spec.Name, t.Source.Stem())
		graph := func(context.Context) (*osmgraph.Graph, error) { return &named, nil }
		return Listing{Regions: []Listed{{Name: named.Info.Name, graph: graph}}}, nil
	}, nil
}
