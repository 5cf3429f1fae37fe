package pipeline_test

import (
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

const urlSecret = "hunter2"

// A mirror serves a town on the loopback interface as Geofabrik would: "-latest" redirects to a
// dated file, which has an ETag and an .md5. It is also the run's Progress, to hear its messages.
type mirror struct {
	url string

	mutex              sync.Mutex
	content            string // "" for 404
	whole, notModified int
	heard              []string
}

func newMirror(t *testing.T, content string) *mirror {
	m := &mirror{content: content}
	server := httptest.NewServer(m)
	t.Cleanup(server.Close)
	m.url = strings.Replace(server.URL, "://", "://reader:"+urlSecret+"@", 1) + "/town-latest.osm?token=" + urlSecret
	return m
}

func (m *mirror) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	sum := fmt.Sprintf("%x", md5.Sum([]byte(m.content)))
	switch _, password, _ := r.BasicAuth(); {
	case !strings.HasPrefix(password, urlSecret):
		w.WriteHeader(http.StatusUnauthorized)
	case m.content == "":
		http.Error(w, r.RequestURI, http.StatusNotFound)
	case r.URL.Path == "/town-latest.osm":
		http.Redirect(w, r, "/town-260302.osm?"+r.URL.RawQuery, http.StatusFound)
	case r.URL.Path == "/town-260302.osm.md5":
		fmt.Fprintln(w, sum, " town-260302.osm")
	case r.Header.Get("If-None-Match") == `"`+sum+`"`:
		m.notModified++
		w.WriteHeader(http.StatusNotModified)
	default:
		m.whole++
		w.Header().Set("ETag", `"`+sum+`"`)
		http.ServeContent(w, r, "", time.Time{}, strings.NewReader(m.content))
	}
}

func (m *mirror) Start(title string) func(float64) {
	m.Note(title)
	return func(float64) {}
}

func (m *mirror) Note(line string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.heard = append(m.heard, line)
}

func (m *mirror) serve(content string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.content = content
}

func (m *mirror) answered(t *testing.T, whole, notModified int) {
	t.Helper()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.whole != whole || m.notModified != notModified {
		t.Errorf("the server sent %d files and %d 304s, want %d and %d", m.whole, m.notModified, whole, notModified)
	}
}

// keptSecret looks for the credentials in the outcome, the messages, and each name and byte of the output.
func (m *mirror) keptSecret(t *testing.T, out string, regions []pipeline.Region) {
	t.Helper()
	places := map[string]string{"the outcome": fmt.Sprint(regions), "a message": fmt.Sprint(m.heard)}
	must(t, filepath.WalkDir(out, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			places[path] = path + fixture.Read(t, path)
		}
		return err
	}))
	for place, content := range places {
		for _, secret := range []string{urlSecret, "reader:", base64.RawStdEncoding.EncodeToString([]byte("reader:" + urlSecret))} {
			if strings.Contains(content, secret) {
				t.Errorf("%s holds %q", place, secret)
			}
		}
	}
}

func TestURLAsInput(t *testing.T) {
	dir, m := t.TempDir(), newMirror(t, threeDistricts.XML())
	local := pipeline.Options{Input: threeDistricts.Write(t, dir, "town-latest.osm"), Out: filepath.Join(dir, "local")}
	solved(t, local)
	o := pipeline.Options{Input: m.url, Out: filepath.Join(dir, "out"), Progress: m}
	m.keptSecret(t, o.Out, solved(t, o))
	fixture.SameResults(t, o.Out, fixture.Results(t, local.Out))

	o.Input = strings.ReplaceAll(m.url, urlSecret, urlSecret+"-rotated")
	if !solved(t, o)[0].Reused {
		t.Error("an unchanged source is solved again")
	}
	m.answered(t, 1, 1)

	changed := fixture.Town{Districts: threeDistricts.Districts, Seed: 7}
	m.serve(changed.XML())
	changed.Write(t, dir, "town-latest.osm")
	solved(t, local)
	if solved(t, o)[0].Reused {
		t.Error("a changed source is reused")
	}
	fixture.SameResults(t, o.Out, fixture.Results(t, local.Out))
}

func TestFailedURLKeepsAndMarksTheResults(t *testing.T) {
	xml := threeDistricts.XML()
	dir, m := t.TempDir(), newMirror(t, xml)
	threeDistricts.Write(t, dir, "town.osm")
	job := fmt.Sprintf("regions:\n- {name: north, source: %[1]q}\n- {name: south, source: %[1]q}\n- {name: local, source: town.osm}\n", m.url)
	o := pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", job), Out: filepath.Join(dir, "out"), Progress: m}
	m.keptSecret(t, o.Out, solved(t, o))
	m.answered(t, 1, 0)
	all, north := fixture.Results(t, o.Out), fixture.Read(t, o.Out, "north", "centers.geojson")

	for cause, content := range map[string]string{"404 Not Found": "", "HTML page": "<html>Sorry</html>", "cut short": xml[:len(xml)/2]} {
		m.serve(content)
		m.keptSecret(t, o.Out, solve(t, o))
		for _, r := range runJSON(t, o.Out) {
			failed := r.Status == string(pipeline.Failed) && r.Stale && strings.Contains(r.Error, cause) && strings.Contains(r.Error, "/town-latest.osm: ")
			if r.Name == "local" && !r.Reused || r.Name != "local" && !failed {
				t.Errorf("%s: got %+v", cause, r)
			}
		}
		if unmarked(fixture.Read(t, o.Out, "north", "centers.geojson")) != north {
			t.Errorf("%s: the last good centers have changed", cause)
		}
	}

	m.serve(xml)
	solved(t, o)
	m.answered(t, 3, 1) // the first copy has outlived the failures
	fixture.SameResults(t, o.Out, all)
}

func TestCopyGoesWithItsURL(t *testing.T) {
	dir, m := t.TempDir(), newMirror(t, threeDistricts.XML())
	for run, source := range []string{"town.osm", m.url, "town.osm"} {
		threeDistricts.Write(t, dir, "town.osm")
		job := fixture.Write(t, dir, "job.yaml", fmt.Sprintf("regions: [{source: %q}]\n", source))
		solved(t, pipeline.Options{Input: job, Out: filepath.Join(dir, "out")})
		copies, err := filepath.Glob(filepath.Join(dir, "out", ".outskirts", "downloads", "*", "*.osm"))
		must(t, err)
		if len(copies) != run%2 {
			t.Errorf("run %d leaves the copies %q", run, copies)
		}
	}
}

func TestBadURLJobsKeepTheSecret(t *testing.T) {
	dir, m := t.TempDir(), newMirror(t, threeDistricts.XML())
	for _, job := range []string{
		"regions: [{source: %q, title: x}]",
		"regions: [{source: %q, split: {admin_level: 99}}]",
		"regions: [{source: %q",
		"regions: [%q]",
		"regions: [{source: [[%q]]}]",
		"regions: [{source: [%[1]q, %[1]q]}]",
		"regions: [{source: [%q, gone.osm]}]",
		"regions: [{source: %q, boundary: {name: Nowhere, admin_level: 8}}]",
		"regions: [{name: a, source: %[1]q}, {name: a, source: %[1]q, split: x}]",
	} {
		o := pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", fmt.Sprintf(job, m.url)), Out: t.TempDir(), Progress: m}
		regions, err := pipeline.Solve(t.Context(), o)
		if err != nil {
			regions = append(regions, pipeline.Region{Error: err.Error()})
		}
		if len(regions) == 0 || regions[0].Error == "" {
			t.Errorf("%s: no error", job)
		}
		m.keptSecret(t, o.Out, regions)
	}
}
