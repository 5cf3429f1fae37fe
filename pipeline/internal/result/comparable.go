package result

import (
	"maps"
	"slices"
	"strings"
)

// Comparable reports whether two graphs of a region come from different data, but from the same choice of
// roads, and also of sites. A difference in their amounts then lies in the data. Keys that choose neither,
// such as a setback or a plot, do not matter, nor does the program's version.
//
// The file of a boundary, a coverage or a split is the user's choice of roads, and so is an extract taken out of a
// source. Any other file is data.
func (p *Provenance) Comparable(before *Provenance) (roads, sites bool) {
	if p.SourceSum == before.SourceSum && maps.Equal(p.Files, before.Files) || p.fileCount() < before.fileCount() {
		return false, false
	}
	roads, sites = true, true
	for _, key := range p.Keys.Differing(before.Keys) {
		switch parts := strings.Split(key, "."); parts[0] {
		case "regions":
			roads = false
		case "roads":
			roads = roads && !slices.Contains([]string{"roads.highway", "roads.min_network", "roads.crossings"}, key)
		case "sites":
			sites = sites && len(parts) == 3 && slices.Contains([]string{"setback", "max_setback", "sensitivity", "checks"}, parts[2])
		}
	}
	for key, value := range p.Keys {
		for name, sum := range p.Files {
			roads = roads && (sum == before.Files[name] || !strings.HasPrefix(key, "regions.") || !strings.Contains(value, name))
		}
	}
	return roads, roads && sites
}
