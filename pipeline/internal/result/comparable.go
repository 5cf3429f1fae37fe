package result

import (
	"maps"
	"slices"
	"strings"
)

// Comparable reports whether two graphs of a region were made from different data but with the same choice of roads,
// and whether the choice of sites was the same too. If so, a difference in the amount of roads or sites is due to the
// data. Keys that choose neither roads nor sites, such as a setback or a plot, do not matter, nor does the program's
// version.
//
// Changing the file of a boundary, a coverage or a split counts as a different choice of roads, and so does removing an
// extract from a source. A change to any other file counts as different data.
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
