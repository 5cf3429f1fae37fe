package pipeline_test

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// The road is 24 km long, and each of its halves is a region whose center lies at its east end.
func TestAWarningBelongsToTheRegionsThatItTouches(t *testing.T) {
	for name, c := range map[string]struct {
		x float64
		// west and east say how each region has the warning: "shown", "remote" or "".
		west, east string
	}{
		"far from the center":    {5000, "remote", ""},
		"beside the east center": {23_500, "", "shown"},
		"on the line between":    {12_000, "shown", "remote"},
	} {
		s, dir := newStrip(), t.TempDir()
		s.way("", c.x, 500, c.x+100, 500, c.x+100, 600)
		lake := fmt.Sprintf(`<relation id="1"><member type="way" ref="%d" role="outer"/><member type="way" ref="99" role="outer"/>`+
			`<tag k="type" v="multipolygon"/><tag k="natural" v="water"/><tag k="name" v="Cut Lake"/></relation>`, s.lastWay)
		s.way("highway=service maxweight=heavy", stripEnd, 0, stripEnd, -50)
		fixture.Write(t, dir, "strip.osm", `<osm version="0.6">`+s.nodes.String()+s.ways.String()+lake+"</osm>")
		middle, out := 10+12_000/metresInDegree, filepath.Join(dir, "out")
		solved(t, pipeline.Options{Out: out, Input: fixture.Write(t, dir, "job.yaml", fmt.Sprintf(`
centers: 1
truck: {weight: 26}
regions:
  - {name: west, source: strip.osm, coverage: none, boundary: {bbox: [9, -1, %g, 1]}}
  - {name: east, source: strip.osm, coverage: none, boundary: {bbox: [%[1]g, -1, 11, 1]}}`, middle))})
		for i, r := range decode[struct{ Regions []noticed }](t, out, "run.json").Regions {
			if got, want := r.has("broken_area"), []string{c.west, c.east}[i]; got != want {
				t.Errorf("%s: region %d has the lake as %q, want %q", name, i, got, want)
			}
			if got, want := r.has("unreadable_truck_limit"), []string{"", "shown"}[i]; got != want {
				t.Errorf("%s: region %d has the limit as %q, want %q", name, i, got, want)
			}
		}
		for _, file := range []string{"report.html", "summary.md"} {
			if got := strings.Contains(fixture.Read(t, out, file), "closed by a guess"); got != (c.west == "shown" || c.east == "shown") {
				t.Errorf("%s: whether %s warns of the lake is %v", name, file, got)
			}
		}
	}
}

type noticed struct {
	Warnings []string
	Notices  []struct {
		Code, Text string
		Remote     bool
	}
}

func (r noticed) has(code string) string {
	for _, n := range r.Notices {
		switch {
		case n.Code != code:
		case n.Remote == slices.Contains(r.Warnings, n.Text):
			return "at odds with its warnings"
		case n.Remote:
			return "remote"
		default:
			return "shown"
		}
	}
	return ""
}

// A thin region with a center among its empty streets has two warnings, which the report shows as one.
func TestABadgeCountsTheWarningsThatItOpens(t *testing.T) {
	s, dir := newStrip(), t.TempDir()
	s.way("highway=residential", stripEnd, 0, stripEnd, 3000)
	source := fixture.Write(t, dir, "strip.osm", `<osm version="0.6">`+s.nodes.String()+s.ways.String()+"</osm>")
	solved(t, pipeline.Options{Input: source, Out: dir, Set: []string{"presume_homes=false", "data_edge=0"}})
	r, page := decode[struct{ Regions []noticed }](t, dir, "run.json").Regions[0], fixture.Read(t, dir, "report.html")
	if len(r.Warnings) != 2 || r.has("thin_map") != "shown" || r.has("center_on_thin_map") != "shown" || !strings.Contains(page, ">1 warning<") || strings.Contains(page, "2 warnings") {
		t.Errorf("the badge does not count one warning for %q", r.Warnings)
	}
}

func TestTheManualListsEveryCodeOfAWarning(t *testing.T) {
	made, manual, count := regexp.MustCompile(`(?:[wW]arnf\(|Code(?::| =) |[a-z]Code += )"([a-z_]+)"`), fixture.Read(t, "..", "docs", "outputs.md"), 0
	must(t, filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, match := range made.FindAllStringSubmatch(fixture.Read(t, path), -1) {
				if count++; !strings.Contains(manual, "`"+match[1]+"`") {
					t.Errorf("%s: the manual lacks the code %s", path, match[1])
				}
			}
		}
		return err
	}))
	if count < 30 {
		t.Errorf("found only %d warnings in the source", count)
	}
}
