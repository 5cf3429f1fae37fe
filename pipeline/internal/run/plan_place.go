package run

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/result"
)

// place fills in, for each region, its record from an earlier run, its subfolder, its final ID and its ResultKey.
func (p *Planner) place(plan *Plan) {
	regions := plan.Regions
	named := p.Out.Subfolders(namesOf(regions))
	held := p.findPrevious(regions, named)
	ids := map[string]bool{}
	for i := range regions {
		r := &regions[i]
		if r.home = named[i]; held[r.home] {
			r.home = r.Previous.Folder
		}
		for n := 1; r.home == ""; n++ {
			if spare := p.Out.Subfolders(slices.Repeat([]string{r.Name}, n))[n-1]; !held[spare] && !slices.Contains(named, spare) {
				r.home, held[spare] = spare, true
			}
		}
		r.Folder = cmp.Or(r.Previous.Folder, r.home)
		if r.Previous.Folder == "" && !r.Skipped && !slices.ContainsFunc(p.Old.Regions, func(rec Record) bool { return rec.Folder == r.Folder }) {
			r.Previous = recoverRecord(p.Out.Dir, r.Folder)
		}

		if r.Graph == nil {
			r.ID = cmp.Or(r.ID, r.Previous.ID) // its source may not have been read
		}
		if r.ID = cmp.Or(r.ID, named[i]); ids[r.ID] {
			r.ID += "/" + named[i]
		}
		ids[r.ID] = true

		resultKey := func(graph Stamp) string {
			return checked.Key([]string{p.Version, graph.Sum, checked.Key(plan.termsFor(r.entry).Settings.ForSolving()), r.ID})
		}
		if r.Graph != nil {
			r.ResultKey = resultKey(r.Graph.Stamp)
		} else if r.Skipped && r.GraphKey != "" && r.GraphKey == r.Previous.Graph.Key {
			r.ResultKey = resultKey(r.Previous.Graph)
		}
	}
}

// findPrevious gives each region its record in the output folder, if it has one, and returns the subfolders
// of those records. named[i] is the subfolder that region i would get from its name.
func (p *Planner) findPrevious(regions []Region, named []string) (held map[string]bool) {
	var had, now []result.Identity
	for _, rec := range p.Old.Regions {
		had = append(had, result.Identity{Name: rec.Name, ID: idOf(p.Old, rec)})
	}
	for _, r := range regions {
		now = append(now, result.Identity{Name: r.Name, ID: r.ID})
	}
	held = map[string]bool{}
	for k, i := range result.SameRegions(had, now) {
		if rec := p.Old.Regions[k]; i >= 0 && (rec.Folder == named[i] || p.hasSubfolder(rec)) {
			regions[i].Previous, held[rec.Folder] = rec, true
		}
	}
	return held
}

func (p *Planner) hasSubfolder(rec Record) bool {
	info, err := os.Lstat(p.subfolder(rec.Folder))
	return err == nil && info.IsDir()
}

// relationID returns the ID of a region whose boundary has this origin, or "" if that is no OSM relation.
func relationID(origin string) string {
	if number, ok := strings.CutPrefix(origin, "relation "); ok && strings.Trim(number, "0123456789") == "" {
		return result.RelationPrefix + number
	}
	return ""
}

// idOf returns the ID of a record's region. If the record has none, the ID comes from the OSM relation of the entries'
// member with the same name, provided that there is exactly one such member.
func idOf(m *Manifest, rec Record) string {
	if rec.ID != "" {
		return rec.ID
	}
	var ids []string
	for _, e := range m.Entries {
		for _, member := range e.Members {
			if member.Name == rec.Name {
				ids = append(ids, relationID(member.Origin))
			}
		}
	}
	if len(ids) != 1 {
		return ""
	}
	return ids[0]
}
