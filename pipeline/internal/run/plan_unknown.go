package run

import (
	"context"
	"fmt"
	"slices"

	"outskirts/internal/words"
	"outskirts/osmgraph/shape"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
)

// unknownRegion refuses a name given with --region.
func (p *Planner) unknownRegion(name, advice string) error {
	return job.Usagef("%s: no region is named %q; %s", fetch.Shown(p.Flags.Input), name, advice)
}

// listRegions returns advice that lists the regions' names. It shortens no name, since --region needs the whole of it.
func listRegions(regions []Region) string {
	return "give --region one of " + words.FirstFew(namesOf(regions), 12, "%q")
}

// splitAdvice looks for a boundary with this name in the sources, and says how to make it a region. It returns "" if
// there is no such boundary.
func splitAdvice(ctx context.Context, entries []*entry, name string) string {
	var read []string
	for _, e := range entries {
		if e.local == nil || slices.Contains(read, e.local.String()) || e.local.IsDIMACS() {
			continue
		}
		read = append(read, e.local.String())
		boundaries, _ := shape.ListBoundaries(ctx, e.local...) // a source that cannot be read gives no advice
		boundaries = slices.DeleteFunc(boundaries, func(b shape.Boundary) bool { return b.Level == 0 || !(job.Selection{name}).Has(b.Name) })
		if i := slices.IndexFunc(boundaries, func(b shape.Boundary) bool { return b.Complete }); i >= 0 {
			return fmt.Sprintf("it is a boundary of admin_level %d, so add --split %[1]d to make it one", boundaries[i].Level)
		} else if len(boundaries) > 0 {
			return "the extract has only a part of that boundary; use one that holds all of it, and add --split " + fmt.Sprint(boundaries[0].Level)
		}
	}
	return ""
}
