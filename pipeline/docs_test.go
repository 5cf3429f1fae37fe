package pipeline_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

var (
	codeBlock   = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan    = regexp.MustCompile("`([^`\n]+)`")
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	headingLine = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

// sections maps the anchor of each heading of a page, as GitHub makes it, to the text up to the next heading.
func sections(t *testing.T, path string) map[string]string {
	t.Helper()
	page := codeBlock.ReplaceAllString(fixture.Read(t, path), "")
	texts, all := headingLine.Split(page, -1), map[string]string{}
	for i, heading := range headingLine.FindAllStringSubmatch(page, -1) {
		anchor := notInAnchor.ReplaceAllString(strings.ToLower(strings.TrimSpace(heading[1])), "")
		all[strings.ReplaceAll(anchor, " ", "-")] = texts[i+1]
	}
	return all
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	root := fixture.Root(t)
	top, err := filepath.Glob(filepath.Join(root, "*.md"))
	must(t, err)
	manual, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	must(t, err)
	checked := 0
	for _, page := range append(top, manual...) {
		prose := codeSpan.ReplaceAllString(codeBlock.ReplaceAllString(fixture.Read(t, page), ""), "")
		for _, link := range linkTarget.FindAllStringSubmatch(prose, -1) {
			if strings.Contains(link[1], "://") {
				continue
			}
			checked++
			file, anchor, _ := strings.Cut(link[1], "#")
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", filepath.Base(page), file)
			} else if anchor != "" {
				if _, ok := sections(t, target)[anchor]; !ok {
					t.Errorf("%s links to %s, but there is no such heading", filepath.Base(page), link[1])
				}
			}
		}
	}
	if checked == 0 {
		t.Error("found no links")
	}
}

// runJSONSections names, for each object in run.json, the section of outputs.md whose table describes its keys.
var runJSONSections = map[string]string{
	"":                             "runjson",
	".changes":                     "changes",
	".changes.entered":             "changes",
	".changes.left":                "changes",
	".changes.altered":             "changes",
	".changes.verdicts":            "changes",
	".changes.places":              "changes",
	".changes.places.figures":      "changes",
	".changes.altered.figures":     "changes",
	".changes.figures":             "changes",
	".changes.plan.figures":        "changes",
	".changes.causes":              "changes",
	".regions":                     "a-region",
	".regions.notices":             "a-region",
	".regions.centers":             "centersgeojson",
	".regions.centers.clearances":  "clearancesgeojson",
	".regions.tradeoff":            "centersgeojson",
	".regions.tradeoff.clearances": "clearancesgeojson",
	".regions.plan":                "plan",
	".regions.plan.steps":          "plan",
	".regions.plan.tradeoff":       "plan",
	".regions.plan.facilities":     "facilitiesgeojson",
	".regions.settings.facilities": "settings",
	".changes.plan":                "changes",
	".changes.plan.previous":       "plan",
	".changes.plan.now":            "plan",
	".regions.removed":             "removed",
	".regions.settings":            "settings",
	".regions.settings.preset":     "settings",
	".regions.graph":               "graph",
	".regions.graph.truck":         "graph",
	".regions.graph.rings":         "graph",
	".regions.graph.people":        "graph",
	".regions.graph.rules":         "graphrules",
	".regions.graph.counts":        "graphcounts",
	".regions.graph.demand":        "graphdemand",
	".regions.solver":              "solver",
}

// addKeyPaths adds the path of every key in a JSON value, such as ".regions.name". A list adds no step.
func addKeyPaths(paths map[string]bool, path string, value json.RawMessage) {
	var list []json.RawMessage
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &list) == nil {
		for _, item := range list {
			addKeyPaths(paths, path, item)
		}
	} else if path != ".sha256" && json.Unmarshal(value, &object) == nil { // the keys of sha256 are file names
		for key, member := range object {
			paths[path+"."+key] = true
			addKeyPaths(paths, path+"."+key, member)
		}
	}
}

func TestTheManualDescribesEveryKeyOfRunJSON(t *testing.T) {
	dir, o := townJob(t, fixture.Town{Districts: []string{"Alder", "Birch"}})
	paths := map[string]bool{}
	run := func(keys string) {
		t.Helper()
		fixture.Write(t, dir, "job.yaml", keys+`
preset: transfer-station
geopackage: true
assess: [[10.02, 45.02]]
regions: [{source: town.osm, split: {admin_level: 8}}, {source: missing.osm}]
`)
		solve(t, o)
		addKeyPaths(paths, "", json.RawMessage(fixture.Read(t, o.Out, "run.json")))
	}
	run("")
	run("algorithm: treewidth\nobjective: least_haul\nmin_score: 10\nhaul: {max_mean: 50000, max_longest: 90000}")
	o.Regions = []string{"Alder"}
	run("min_score: 1000000")
	run("objective: least_haul\ntradeoff: 2\nfacilities: {new: 1}")
	run("objective: most_covered\ntradeoff: 0\nfacilities: {new: 2, within: 2000}")

	for _, path := range []string{".changes.haul_mean_change_m", ".regions.stale", ".regions.assessed", ".regions.tradeoff.haul_limit_m",
		".regions.centers.clearances.rule", ".regions.graph.no_candidate", ".regions.solver.width", ".regions.plan.tradeoff.new", ".changes.plan.now.covered_share"} {
		if !paths[path] {
			t.Errorf("no run wrote %s, so the runs no longer try all of run.json", path)
		}
	}
	manual := sections(t, filepath.Join(fixture.Root(t), "docs", "outputs.md"))
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		dot := strings.LastIndex(path, ".")
		section := runJSONSections[path[:dot]]
		if !strings.Contains(manual[section], "`"+path[dot+1:]+"`") {
			t.Errorf("docs/outputs.md#%s does not describe %s", section, path)
		}
	}
}
