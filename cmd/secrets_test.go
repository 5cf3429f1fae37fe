package cmd_test

import (
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"outskirts/internal/fixture"
)

const secret = "4f9c2a7be01d"

// sayNoSecret runs solve in a folder, and looks for the secret in all that it prints and writes.
func sayNoSecret(t *testing.T, dir string, exit int, env []string, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	c := command("solve", args...)
	c.Dir, c.Stdout, c.Stderr, c.Env = dir, &out, &errs, append(os.Environ(), env...)
	if err := c.Run(); c.ProcessState == nil || c.ProcessState.ExitCode() != exit {
		t.Fatalf("%q: %v, want exit status %d\n%s", args, err, exit, &errs)
	}
	places := map[string]string{"the terminal": out.String() + errs.String()}
	mustDo(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if places[path] = path; err == nil && !entry.IsDir() && entry.Name() != "job.yaml" {
			places[path] += fixture.Read(t, path)
		}
		return err
	}))
	for place, text := range places {
		if at := strings.Index(text, secret); at >= 0 {
			t.Errorf("%q: %s holds the secret: %q", args, place, text[max(0, at-80):at+len(secret)])
		}
	}
	return out.String(), errs.String()
}

func TestNoSecretOfAURLIsPrintedOrStored(t *testing.T) {
	var mood atomic.Value
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		switch {
		case password != secret || r.URL.Query().Get("key") != secret || !strings.Contains(r.URL.Path, "/"+secret+"/"):
			w.WriteHeader(http.StatusForbidden)
		case mood.Load() == "404":
			http.Error(w, r.RequestURI, http.StatusNotFound)
		case mood.Load() == "echo":
			_, _ = io.WriteString(w, secret+" has expired: "+r.RequestURI)
		case mood.Load() == "redirect" && !strings.HasPrefix(r.URL.Path, "/moved"):
			http.Redirect(w, r, "/moved"+r.RequestURI, http.StatusFound)
		default:
			_, _ = io.WriteString(w, formsTown.XML())
		}
	}))
	defer server.Close()
	host := strings.TrimPrefix(server.URL, "http://")

	for _, written := range []string{secret, "${TOKEN}"} {
		url := fmt.Sprintf("http://ann:%[1]s@%[2]s/%[1]s/town.osm?key=%[1]s", written, host)
		dir, env := folderOf(t, map[string]string{"job.yaml": "geopackage: true\nregions:\n- source: " + url + "\n"}), []string{"TOKEN=" + secret}
		for _, step := range []struct {
			mood string
			exit int
		}{{"well", 0}, {"404", 1}, {"echo", 1}, {"redirect", 0}} {
			mood.Store(step.mood)
			_, stderr := sayNoSecret(t, dir, step.exit, env, "job.yaml")
			if shown := fmt.Sprintf("http://%s/%s/town.osm", host, strings.Replace(written, secret, "...", 1)); !strings.Contains(stderr, shown) {
				t.Errorf("%s: no %s in %q", step.mood, shown, stderr)
			}
		}
		sayNoSecret(t, dir, 0, env, url, "--list-boundaries")
		sayNoSecret(t, dir, 2, env, url, "--region", "nowhere")
		sayNoSecret(t, dir, 2, env, "job.yaml", url)

		printed, _ := sayNoSecret(t, dir, 0, nil, "job.yaml", "--print-job")
		if want := strings.ReplaceAll(url, secret, "${SECRET_1}"); !strings.Contains(printed, want) {
			t.Errorf("no %s in the printed job:\n%s", want, printed)
		}
		fixture.Write(t, dir, "printed.yaml", printed)
		if _, stderr := sayNoSecret(t, dir, 1, []string{"TOKEN=", "SECRET_1="}, "printed.yaml"); !strings.Contains(stderr, "is not set") {
			t.Errorf("without the variable: %q", stderr)
		}
		sayNoSecret(t, dir, 0, append(env, "SECRET_1="+secret), "printed.yaml")
	}
}

func queueSecretURL(t *testing.T, d database, j queueJob) {
	content := fixture.Read(t, j.source)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, content) }))
	defer server.Close()
	j.source = strings.Replace(server.URL, "://", "://ann:"+secret+"@", 1) + "/" + secret + "/town.osm?key=" + secret
	worker := d.workers(1)[0]
	sayNoSecret(t, t.TempDir(), 0, []string{"OUTSKIRTS_QUEUE=" + d.url()}, j.args("out")...)
	if rows := d.sql("SELECT river_job::text, convert_from(decode(args->>'task', 'base64'), 'UTF8') FROM river_job"); !strings.Contains(rows, "town.osm") || strings.Contains(rows+worker.output(), secret) {
		t.Errorf("the queue holds\n%s\nand the worker says\n%s", rows, worker.output())
	}
}
