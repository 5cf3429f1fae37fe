package run

import (
	"fmt"
	"slices"

	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// members returns the regions of an entry whose source has just been read. If the output folder holds a
// district that the source no longer has, that district stays in the list as a failed region, so that its
// results are kept.
func (p *Planner) members(e *entry, l task.Listing) []Member {
	var now []Member
	for _, r := range l.Regions {
		now = append(now, Member{Name: r.Name, Origin: r.Origin})
	}
	if e.spec.Split == nil || e.spec.Split.File != "" {
		return now // the user's own file says which districts there are
	}
	had, edited := e.record.Members, len(e.record.Members) == 0
	if edited {
		had = e.orphans
	}
	all, next, added := slices.Clone(now), 0, 0
	for i, k := range result.SameRegions(identities(had), identities(now)) {
		if k >= 0 {
			next = max(next, k+1)
			continue
		}
		m := had[i]
		if m.Lost = p.whyLost(e, m.Name, l.Broken, edited); m.Lost != "" && !p.isForgotten(m) {
			for next < len(now) && now[next].Name < m.Name {
				next++
			}
			all = slices.Insert(all, next+added, m)
			added++
		}
	}
	return all
}

func identities(members []Member) (all []result.Identity) {
	for _, m := range members {
		all = append(all, result.Identity{Name: m.Name, ID: relationID(m.Origin)})
	}
	return all
}

// whyLost returns the error to report for a district that no longer gives a region, or "" if the district should be
// dropped. The argument edited says that the user has changed the entry, and so may no longer want the same districts.
func (p *Planner) whyLost(e *entry, name string, broken []task.Broken, edited bool) string {
	file := e.spec.Source.Name()
	if i := slices.IndexFunc(broken, func(b task.Broken) bool { return b.Name == name && (b.Inside || !edited) }); i >= 0 {
		return fmt.Sprintf("%s: the boundary of %q can no longer be used: %s; its last results stay until the boundary is mended, or you delete its subfolder",
			file, name, broken[i].Error)
	}
	if edited || p.Force && len(p.Only) == 0 {
		return ""
	}
	return fmt.Sprintf("%s: there is no longer a boundary of admin_level %d named %q; its last results stay, and a run with --force drops them",
		file, e.spec.Split.AdminLevel, name)
}

// isForgotten reports whether a member is a lost district that has no subfolder left to keep.
func (p *Planner) isForgotten(m Member) bool {
	return m.Lost != "" && !slices.ContainsFunc(p.Old.Regions, func(rec Record) bool {
		return (rec.Name == m.Name || rec.ID != "" && rec.ID == relationID(m.Origin)) && p.hasSubfolder(rec)
	})
}
