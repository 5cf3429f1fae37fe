package job

import (
	"testing"

	"outskirts/internal/fixture"
)

func TestHomesArePresumedWhenTheyComeFromTags(t *testing.T) {
	for text, want := range map[string]bool{
		"":                             true,
		"preset: landfill":             true,
		"sites: {well: {file: a.csv}}": true,
		"sites: [{name: home, tags: {place: village}}]":   true,
		"sites: [{name: houses, tags: {building: '*'}}]":  true,
		"sites: [{name: barn, tags: {building: barn}}]":   false,
		"sites: [{name: homes, file: a.csv}]":             false,
		"sites: {home: off}":                              false,
		"sites: {home: {file: a.csv}}":                    false,
		"preset: landfill\nsites: {home: {file: a.csv}}":  false,
		"presume_homes: false":                            false,
		"presume_homes: on\nsites: {home: {file: a.csv}}": true,
	} {
		if got := mustBuild(t, text, Flags{}).PresumeHomes; got != want {
			t.Errorf("%q: homes are presumed: %v", text, got)
		}
	}
	dir := t.TempDir()
	sites := fixture.Write(t, dir, "a.csv", "node\n1\n")
	if mustBuild(t, "", Flags{Sites: sites}).PresumeHomes {
		t.Error("homes are presumed beside those of --sites")
	}
	onGraph := Flags{Input: fixture.Write(t, dir, "a.gr", "p sp 0 0\n"), Sites: sites, Set: []string{"sites.home.tags.building=*"}}
	if j, err := onGraph.Job(); err != nil || j.PresumeHomes {
		t.Errorf("on a DIMACS graph: got %+v, %v", j, err)
	}
}
