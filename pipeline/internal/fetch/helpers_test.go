package fetch

import (
	"context"
	"crypto/md5"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"outskirts/internal/fixture"
)

// A whole file, as these tests' check sees it, ends in a full stop.
const (
	monday  = "the roads on Monday."
	tuesday = "the roads on Tuesday."
	secret  = "hunter2"
	file    = "/town.osm.pbf"
)

func endsWell(_ context.Context, path string) error {
	content, err := os.ReadFile(path)
	if err == nil && !strings.HasSuffix(string(content), ".") {
		return fmt.Errorf("%s: it lacks its full stop; get it again", path)
	}
	return err
}

// A server answers on the loopback interface, with 404 where it has no handler.
type server struct {
	*httptest.Server
	mutex    sync.Mutex
	handlers map[string][]http.HandlerFunc
	requests map[string][]*http.Request
}

func newServer(t *testing.T, start func(http.Handler) *httptest.Server) *server {
	s := &server{handlers: map[string][]http.HandlerFunc{}, requests: map[string][]*http.Request{}}
	s.Server = start(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { s.next(r)(w, r) }))
	t.Cleanup(s.Close)
	return s
}

func (s *server) next(r *http.Request) http.HandlerFunc {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.requests[r.URL.Path] = append(s.requests[r.URL.Path], r)
	queue := s.handlers[r.URL.Path]
	if len(queue) == 0 {
		return http.NotFound
	}
	s.handlers[r.URL.Path] = queue[min(1, len(queue)-1):]
	return queue[0]
}

// on sets the handlers that answer a path's requests in turn. The last one answers all further requests. It also
// forgets the path's earlier requests.
func (s *server) on(path string, handlers ...http.HandlerFunc) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.handlers[path], s.requests[path] = handlers, nil
}

func (s *server) seen(path string) []*http.Request {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.requests[path]
}

// private returns a path's URL with credentials in each place that can hold them.
func (s *server) private(path, password string) string {
	return strings.Replace(s.URL, "://", "://reader:"+password+"@", 1) + path + "?token=" + password + "#" + password
}

func sumOf(content string) string { return fmt.Sprintf("%x", md5.Sum([]byte(content))) }

func tagged(content string) http.HandlerFunc { return version(content, sumOf(content), time.Time{}) }

// version serves one version of a file. The standard library's file server handles conditional requests.
func version(content, tag string, modified time.Time) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if tag != "" {
			w.Header().Set("ETag", `"`+tag+`"`)
		}
		http.ServeContent(w, r, "", modified, strings.NewReader(content))
	}
}

func text(content string) http.HandlerFunc { return version(content, "", time.Time{}) }

// status answers with a code, pairs of header and value, and a page that echoes the request.
func status(code int, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(code)
		fmt.Fprint(w, r.RequestURI)
	}
}

func moved(location string) http.HandlerFunc { return status(http.StatusFound, "Location", location) }

// raw sends these bytes and hangs up.
func raw(answer string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			fmt.Fprint(conn, answer)
			_ = conn.Close()
		}
	}
}

// A rig is a server, a cache, and a client that hardly waits between attempts.
type rig struct {
	*server
	t      *testing.T
	client *client
	dir    string
}

func newRig(t *testing.T) *rig {
	r := &rig{server: newServer(t, httptest.NewServer), t: t, client: newClient(), dir: filepath.Join(t.TempDir(), "cache")}
	r.client.firstWait = time.Nanosecond
	return r
}

// gives checks the content that a URL gives, and returns the copy's path.
func (r *rig) gives(url, want string) string {
	r.t.Helper()
	path, err := r.client.get(r.t.Context(), r.dir, url, endsWell, nil)
	must(r.t, err)
	same(r.t, "content", fixture.Read(r.t, path), want)
	same(r.t, "name", filepath.Base(path), name(url))
	return path
}

// fails checks the error that a URL gives, and that the cache stays as it was.
func (r *rig) fails(url, cause string) {
	r.t.Helper()
	before := r.files()
	path, err := r.client.get(r.t.Context(), r.dir, url, endsWell, nil)
	if err == nil || path != "" {
		r.t.Fatalf("got %q and %v, want only an error", path, err)
	}
	line := err.Error()
	if !strings.HasPrefix(line, Redact(url)+": ") || !strings.Contains(line, cause) || !strings.Contains(line, "; ") {
		r.t.Errorf("got %q, want the URL, %q and a next step", line, cause)
	}
	if strings.Contains(line, secret) || strings.Contains(line, "\n") || strings.Contains(line, partFile) {
		r.t.Errorf("%q tells too much", line)
	}
	same(r.t, "cache", r.files(), before)
}

func (r *rig) files() map[string]string {
	files := map[string]string{}
	_ = filepath.WalkDir(r.dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = fixture.Read(r.t, path)
		}
		return err
	})
	return files
}

// conditional reports, for each request of a path, whether it was a conditional request.
func (s *server) conditional(path string) (had []bool) {
	for _, r := range s.seen(path) {
		had = append(had, r.Header.Get("If-None-Match")+r.Header.Get("If-Modified-Since") != "")
	}
	return had
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
