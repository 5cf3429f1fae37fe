package pipeline_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// equatorDegree is the length in metres of a degree along a lane.
const equatorDegree = 6378137 * math.Pi / 180

// An entry of the changes in run.json, by the names in the manual.
type regionChange struct {
	Name, Kind   string
	ID           string `json:"region_id"`
	PreviousName string `json:"previous_name"`
	Entered      []struct{ Rank, Lon float64 }
	Left         []struct{ Rank, Lon float64 }
	Altered      []struct {
		Rank         int
		PreviousRank int `json:"previous_rank"`
	}
	Candidates float64 `json:"candidates_change_m"`
	Verdicts   []struct {
		Place, Verdict string
		Previous       string `json:"previous_verdict"`
		Fails          []string
	}
	Causes []struct{ Kind, Name string }
}

// changesAfter solves the job, and wants the phrases in the summary, the report and the run's messages.
func changesAfter(t *testing.T, o pipeline.Options, phrases ...string) []regionChange {
	t.Helper()
	heard := new(mirror)
	o.Progress = heard
	solve(t, o)
	for place, text := range map[string]string{
		"the summary":  strings.ReplaceAll(fixture.Read(t, o.Out, "summary.md"), `\`, ""),
		"the report":   fixture.Read(t, o.Out, "report.html"),
		"the messages": strings.Join(heard.heard, "\n"),
	} {
		for _, phrase := range phrases {
			if !strings.Contains(text, phrase) {
				t.Errorf("no %q in %s; the messages are %q", phrase, place, heard.heard)
			}
		}
	}
	return decode[struct{ Changes []regionChange }](t, o.Out, "run.json").Changes
}

func onlyChange(t *testing.T, changes []regionChange, kind, causes string) regionChange {
	t.Helper()
	if len(changes) != 1 || changes[0].Kind != kind || fmt.Sprint(changes[0].Causes) != causes {
		t.Fatalf("got %+v, want one %s because of %s", changes, kind, causes)
	}
	return changes[0]
}

// The centers lie midway between the houses: at 0.05, 0.14 and 0.21. A house at 0.13 splits the second gap.
func TestAChangeBelowTheBestCenterIsTold(t *testing.T) {
	dir, o := laneJob(t, "centers: 3\nspacing: 5000\ndata_edge: 0", lane(0, 0.24, 0, 0.1, 0.18, 0.24))
	solved(t, o)
	fixture.Write(t, dir, "lane.osm", lane(0, 0.24, 0, 0.1, 0.18, 0.24, 0.13))
	c := onlyChange(t, changesAfter(t, o,
		"The best center stayed", "Entered the shortlist: rank 3 (tertiary, at 0.15500,0.00000).", "Left the shortlist: former rank 2 (tertiary, at 0.14000,0.00000).",
		"rank 2 (was rank 3)", "Why: the source lane.osm has changed.",
	), "shortlist_changed", "[{source lane.osm}]")
	if got := fmt.Sprint(c.Entered, c.Left, c.Altered); got != "[{3 0.155}] [{2 0.14}] [{2 3}]" {
		t.Errorf("entered, left and altered: %s", got)
	}

	o.Centers = 2
	onlyChange(t, changesAfter(t, o, "Why: the number of centers went from 3 to 2."), "shortlist_changed", "[{key centers}]")
	if changes := changesAfter(t, o, "None."); len(changes) > 0 {
		t.Errorf("the same job again: %+v", changes)
	}
}

func TestLostCandidatesAreToldWithTheirCauses(t *testing.T) {
	dir, o := laneJob(t, "centers: 1\ndata_edge: 0\nalerts: {percent: 1}\nsites: {home: {setback: 500}}", lane(0, 0.1, 0, 0.1))
	solved(t, o)
	o.Set = []string{"sites.home.setback=4500"}
	c := onlyChange(t, changesAfter(t, o, "candidates fell by 8.0 km to 2.1 km", "the home setback went from 500 m to 4.5 km"),
		"candidates_changed", "[{key sites.home.setback}]")
	if math.Abs(c.Candidates+8000) > 0.5 {
		t.Errorf("the candidates changed by %g m", c.Candidates)
	}

	fixture.Write(t, dir, "wells.csv", "lon,lat\n0.042,0\n")
	o.Set = append(o.Set, fmt.Sprintf("exclude.well={file: %q, setback: 50}", filepath.Join(dir, "wells.csv")))
	onlyChange(t, changesAfter(t, o, "fell by 100 m", "the rule “well” went from off to on; the file wells.csv is new"),
		"candidates_changed", "[{key exclude.well} {file wells.csv}]")

	// An ingest in between must not hide the change, nor its cause.
	fixture.Write(t, dir, "wells.csv", "lon,lat\n0.042,0\n0.058,0\n")
	pipeline.SetVersion(t, "99.0.0")
	_, err := pipeline.Ingest(t.Context(), o)
	must(t, err)
	onlyChange(t, changesAfter(t, o, "the file wells.csv has changed; Outskirts went from version", "to 99.0.0"),
		"candidates_changed", "[{file wells.csv} {version outskirts}]")

	stored := pipeline.Options{Input: o.Out, Out: o.Out, Set: []string{fmt.Sprint("min_score=", 0.05*equatorDegree-200)}}
	onlyChange(t, changesAfter(t, stored, "to 400 m"), "candidates_changed", "[{key min_score}]")
}

func TestEveryVerdictIsCompared(t *testing.T) {
	dir, o := laneJob(t, "centers: 1\ndata_edge: 0\nassess: parcels.csv\nexclude: {well: {file: wells.csv, setback: 50}}", lane(0, 0.1, 0, 0.1))
	fixture.Write(t, dir, "parcels.csv", "name,lon,lat\nPit,0.03,0.002\nFarm,0.07,0.002\nYard,0.06,0.002\n")
	fixture.Write(t, dir, "wells.csv", "lon,lat\n0.07,0.002\n")
	solved(t, o)

	// The wells are too far from the road to change a candidate.
	fixture.Write(t, dir, "wells.csv", "lon,lat\n0.03,0.002\n")
	c := onlyChange(t, changesAfter(t, o, "Now ruled out: Pit (", "Now passing: Farm (no longer "), "verdicts_changed", "[{file wells.csv}]")
	if got := fmt.Sprint(c.Verdicts); got != "[{Pit fails passes [exclude:well]} {Farm passes fails []}]" {
		t.Errorf("verdicts: %s", got)
	}

	fixture.Write(t, dir, "parcels.csv", "name,lon,lat\nYard,0.06,0.002\nFarm,0.07,0.002\nPit,0.03,0.002\n")
	if changes := changesAfter(t, o, "None."); len(changes) > 0 {
		t.Errorf("the same places in another order: %+v", changes)
	}
	fixture.Write(t, dir, "parcels.csv", "name,lon,lat\nMill,0.04,0.002\nFarm,0.07,0.002\nPit,0.03,0.002\n")
	onlyChange(t, changesAfter(t, o, "Newly assessed: Mill (passes). No longer assessed: Yard."), "verdicts_changed", "[{file parcels.csv}]")

	must(t, os.Remove(filepath.Join(o.Out, "lane", "assessments.json")))
	changesAfter(t, o, "Not compared, as a result is out of date or missing: lane.")
}

func TestNoneIsNotSaidOfWhatWasNotCompared(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	fixture.Write(t, dir, "town.osm", threeDistricts.XML()+"\n")
	o.Regions = []string{"Birch"}
	changesAfter(t, o, "None in the regions that were compared.", "missing: Alder, Cedar.")

	o.Regions = nil
	fixture.Write(t, dir, "town.osm", "<html>")
	solve(t, o)
	changesAfter(t, o, "missing: Alder, Birch, Cedar.")
	if strings.Contains(fixture.Read(t, o.Out, "summary.md"), "- None") {
		t.Error("the summary finds no change in regions that still fail")
	}
}

// regionIDs returns the id of each name in a layer.
func regionIDs(t *testing.T, elem ...string) map[string]string {
	t.Helper()
	ids := map[string]string{}
	for _, f := range decode[struct {
		Features []struct {
			Properties struct {
				Region string
				ID     string `json:"region_id"`
			}
		}
	}](t, elem...).Features {
		ids[f.Properties.Region] = f.Properties.ID
	}
	return ids
}

func TestARenamedDistrictIsTheSameRegion(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	fixture.Town{Districts: []string{"Alder", "Rowan", "Cedar"}}.Write(t, dir, "town.osm")
	heard := new(mirror)
	o.Progress = heard
	solved(t, o)
	c := onlyChange(t, decode[struct{ Changes []regionChange }](t, o.Out, "run.json").Changes, "renamed", "[{source town.osm}]")
	if c.Name != "Rowan" || c.PreviousName != "Birch" || c.ID != "relation/3" || strings.Contains(fmt.Sprint(heard.heard), "deleted") {
		t.Errorf("got %+v and %q", c, heard.heard)
	}
	if got := fmt.Sprint(regionIDs(t, o.Out, "centers.geojson"), regionIDs(t, o.Out, "rowan", "centers.geojson")); got != "map[Alder:relation/2 Cedar:relation/4 Rowan:relation/3] map[Rowan:relation/3]" || exists(o.Out, "birch") {
		t.Errorf("got the ids %s, and the old subfolder: %t", got, exists(o.Out, "birch"))
	}

	// Two districts trade their names, and then one takes the name that another gives up.
	for _, names := range [][]string{{"Cedar", "Rowan", "Alder"}, {"Elm", "Cedar", "Alder"}} {
		fixture.Town{Districts: names}.Write(t, dir, "town.osm")
		changes := changesAfter(t, o, "Was named Cedar.")
		if len(changes) != 2 || slices.ContainsFunc(changes, func(c regionChange) bool { return c.Kind != "renamed" }) {
			t.Errorf("%q: got %+v", names, changes)
		}
		for _, r := range runJSON(t, o.Out) {
			if got, want := regionIDs(t, o.Out, r.Folder, "centers.geojson")[r.Name], fmt.Sprint("relation/", 2+slices.Index(names, r.Name)); got != want {
				t.Errorf("%q: %s in %s has the id %q, want %s", names, r.Name, r.Folder, got, want)
			}
		}
	}
	for range 2 { // each moves on once its subfolder is free
		changesAfter(t, o, "None.")
	}
	for _, r := range runJSON(t, o.Out) {
		if r.Folder != strings.ToLower(r.Name) || !r.Reused || len(centers(t, filepath.Join(o.Out, r.Folder))) == 0 {
			t.Errorf("got %+v", r)
		}
	}
}

func TestTheLastResultFollowsARenamedRegionThatFails(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	job := func(name, source string) {
		fixture.Write(t, dir, "job.yaml", fmt.Sprintf("regions: [{name: %s, source: %s, boundary: {relation: 3}}]\n", name, source))
	}
	job("Old", "town.osm")
	solved(t, o)
	want := centers(t, o.Out)

	job("New", "missing.osm")
	onlyChange(t, changesAfter(t, o, "Newly failed. Was named Old."), "newly_failed", "[]")
	if r := runJSON(t, o.Out); len(r) != 1 || r[0].Name != "New" || !r[0].Stale || r[0].Folder != "old" || !slices.Equal(centers(t, o.Out), want) {
		t.Errorf("got %+v and the centers %+v", r, centers(t, o.Out))
	}

	job("New", "town.osm")
	onlyChange(t, changesAfter(t, o, "No longer fails. The best center stayed"), "recovered", "[]")
	if exists(o.Out, "old") || !exists(o.Out, "new", "centers.geojson") {
		t.Error("the region has not moved to its new subfolder")
	}
}

func TestRegionsOfOneRelationHaveTheirOwnIDs(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	fixture.Write(t, dir, "job.yaml", "regions:\n- {source: town.osm, boundary: {name: Birch}}\n- {name: Again, source: town.osm, boundary: {relation: 3}}\n- {name: All of it, source: town.osm}\n")
	solved(t, o)
	o.Input = o.Out
	changesAfter(t, o, "None.")
	if got := fmt.Sprint(regionIDs(t, o.Out, "centers.geojson")); got != "map[Again:relation/3/again All of it:all-of-it Birch:relation/3]" {
		t.Errorf("got the ids %s", got)
	}
}
