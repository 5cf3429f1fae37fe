package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"outskirts/internal/fixture"
)

const sec = time.Second

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

// drip sends a piece every millisecond for as long as anyone listens.
func drip(piece string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for r.Context().Err() == nil {
			fmt.Fprint(w, piece)
			_ = http.NewResponseController(w).Flush()
			time.Sleep(time.Millisecond)
		}
	}
}

func TestFailureKeepsTheCopy(t *testing.T) {
	for name, c := range map[string]struct {
		answer   http.HandlerFunc
		requests int
		cause    string
	}{
		"400":             {status(400), 1, "400 Bad Request"},
		"401":             {status(401), 1, "401 Unauthorized; check the URL's credentials"},
		"403":             {status(403, "Retry-After", "1"), 1, "403 Forbidden"},
		"404":             {status(404), 1, "404 Not Found"},
		"408":             {status(408), 5, "after 5 attempts, the server answers 408"},
		"429":             {status(429), 5, "429 Too Many Requests"},
		"503":             {status(503), 5, "503 Service Unavailable"},
		"204":             {status(204), 1, "204 No Content"},
		"partial":         {raw("HTTP/1.1 206 " + secret + "\r\n\r\nroads."), 1, "206 Partial Content"},
		"304 of another":  {status(304, "ETag", `"other"`), 2, "304 Not Modified"},
		"error page":      {text("<html>Sorry</html>"), 1, "refused: it lacks its full stop"},
		"empty":           {text(""), 1, "full stop"},
		"cut":             {raw("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nroads."), 5, "cut short"},
		"cut chunks":      {raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n6\r\nroads.\r\n"), 5, "cut short"},
		"cut, no length":  {raw("HTTP/1.0 200 OK\r\n\r\nroa"), 5, "full stop"},
		"hung up":         {raw(""), 5, "no answer"},
		"echo":            {raw("GET /?token=" + secret + " HTTP/1.1\r\n\r\n"), 5, "malformed HTTP"},
		"loop":            {moved(file + "?token=" + secret), 11, "more than 10 times"},
		"no Location":     {status(302), 1, "not an http or https URL"},
		"broken Location": {moved("/%zz?token=" + secret), 1, "not an http or https URL"},
		"other scheme":    {moved("data:," + secret), 1, "not an http or https URL"},
		"claims too much": {raw("HTTP/1.1 200 OK\r\nContent-Length: 1001\r\n\r\n"), 1, "larger than the limit"},
		"never ends":      {drip(strings.Repeat(".", 500)), 1, "larger than the limit"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.client.maxSize = 1000
			r.on(file, tagged(monday))
			r.gives(r.private(file, secret), monday)
			r.on(file, c.answer)
			r.fails(r.private(file, secret), c.cause)
			same(t, "requests", len(r.seen(file)), c.requests)
		})
	}
}

func TestTimeOuts(t *testing.T) {
	r := newRig(t)
	r.client.transport.ResponseHeaderTimeout = 5 * time.Millisecond
	r.on(file, hang)
	r.fails(r.URL+file, "timeout awaiting response headers")

	r = newRig(t)
	r.client.stall = 10 * time.Millisecond
	for _, piece := range []string{"", "."} {
		r.on(file, drip(piece))
		r.fails(r.URL+file, "stalls")
	}
}

func TestFlowPutsOffTheStall(t *testing.T) {
	body := &watchedBody{body: io.NopCloser(strings.NewReader(strings.Repeat(".", minBytesPerTimeout))), timer: time.NewTimer(time.Hour), stall: time.Hour}
	body.timer.Stop()
	for _, step := range []struct {
		bytes int
		set   bool
	}{{minBytesPerTimeout - 1, false}, {1, true}} {
		_, err := body.Read(make([]byte, step.bytes))
		must(t, err)
		same(t, "timer set again", body.timer.Stop(), step.set)
	}
}

// waitsAfter returns the waits that follow answers with these values of Retry-After, on a fake clock.
func waitsAfter(t *testing.T, values ...string) (waits []time.Duration) {
	synctest.Test(t, func(t *testing.T) {
		last := time.Now()
		must(t, newClient().retry(t.Context(), func() error {
			if waits, last = append(waits, time.Since(last)), time.Now(); len(waits) > len(values) {
				return nil
			}
			header := http.Header{"Date": {noon.Format(http.TimeFormat)}, "Retry-After": {values[len(waits)-1]}}
			return refusal(&http.Response{StatusCode: http.StatusServiceUnavailable, Header: header})
		}))
	})
	return waits[1:]
}

func TestWaits(t *testing.T) {
	same(t, "back-off", waitsAfter(t, "", "", "", ""), []time.Duration{sec, 2 * sec, 4 * sec, 8 * sec})
	same(t, "waits", waitsAfter(t, "30", "86400", "1", noon.Add(90*sec).Format(http.TimeFormat)), []time.Duration{30 * sec, 300 * sec, 4 * sec, 90 * sec})
	same(t, "longest waits", waitsAfter(t, "300", "300", "300", "300"), slices.Repeat([]time.Duration{300 * sec}, 4))
}

func TestCancelEndsAWaitAndATransfer(t *testing.T) {
	for _, answer := range []http.HandlerFunc{hang, drip("."), status(503, "Retry-After", "300")} {
		r := newRig(t)
		ctx, cancel := context.WithCancel(t.Context())
		r.on(file, func(w http.ResponseWriter, q *http.Request) {
			time.AfterFunc(10*time.Millisecond, cancel)
			answer(w, q)
		})
		if _, err := Get(ctx, r.dir, r.URL+file, endsWell, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want the context's error", err)
		}
		cancel()
		same(t, "files", len(r.files()), 0)
	}
}

func TestMD5(t *testing.T) {
	right, wrong := text(sumOf(tuesday)+"  town.osm.pbf\n"), text(sumOf(monday)+"  town.osm.pbf\n")
	for name, c := range map[string]struct {
		answers   []http.HandlerFunc
		downloads int
		cause     string
	}{
		"right":       {[]http.HandlerFunc{right}, 1, ""},
		"absent":      {nil, 1, ""},
		"forbidden":   {[]http.HandlerFunc{status(403)}, 1, ""},
		"a page":      {[]http.HandlerFunc{text("<html>\n" + sumOf(monday) + "\n</html>")}, 1, ""},
		"endless":     {[]http.HandlerFunc{drip(strings.Repeat("x", 999))}, 1, ""},
		"late":        {[]http.HandlerFunc{wrong, right}, 2, ""},
		"busy":        {[]http.HandlerFunc{status(503), right}, 1, ""},
		"wrong":       {[]http.HandlerFunc{wrong}, 2, "does not match its .md5"},
		"busy, wrong": {[]http.HandlerFunc{status(429), wrong}, 2, "does not match its .md5"},
		"down":        {[]http.HandlerFunc{status(500)}, 1, "cannot fetch its .md5 file: after 5 attempts"},
		"cut":         {[]http.HandlerFunc{raw("HTTP/1.1 200 OK\r\nContent-Length: 47\r\n\r\nd41d")}, 1, "cut short"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			url := r.private(file, secret)
			r.on(file, tagged(monday))
			r.gives(url, monday)
			r.on(file, tagged(tuesday))
			r.on(file+".md5", c.answers...)
			if c.cause == "" {
				r.gives(url, tuesday)
			} else {
				r.fails(url, c.cause)
			}
			same(t, "downloads", len(r.seen(file)), c.downloads)
			asked := r.seen(file + ".md5")[0]
			_, password, _ := asked.BasicAuth()
			same(t, "credentials", []string{password, asked.FormValue("token")}, []string{secret, secret})
		})
	}
}

func TestMD5AfterARedirect(t *testing.T) {
	r := newRig(t)
	r.on(file, moved("/dated.pbf"))
	r.on("/dated.pbf", text("<html>"), text("<html>"), text(monday))
	r.on(file+".md5", text(sumOf(tuesday)))
	r.fails(r.URL+file, ".md5 file, twice over: it lacks its full stop")
	r.fails(r.URL+file, "does not match")
	r.on("/dated.pbf.md5", text(sumOf(monday)))
	r.gives(r.URL+file, monday)
}

func TestCredentialsStayWithTheirServer(t *testing.T) {
	r, mirror := newRig(t), newServer(t, httptest.NewServer)
	r.on(file, moved(r.URL+"/next"))
	r.on("/next", moved(mirror.URL+file))
	mirror.on(file, tagged(monday))
	r.gives(r.private(file, secret), monday)
	_, password, _ := r.seen("/next")[0].BasicAuth()
	same(t, "password on the same server", password, secret)
	for _, path := range []string{file, file + ".md5"} {
		q := mirror.seen(path)[0]
		same(t, "sent to the mirror", q.Header.Get("Authorization")+q.Referer()+q.URL.RawQuery, "")
	}
}

func TestHTTPS(t *testing.T) {
	r := newRig(t)
	secure := newServer(t, func(h http.Handler) *httptest.Server {
		server := httptest.NewUnstartedServer(h)
		server.Config.ErrorLog = log.New(io.Discard, "", 0)
		server.StartTLS()
		return server
	})
	secure.on(file, moved(r.URL+file))
	r.on(file, tagged(monday))
	r.fails(secure.private(file, secret), ": the server's certificate is not accepted") // and not "after 5 attempts"

	r.client.transport.TLSClientConfig = secure.Client().Transport.(*http.Transport).TLSClientConfig
	r.fails(secure.URL+file+"?token="+secret, "from https to http")
	r.fails(strings.Split(secure.private(file, secret), "?")[0], "from https to http")
	same(t, "requests in the clear", len(r.seen(file)), 0)
	r.gives(secure.URL+file, monday)
}

func TestProxy(t *testing.T) {
	r, proxy := newRig(t), newServer(t, httptest.NewServer)
	through, err := url.Parse(proxy.private("", secret))
	must(t, err)
	r.client.transport.Proxy = http.ProxyURL(through)
	proxy.on(file, status(407), tagged(monday))
	r.fails(r.URL+file, "HTTP_PROXY")
	r.gives(r.URL+file, monday)
	same(t, "direct requests", len(r.seen(file)), 0)
}

func TestInvalidURLAndUnwritableFolder(t *testing.T) {
	r := newRig(t)
	r.fails(r.private(file, "%"+secret), "not a valid http or https URL")
	r.dir = fixture.Write(t, t.TempDir(), "a-file", "")
	r.fails(r.URL+file, "cannot store the download")
}

func TestProgressNeverFalls(t *testing.T) {
	r := newRig(t)
	r.on(file, raw("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nro"), text(strings.Repeat(".", 1<<18)))
	var seen []float64
	_, err := r.client.get(t.Context(), r.dir, r.URL+file, endsWell, func(f float64) { seen = append(seen, f) })
	must(t, err)
	if len(seen) < 3 || !slices.IsSorted(seen) || slices.Index(seen, 1) != len(seen)-1 {
		t.Errorf("got %v, want a rise to a single 1", seen)
	}
}
