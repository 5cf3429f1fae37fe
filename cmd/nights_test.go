package cmd_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"outskirts/internal/fixture"
)

// roadToTheFarm is a road along the equator, with a town of 11 houses at its west end and a farm at 0.1°.
// The best center lies midway between the town's last house and the farm, at 0.06°.
func roadToTheFarm(newHouses ...float64) string {
	houses := []float64{0.1}
	for i := range 11 {
		houses = append(houses, float64(i)/500)
	}
	text := `<osm version="0.6"><node id="1" lon="0" lat="0"/><node id="2" lon="0.1" lat="0"/>`
	for i, lon := range append(houses, newHouses...) {
		text += fmt.Sprintf(`<node id="%d" lon="%g" lat="0"><tag k="building" v="house"/></node>`, 10+i, lon)
	}
	return text + `<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="tertiary"/></way></osm>`
}

// rowsOf reads a CSV file of the output folder, as a loader would.
func rowsOf(t *testing.T, dir, name string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(fixture.Read(t, dir, "out", name))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestFiveNights(t *testing.T) {
	var served atomic.Pointer[string]
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/farm.osm" {
			http.NotFound(w, r)
			return
		}
		_, _ = fmt.Fprint(w, *served.Load())
	}))
	defer server.Close()
	dir := folderOf(t, map[string]string{"job.yaml": "centers: 1\ndata_edge: 0\nhaul: {}\npeople: {}\nregions: [{source: '" + server.URL + "/farm.osm'}]\n"})

	built := roadToTheFarm(0.0005, 0.062)
	var columns []string
	for _, night := range []struct {
		name, source   string
		exit           int
		summary, event string
		lon, stale     string
	}{
		{"the first run", roadToTheFarm(), 0, "1 solved", "first false", "0.06", "false"},
		{"no change", roadToTheFarm(), 0, "- None.", "", "0.06", "false"},
		{"a new house in town", roadToTheFarm(0.0005), 0, "- No material change. The report and run.json have 1 lesser change.", "haul_changed false", "0.06", "false"},
		{"a new house beside the winner", built, 3, "The best center moved 2.1 km", "moved true", "0.041", "false"},
		{"a cut download", built[:len(built)/2], 1, "Newly failed.", "newly_failed false", "0.041", "true"},
		{"recovery", built, 0, "No longer fails.", "recovered false", "0.041", "false"},
	} {
		var history [][]string
		if served.Store(&night.source); columns != nil {
			history = rowsOf(t, dir, "history.csv")[1:]
		}
		a := solveIn(t, dir, "job.yaml", "--exit-code")
		var record struct{ Material bool }
		if err := json.Unmarshal([]byte(fixture.Read(t, dir, "out", "run.json")), &record); err != nil {
			t.Fatal(err)
		}
		if alerts := night.exit == 3; a.exit != night.exit || record.Material != alerts || strings.Contains(a.stderr, "Changes since") != alerts {
			t.Errorf("%s: status %d, material %t\n%s", night.name, a.exit, record.Material, a.stderr)
		}
		if summary := fixture.Read(t, dir, "out", "summary.md"); !strings.Contains(strings.ReplaceAll(summary, `\`, ""), night.summary) {
			t.Errorf("%s: no %q in\n%s", night.name, night.summary, summary)
		}

		rows := rowsOf(t, dir, "centers.csv")
		if columns == nil {
			columns = rows[0]
		}
		if len(rows) != 2 || !slices.Equal(rows[0], columns) || rows[1][slices.Index(columns, "lon")] != night.lon || rows[1][slices.Index(columns, "stale")] != night.stale {
			t.Errorf("%s: centers.csv has %q", night.name, rows)
		}

		all := rowsOf(t, dir, "history.csv")[1:]
		var events []string
		for _, row := range all[len(history):] {
			events = append(events, row[3]+" "+row[4])
		}
		if strings.Join(events, "; ") != night.event || !slices.EqualFunc(history, all[:len(history)], slices.Equal) {
			t.Errorf("%s: history.csv has %q", night.name, all)
		}
	}
}
