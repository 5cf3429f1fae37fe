package fetch

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"outskirts/internal/fixture"
)

var noon = time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC)

func TestUnchangedFileIsNotFetchedAgain(t *testing.T) {
	for name, versions := range map[string][2]http.HandlerFunc{
		"ETag":          {tagged(monday), tagged(tuesday)},
		"Last-Modified": {version(monday, "", noon), version(tuesday, "", noon.Add(time.Hour))},
		"rolled back":   {version(monday, "", noon), version(tuesday, "", noon.Add(-time.Hour))},
		"same second":   {version(monday, "a", noon), version(tuesday, "b", noon)},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.on(file, versions[0])
			r.gives(r.URL+file, monday)
			r.gives(r.URL+file, monday)
			same(t, "conditions", r.conditional(file), []bool{false, true})
			same(t, "downloads, each of which looks for a sum", len(r.seen(file+".md5")), 1)
			same(t, "User-Agent", r.seen(file)[0].UserAgent(), userAgent)
			r.on(file, versions[1])
			r.gives(r.URL+file, tuesday)
		})
	}
}

func TestValidatorsHoldOnlyWhereTheyCameFrom(t *testing.T) {
	r := newRig(t)
	r.on("/260302.pbf", version(monday, "same", noon))
	r.on("/260303.pbf", version(tuesday, "same", noon))
	r.on(file, moved("/260302.pbf"), moved("260302.pbf"), moved("/260303.pbf"))
	for _, want := range []string{monday, monday, tuesday} {
		r.gives(r.URL+file, want)
	}
	same(t, "conditions", r.conditional("/260302.pbf"), []bool{false, true})
}

func TestDamagedCacheIsFetchedAgain(t *testing.T) {
	name := name("http://host" + file)
	for what, damage := range map[string]map[string]string{
		"changed copy":        {name: strings.ToUpper(monday)},
		"empty copy":          {name: ""},
		"cut record":          {recordFile: `{"from": "`},
		"dead between moves":  {recordFile: `{"etag": "\"new\"", "sha256": "00"}`, partFile: tuesday},
		"dead with leftovers": {name: "", partFile: strings.Repeat("x", 99), newRecordFile: "{"},
	} {
		t.Run(what, func(t *testing.T) {
			r := newRig(t)
			r.on(file, tagged(monday))
			path := r.gives(r.URL+file, monday)
			clean := r.files()
			for name, content := range damage {
				fixture.Write(t, filepath.Dir(path), name, content)
			}
			r.gives(r.URL+file, monday)
			same(t, "conditions", r.conditional(file), []bool{false, false})
			same(t, "cache", r.files(), clean)
		})
	}
}

// A crash or a lost rename can leave any mixture of old and new files. From each of them, the next Get must return what
// the server has, even if the server has gone back to the old version.
func TestEveryHalfReplacedStateRecovers(t *testing.T) {
	r := newRig(t)
	contents, states, path := []string{monday, tuesday}, []map[string]string{}, ""
	for _, content := range contents {
		r.on(file, tagged(content))
		path = r.gives(r.URL+file, content)
		states = append(states, r.files())
	}
	dir := filepath.Dir(path)
	for i := range 8 {
		fixture.Write(t, dir, filepath.Base(path), contents[i&1])
		fixture.Write(t, dir, recordFile, states[i>>1&1][filepath.Join(dir, recordFile)])
		fixture.Write(t, dir, partFile, "the ro")
		r.on(file, tagged(contents[i>>2]))
		r.gives(r.URL+file, contents[i>>2])
		same(t, "cache", r.files(), states[i>>2])
	}
}

func TestRotatedCredentialsKeepTheCache(t *testing.T) {
	r := newRig(t)
	r.on(file, tagged(monday))
	same(t, "path", r.gives(r.private(file, "old"), monday), r.gives(r.private(file, secret), monday))
	same(t, "conditions", r.conditional(file), []bool{false, true})
	_, password, _ := r.seen(file)[1].BasicAuth()
	same(t, "credentials sent", []string{password, r.seen(file)[1].URL.RawQuery}, []string{secret, "token=" + secret})
	r.gives(r.URL+file+"?unusual="+secret, monday)
	if all := fmt.Sprint(r.files()); strings.Contains(all, secret) || strings.Contains(all, "reader") {
		t.Errorf("the cache holds credentials: %s", all)
	}
}

func TestURLsAtOnceKeepApart(t *testing.T) {
	r := newRig(t)
	byQuery := func(w http.ResponseWriter, q *http.Request) {
		version(q.FormValue("area")+q.FormValue("token")+".", "same", noon)(w, q)
	}
	r.on(file, byQuery)
	r.on("/get", byQuery)
	r.on("/other"+file, tagged(monday))
	var group errgroup.Group
	wants := map[string]string{
		file + "?area=north end": "north end.", file + "?area=south": "south.", "/get?token=a": "a.", "/get?token=b": "b.",
		"/other" + file + "?token=a": monday, "/other" + file + "?token=b": monday,
	}
	for path := range wants {
		group.Go(func() error {
			_, err := Get(t.Context(), r.dir, r.URL+path, endsWell, nil)
			return err
		})
	}
	must(t, group.Wait())
	same(t, "files", len(r.files()), 2*5)
	for path, want := range wants {
		r.gives(r.URL+path, want)
	}
}

func TestCheckRunsBeforeTheCopyIsReplaced(t *testing.T) {
	r := newRig(t)
	r.on(file, tagged(monday), tagged(tuesday))
	path := r.gives(r.URL+file, monday)
	var seen []string
	_, err := Get(t.Context(), r.dir, r.URL+file, func(_ context.Context, part string) error {
		seen = append(seen, fixture.Read(t, path), fixture.Read(t, part))
		return nil
	}, nil)
	must(t, err)
	same(t, "copy and download", seen, []string{monday, tuesday})
}

func TestPrune(t *testing.T) {
	r := newRig(t)
	must(t, Prune(r.dir, nil))
	var folders []string
	for _, path := range []string{"/kept.pbf", "/gone.pbf", "/shared.pbf"} {
		r.on(path, tagged(monday))
		folders = append(folders, filepath.Dir(r.gives(r.private(path, "old"), monday)))
	}
	fixture.Write(t, folders[1], recordFile, "damaged")
	fixture.Write(t, folders[1], partFile, "left")
	theirs := filepath.Join(r.dir, "mine-gone.pbf")
	must(t, os.Mkdir(theirs, 0o777))
	want := []string{
		filepath.Join(folders[0], "kept.pbf"), filepath.Join(folders[0], recordFile),
		fixture.Write(t, folders[2], "notes.txt", ""), fixture.Write(t, r.dir, "notes.txt", ""), fixture.Write(t, theirs, "gone.pbf", ""),
	}
	must(t, Prune(r.dir, []string{r.private("/kept.pbf", "new"), "http://"}))
	slices.Sort(want)
	same(t, "files", slices.Sorted(maps.Keys(r.files())), want)
	if _, err := os.Stat(folders[1]); err == nil {
		t.Error("the emptied folder stays")
	}
}
