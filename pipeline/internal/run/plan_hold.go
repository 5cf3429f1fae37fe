package run

import (
	"cmp"
	"slices"
)

// HoldLeftovers keeps results in the outputs while it is not known whether the job still has their regions.
//
// An entry may be new, or edited, even if only in the name of its source. If such an entry fails, nothing shows which
// regions it would have given. So each region in the folder that it might give, and that no other entry claims, becomes
// a failed region of this entry. These regions replace the entry's single placeholder region, unless the placeholder
// has files of its own.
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

// mayGive reports whether the job's i-th entry might give a region that the folder holds under a name that is not the
// entry's. An entry with a split might give any region. An entry without a name might give a region that was the only
// one of its earlier entry. A run on stored graphs does not know the job, so there the answer is always true.
func (p *Planner) mayGive(i int, rec Record) bool {
	if len(p.Job.Regions) == 0 || p.Job.Regions[i].Split != nil {
		return true
	}
	return p.Job.Regions[i].Name == "" && slices.ContainsFunc(p.Old.Entries, func(e manifestEntry) bool {
		return len(e.Members) == 1 && e.Members[0].Name == rec.Name
	})
}
