package stage

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// IsDIMACS reports whether a source is a DIMACS graph.
func IsDIMACS(source string) bool { return strings.EqualFold(filepath.Ext(source), ".gr") }

// Coordinates returns the path of the file that goes with a DIMACS graph.
func Coordinates(source string) string {
	if stem, upper := strings.CutSuffix(source, ".GR"); upper {
		return stem + ".CO"
	}
	return strings.TrimSuffix(source, filepath.Ext(source)) + ".co"
}

func (t *Ingest) openDIMACS(ctx context.Context, _ func(float64)) (drafter, error) {
	var sites []osmgraph.NodeSite
	var warnings []string
	for _, rule := range t.Rules.Sites {
		if rule.File == "" {
			continue
		}
		rows, raised, err := input.NodeSites(rule.File)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, withoutFolder(raised, rule.File)...)
		for _, row := range rows {
			sites = append(sites, osmgraph.NodeSite{Node: row.Node, Sensitivity: row.Sensitivity, Origin: fmt.Sprintf("%s:%d", rule.File, row.Line)})
		}
	}
	g, err := osmgraph.ReadDIMACS(ctx, t.Source, sites, t.Rules.joins())
	if err != nil {
		return nil, err
	}
	g.Info.Warnings = append(warnings, g.Info.Warnings...)
	return func(_ context.Context, spec job.Region) ([]draft, error) {
		if spec.Split != nil || spec.Boundary != nil && !spec.Boundary.None || spec.Coverage != nil && !spec.Coverage.None {
			return nil, fmt.Errorf("%s: a DIMACS graph is solved as it stands; remove the boundary, coverage or split", t.Source)
		}
		named := *g
		named.Info.Name = cmp.Or(spec.Name, Stem(t.Source))
		return []draft{{named.Info.Name, func(context.Context) (*osmgraph.Graph, error) { return &named, nil }}}, nil
	}, nil
}
