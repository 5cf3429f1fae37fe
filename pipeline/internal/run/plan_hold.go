package run

import (
	"cmp"
	"slices"
)

// HoldLeftovers keeps results in the outputs while it is not known whether the job still has their regions.
//
// An entry that is new or edited, perhaps only in its source's name, and that fails, cannot say which regions
// it gives. So those that it may give and that no other entry claims become its failed regions. They take
// the place of the one region that stands in for the entry.
func (p *Planner) HoldLeftovers(plan *Plan) {
	claimed := map[string]bool{}
	for _, r := range plan.Regions {
		claimed[r.Folder], claimed[r.Previous.Folder] = true, true
	}
	var regions []Region
	rest := plan.Regions
	for i, e := range plan.Entries {
		own := slices.Clone(rest[:min(len(rest), max(1, len(e.Members)))])
		if rest = rest[len(own):]; len(e.Members) == 0 && len(own) == 1 && own[0].IngestError != "" {
			standIn := own[0]
			for _, rec := range p.Old.Regions {
				if !claimed[rec.Folder] && !rec.Retired && len(rec.Files) > 0 && p.mayGive(i, rec) {
					claimed[rec.Folder] = true
					own = append(own, Region{Name: rec.Name, ID: cmp.Or(idOf(p.Old, rec), rec.Folder), Folder: rec.Folder, Previous: rec, entry: e.ID, IngestError: standIn.IngestError})
				}
			}
			if len(own) > 1 && len(standIn.Previous.Files) == 0 {
				own = own[1:]
			}
		}
		regions = append(regions, own...)
	}
	plan.Regions = slices.Concat(regions, rest)
}

// mayGive reports whether the job's i-th entry may give a region that the folder holds under another name
// than the entry's. A split may give any, and an entry without a name one that was its entry's only region.
// A run on stored graphs does not know the job, and rules out none.
func (p *Planner) mayGive(i int, rec Record) bool {
	if len(p.Job.Regions) == 0 || p.Job.Regions[i].Split != nil {
		return true
	}
	return p.Job.Regions[i].Name == "" && slices.ContainsFunc(p.Old.Entries, func(e manifestEntry) bool {
		return len(e.Members) == 1 && e.Members[0].Name == rec.Name
	})
}
