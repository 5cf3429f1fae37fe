package fetch

import (
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

var urlCases = []struct{ url, name, shown string }{
	{"https://example.org/europe/pw/malta-latest.osm.pbf", "malta-latest.osm.pbf", "https://example.org/.../malta-latest.osm.pbf"},
	{"HTTP://me:pw@example.org:81/a.pbf?token=pw&pw#pw", "a.pbf", "http://example.org:81/a.pbf"},
	{"https://me:p@w@example.org/K%C3%B6ln%20Ost.osm/", "Köln_Ost.osm", "https://example.org/K%C3%B6ln%20Ost.osm"},
	{"https://example.org/v@2/..%2F..%5Cx%00.pbf", "_x_.pbf", "https://example.org/.../..%2F..%5Cx%00.pbf"},
	{"https://example.org/.part", "download", "https://example.org/..."},
	{"https://example.org/NUL.osm", "_NUL.osm", "https://example.org/NUL.osm"},
	{"https://example.org/..", "download", "https://example.org/..."},
	{"https://example.org?pw/pw", "download", "https://example.org"},
	{"https://example.org/share/pw", "download", "https://example.org/..."},
	{"https://example.org/a.pbf/pw", "a.pbf", "https://example.org/a.pbf/..."},
	{"https://example.org/a.pbf;session=pw", "a.pbf", "https://example.org/a.pbf"},
	{"https://example.org/api/interpreter?data=pw", "interpreter", "https://example.org/.../interpreter"},
	{"https://${ME}:${PW}@${HOST}:${PORT}/pw/${KEY}/${AREA}.pbf?t=${T}", "AREA.pbf", "https://${HOST}:${PORT}/.../${KEY}/${AREA}.pbf"},
	{"${MIRROR}/pw/a.pbf", "a.pbf", "${MIRROR}/.../a.pbf"},
	{"${EXTRACT}", "download", "${EXTRACT}"},
	{"https://example.org/${KEY:-pw}/a.pbf", "download", "https://..."},
	{"https://me:p/w@example.org/a.pbf", "download", "https://..."},
	{"https://me:12/34@example.org/a.pbf", "download", "https://..."},
	{"https://me:12#34@example.org/a.pbf", "download", "https://..."},
	{"https://me:p@w/x@example.org/a.pbf", "download", "https://..."},
	{"https://me:%pw@example.org/a.pbf", "download", "https://..."},
	{"https:///a.pbf?pw", "download", "https://..."},
	{"me:pw@example.org/a.pbf", "download", "..."},
}

func TestNameAndRedact(t *testing.T) {
	for _, c := range urlCases {
		same(t, c.url, []string{name(c.url), Redact(c.url)}, []string{c.name, c.shown})
	}
	same(t, "long name", name("http://h/"+strings.Repeat("é", 200)+".osm.gz"), strings.Repeat("é", 56)+".osm.gz")
	for source, want := range map[string]bool{"http://h": true, "HtTpS://h": true, "ftp://h": false, "http.pbf": false, "a/http://h": false, "": false} {
		same(t, source, IsURL(source), want)
	}
}

func FuzzURL(f *testing.F) {
	for _, c := range urlCases {
		f.Add(c.url)
	}
	f.Fuzz(func(t *testing.T, address string) {
		name := name(address)
		if !filepath.IsLocal(name) || name[0] == '.' || strings.ContainsAny(name, `/\:`) || len(name) > longestName+1 || !utf8.ValidString(name) {
			t.Errorf("%q has the name %q", address, name)
		}
		if s, err := slotOf("", address); err == nil && slotName.FindStringSubmatch(s.dir)[1] != name {
			t.Errorf("Prune would miss %q", s.dir)
		}
		if shown := Redact(address); strings.ContainsAny(shown, "?#\n") {
			t.Errorf("%q is shown as %q", address, shown)
		}
		private := "https://me:" + url.QueryEscape(address) + "@example.org/a.pbf?t=" + url.QueryEscape(address)
		same(t, private, Redact(private), "https://example.org/a.pbf")
	})
}

func TestUserInfoFollowsAnUpgrade(t *testing.T) {
	from := &url.URL{Scheme: "http", User: url.User("me"), Host: "example.org"}
	for location, want := range map[string]bool{
		"https://example.org/a": true, "https://example.org:444/a": false, "https://www.example.org/a": false, "//example.com/a": false,
	} {
		to, err := redirect(from, location)
		must(t, err)
		same(t, location, to.User != nil, want)
	}
}

var retryCases = map[string]time.Duration{
	"": 0, "7": 7 * sec, " 120 ": 120 * sec, "301": 300 * sec, "99999999999999999999999": 300 * sec, "-5": 0, "1.5": 0, "soon": 0,
	"Mon, 02 Mar 2026 12:00:45 GMT": 45 * sec, "Monday, 02-Mar-26 12:01:00 GMT": 60 * sec,
	"Mon, 02 Mar 2026 11:00:00 GMT": 0, "Fri, 31 Dec 9999 23:59:59 GMT": 300 * sec,
}

func TestRetryAfter(t *testing.T) {
	for value, want := range retryCases {
		same(t, value, retryAfter(http.Header{"Retry-After": {value}}, noon), want)
	}
}

func FuzzRetryAfter(f *testing.F) {
	for value := range retryCases {
		f.Add(value, noon.Format(http.TimeFormat))
	}
	f.Fuzz(func(t *testing.T, value, date string) {
		if wait := retryAfter(http.Header{"Retry-After": {value}, "Date": {date}}, noon); wait < 0 || wait > longestWait {
			t.Errorf("%q at %q gives %v", value, date, wait)
		}
	})
}

const emptySum = "d41d8cd98f00b204e9800998ecf8427e"

var md5Cases = map[string]string{
	emptySum: emptySum, emptySum + "  a.pbf\n": emptySum, `\` + emptySum + ` *a\\b`: emptySum,
	"\uFEFF" + strings.ToUpper(emptySum) + "\r\n": emptySum, "MD5 (a.pbf) = " + emptySum + "\n": emptySum, "MD5(a.pbf)= " + emptySum: emptySum,
	"": "", "Not found": "", emptySum[1:]: "", emptySum + emptySum: "", "<p>" + emptySum: "",
}

func TestParseMD5(t *testing.T) {
	for content, want := range md5Cases {
		same(t, content, parseMD5([]byte(content)), want)
	}
}

func FuzzParseMD5(f *testing.F) {
	for content := range md5Cases {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		sum := parseMD5([]byte(content))
		if sum != "" && (len(sum) != 32 || strings.Trim(sum, "0123456789abcdef") != "" || !strings.Contains(strings.ToLower(content), sum)) {
			t.Errorf("%q gives %q", content, sum)
		}
		same(t, "sum before any name", parseMD5([]byte(emptySum+"  "+content)), emptySum)
	})
}
