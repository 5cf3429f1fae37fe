package pipeline_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// adviceOf returns the warning of a region that has no candidate.
func adviceOf(t *testing.T, r pipeline.Region) string {
	t.Helper()
	i := slices.IndexFunc(r.Warnings, func(w string) bool { return strings.HasPrefix(w, "no candidate: ") })
	if r.Status != pipeline.NoCandidate || i < 0 {
		t.Fatalf("%s is %s: %s %q", r.Name, r.Status, r.Error, r.Warnings)
	}
	return r.Warnings[i]
}

// pasted returns the values of the flags at the end of some advice, as a shell reads them.
func pasted(t *testing.T, advice string) (sets []string) {
	t.Helper()
	_, flags, found := strings.Cut(advice, " --set ")
	if !found {
		t.Fatalf("no flags in %q", advice)
	}
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	out, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\n' `+flags).Output()
	must(t, err)
	return strings.Split(strings.TrimSuffix(string(out), "\n"), "\n--set\n")
}

// follow runs a job again with the flags that one of its regions advises, and wants a center there.
func follow(t *testing.T, o pipeline.Options, r pipeline.Region) (sets []string) {
	t.Helper()
	advice := adviceOf(t, r)
	sets = pasted(t, advice)
	o.Set, o.Regions, o.Out = slices.Concat(o.Set, sets), []string{r.Name}, t.TempDir()
	again := solve(t, o)
	if got := again[slices.IndexFunc(again, func(other pipeline.Region) bool { return other.Name == r.Name })]; len(got.Centers) == 0 {
		t.Errorf("%s is %s after %q: %s %q", r.Name, got.Status, advice, got.Error, got.Warnings)
	}
	return sets
}

// A plan is an extract near 0°N 0°E that is drawn in metres.
type plan struct {
	nodes, ways strings.Builder
	ids         map[[2]float64]int
	last        int
}

func tagsAsXML(tags string) (xml string) {
	for _, tag := range strings.Fields(tags) {
		key, value, _ := strings.Cut(tag, "=")
		xml += fmt.Sprintf(`<tag k=%q v=%q/>`, key, value)
	}
	return xml
}

func (p *plan) node(tags string, x, y float64) int {
	p.last++
	fmt.Fprintf(&p.nodes, `<node id="%d" lon="%.7f" lat="%.7f">%s</node>`, p.last, x/111319.49, y/110574.27, tagsAsXML(tags))
	return p.last
}

func (p *plan) way(tags string, xy ...float64) {
	if p.ids == nil {
		p.ids = map[[2]float64]int{}
	}
	refs := ""
	for at := range slices.Chunk(xy, 2) {
		if p.ids[[2]float64(at)] == 0 {
			p.ids[[2]float64(at)] = p.node("", at[0], at[1])
		}
		refs += fmt.Sprintf(`<nd ref="%d"/>`, p.ids[[2]float64(at)])
	}
	p.last++
	fmt.Fprintf(&p.ways, `<way id="%d">%s%s</way>`, p.last, refs, tagsAsXML(tags))
}

func (p *plan) box(tags string, west, south, east, north float64) {
	p.way(tags, west, south, east, south, east, north, west, north, west, south)
}

// job writes the extract, a job for it and two files of points, and returns the options that run it.
func (p *plan) job(t *testing.T, keys string) pipeline.Options {
	t.Helper()
	dir := t.TempDir()
	fixture.Write(t, dir, "map.osm", `<osm version="0.6">`+p.nodes.String()+p.ways.String()+`</osm>`)
	fixture.Write(t, dir, "wells.csv", "lon,lat,setback\n0,0,9000\n0.001,0,40\n0.002,0,\n")
	fixture.Write(t, dir, "waste.csv", "lon,lat\n0,0\n0,0.0271\n0.001,0.0271\n")
	if !strings.Contains(keys, "regions:") {
		keys += "\nregions: [{source: map.osm}]"
	}
	return pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", "centers: 1\n"+keys), Out: filepath.Join(dir, "out")}
}

// In each case a road runs 2,005 m east from a house, so that the advised values follow by arithmetic.
func TestAdviceIsTheLeastChangeAndGivesACenter(t *testing.T) {
	const tertiary = "highway=tertiary"
	for _, c := range []struct {
		road, job, want string
		more            func(*plan)
	}{
		{tertiary, "sites: {home: {setback: 3000}}", "sites.home.setback=2000", nil},
		{tertiary, "sites: {home: {setback: 3000}}\nmin_score: 2500", "sites.home.setback=2000 min_score=2000", nil},
		{tertiary, "sites: {well: {file: wells.csv}}", "sites.well.max_setback=2000", nil},
		{
			tertiary, `exclude: {"Bob's a.b=$c": {tags: {building: house}, setback: 2500}}`,
			`exclude={"Bob's a.b=$c": {setback: 2000}}`, nil,
		},
		{tertiary, "", "exclude.protected_area=off", func(p *plan) { p.box("leisure=nature_reserve", -99, -99, 2200, 99) }},
		{tertiary, "", "exclude.water.setback=55", func(p *plan) { p.way("waterway=river", -99, 55.5, 2200, 55.5) }},
		{"highway=service", "", "roads.candidates=[primary,secondary,tertiary,unclassified,service] roads.check_access=true", nil},
		{tertiary + " access=private", "", "roads.check_access=false roads.except={}", nil},
		{tertiary + " maxweight=3", "truck: {weight: 26}\nhaul: {max_mean: 100}", "truck=off haul.max_mean=260", nil},
		{tertiary, "max_main_road: 100", "max_main_road=260", func(p *plan) { p.way("highway=motorway", 0, 0, -9, -9) }},
		{tertiary, "max_main_road: 100", "max_main_road=off", nil},
		{tertiary, "plot: {area: 20000}", "plot.area=7200", func(p *plan) { // room for a radius of 48 m
			p.way("waterway=river", -99, 206, 2200, 206)
			p.way("waterway=river", -99, -206, 2200, -206)
		}},
		{
			tertiary, "roads: {min_network: 0}\nhaul: {from: {file: waste.csv}}", "haul.min_served=0.33",
			func(p *plan) {
				p.way("highway=motorway", 0, 3500, 9, 3500)
				p.way("highway=service area=yes", 0, 3000, 500, 3000)
			},
		},
		{tertiary, "haul: {max_longest: 100}\nmin_score: 1495", "haul.max_longest=1500", nil},
		{
			tertiary, "placement: vertices\nregions: [{source: map.osm, boundary: {bbox: [0.005, -1, 0.01, 1]}}]",
			"placement=anywhere", nil,
		},
		{
			tertiary, "regions: [{source: map.osm, boundary: {bbox: [0.005, -1, 0.01, 1]}, coverage: {bbox: [-1, -1, 0.001, 1]}}]",
			"data_edge=0", nil,
		},
		{
			"highway=residential", "roads: {candidates: [residential]}\nsites: [{name: school, tags: {amenity: school}}]\npresume_homes: true",
			"presume_homes=false", func(p *plan) { p.node("amenity=school", -900, 0) },
		},
		{"highway=residential", "roads: {candidates: [residential]}\npresume_homes: true", "sites.home.setback=", nil},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			p := &plan{}
			p.node("building=house", 0, 0)
			if p.way(c.road, 0, 0, 2005, 0); c.more != nil {
				c.more(p)
			}
			o := p.job(t, c.job)
			got := strings.Join(follow(t, o, solve(t, o)[0]), " ")
			if strings.HasSuffix(c.want, "=") {
				got = strings.TrimRight(got, "0123456789")
			}
			if got != c.want {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestAdviceThatFindsNothingSaysWhatItTried(t *testing.T) {
	p := &plan{}
	p.way("highway=tertiary", 0, 0, 900, 0)
	p.box("landuse=residential", -99, -99, 999, 99)
	const want = "no candidate: no road meets every rule, even with these eased as far as they go: road classes, closed roads, setbacks, exclusions"
	if got := adviceOf(t, solve(t, p.job(t, ""))[0]); got != want {
		t.Errorf("got %q", got)
	}
}

func TestAdviceOnStoredGraphs(t *testing.T) {
	p := &plan{}
	p.node("building=house", 0, 0)
	p.way("highway=tertiary", 0, 0, 2005, 0)
	for job, want := range map[string]string{
		"": "There is a center if the least score is 2,000 instead of 5,000. To try that, add --set min_score=2000",
		"sites: {home: {setback: 3000}}": `There is a center if the setback from "home" is 2,000 m instead of 3,000 m and the least score is 2,000 instead of 5,000. ` +
			"To try that, run the job file or the extract again with --set sites.home.setback=2000 --set min_score=2000",
	} {
		o := p.job(t, job)
		_, err := pipeline.Ingest(t.Context(), o)
		must(t, err)
		stored := pipeline.Options{Input: o.Out, Out: t.TempDir(), Set: []string{"min_score=5000"}}
		r := solve(t, stored)[0]
		if got := adviceOf(t, r); got != "no candidate: no road meets every rule. "+want {
			t.Errorf("got %q", got)
		}
		if job != "" {
			stored.Input = o.Input
		}
		follow(t, stored, r)
	}
}

func TestAdviceOnRandomMapsGivesACenter(t *testing.T) {
	for seed := range fixture.Rounds(16) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r, p := rand.New(rand.NewPCG(seed, 25)), &plan{}
			pick := func(among ...string) string { return among[r.IntN(len(among))] }
			const blocks, side = 4, 300.0
			for i := range blocks * blocks {
				x, y := side*float64(i%blocks), side*float64(i/blocks)
				for _, to := range [][2]float64{{x + side, y}, {x, y + side}} {
					class := pick("primary", "tertiary", "residential", "residential", "service", "service")
					p.way("highway="+class+" "+pick("", "", "", "access=private", "maxweight=3", "bridge=yes", "area=yes"), x, y, to[0], to[1])
				}
				x, y = x+r.Float64()*side, y+r.Float64()*side
				p.node(pick("building=house", "building=house", "amenity=school"), x, y)
				p.box(pick("natural=water", "leisure=nature_reserve", "building=barn", "leisure=park"), x+20, y+20, x+40+r.Float64()*side, y+90)
			}
			o := p.job(t, strings.Join([]string{
				pick("preset: landfill", "preset: transfer-station", "preset: india-landfill"),
				"sites: {school: {setback: 2000}" + pick("", ", well: {file: wells.csv}") + "}",
				pick("", "min_score: 900"), pick("", "placement: vertices"), pick("", "max_main_road: 20"), pick("", "objective: least_haul"),
				pick("", "haul: {max_mean: 200}", "haul: {max_longest: 500, min_served: 1}"),
			}, "\n"))
			follow(t, o, solve(t, o)[0])
		})
	}
}

func TestAdviceOnRealMapsGivesACenter(t *testing.T) {
	o := pipeline.Options{Input: fixture.Path(t, "data", "osm", "monaco.osm.pbf"), Preset: "transfer-station", Centers: 1, Out: t.TempDir()}
	follow(t, o, solve(t, o)[0])
}
