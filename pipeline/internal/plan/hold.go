package plan

import (
	"slices"

	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/manifest"
)

// HoldLeftovers keeps results in the outputs while it is not known whether the job still has their regions.
//
// An entry that is new or edited, perhaps only in its source's name, and that fails, cannot say which regions
// it gives. So those that it may give and that no other entry claims become its failed regions. They take
// the place of the one region that stands for the entry.
func (p *Planner) HoldLeftovers(plan *Plan) {
	claimed := map[string]bool{}
	for _, r := range plan.Regions {
		claimed[r.Folder], claimed[r.Previous.Folder] = true, true
	}
	var regions []Region
	rest := plan.Regions
	for i, spec := range p.Job.Regions {
		members := len(plan.Entries[i].Members)
		own := slices.Clone(rest[:max(1, members)])
		rest = rest[len(own):]
		if standIn := own[0]; members == 0 && standIn.IngestError != "" {
			for _, rec := range p.Old.Regions {
				if !claimed[rec.Folder] && !rec.Retired && len(rec.Files) > 0 && p.mayGive(spec, rec) {
					claimed[rec.Folder] = true
					own = append(own, Region{Name: rec.Name, ID: rec.ID, Folder: rec.Folder, Previous: rec, IngestError: standIn.IngestError})
				}
			}
			if len(own) > 1 && len(standIn.Previous.Files) == 0 {
				own = own[1:]
			}
		}
		regions = append(regions, own...)
	}
	plan.Regions = append(regions, rest...)
}

// mayGive reports whether an entry may give a region that the folder holds under another name than the
// entry's. A split may give any. An entry without a name may give one that was not a district.
func (p *Planner) mayGive(spec job.Region, rec manifest.Record) bool {
	return spec.Split != nil || spec.Name == "" && slices.ContainsFunc(p.Old.Entries, func(e manifest.Entry) bool {
		return len(e.Members) == 1 && e.Members[0].Name == rec.Name
	})
}
