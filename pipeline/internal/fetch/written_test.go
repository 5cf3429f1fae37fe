package fetch

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func expanded(address string) (string, error) {
	w, _, err := split(address)
	if err != nil {
		return "", err
	}
	u, err := w.expand()
	if err != nil {
		return "", err
	}
	password, _ := u.User.Password()
	return fmt.Sprint(u.User.Username(), " ", password, " ", location(u), " ", u.Query()), nil
}

func TestVariablesReachTheServerAsTheyAreSet(t *testing.T) {
	for name, value := range map[string]string{
		"ODD": "a/b@c#d?e&f=g+h %é$1\n", "ENCODED": "a%2Fb", "LOGIN": "ann:p@w", "HOST": "example.org:81", "DIRS": "x/y",
		"QUERY": "a=1&b=2", "WHOLE": "https://ann:pw@example.org/a.pbf?t=1", "EMPTY": "",
	} {
		t.Setenv(name, value)
	}
	for address, want := range map[string]string{
		"https://ann:${ODD}@h/a.pbf?t=${ODD}":         "ann a/b@c#d?e&f=g+h %é$1 https://h/a.pbf map[t:[a/b@c#d?e&f=g+h %é$1]]",
		"https://ann:${ENCODED}@h/a.pbf?t=${ENCODED}": "ann a/b https://h/a.pbf map[t:[a/b]]",
		"http://${LOGIN}@${HOST}/${DIRS}/a?${QUERY}":  "ann p@w http://example.org:81/x/y/a map[a:[1] b:[2]]",
		"${WHOLE}":              "ann pw https://example.org/a.pbf map[t:[1]]",
		"https://h/$DIRS/a.pbf": "  https://h/$DIRS/a.pbf map[]",
	} {
		got, err := expanded(address)
		must(t, err)
		same(t, address, got, want)
	}
	for address, cause := range map[string]string{
		"https://h/${NO_SUCH_VARIABLE}/a.pbf": "NO_SUCH_VARIABLE is not set", "https://h/a.pbf?t=${EMPTY}": "EMPTY is not set, or is empty",
		"https://h/${A-B}/a.pbf": "starts no variable", "${DIRS}/a.pbf": "not a valid http",
	} {
		if _, err := expanded(address); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", address, err, cause)
		}
	}
}

func TestURLsThatDifferInAVariableHaveTheirOwnCopies(t *testing.T) {
	north, err := slotOf("", "https://h/${NORTH}/a.pbf")
	must(t, err)
	south, err := slotOf("", "https://h/${SOUTH}/a.pbf")
	must(t, err)
	if north == south {
		t.Errorf("both use %v", north)
	}
}

func TestAMaskedURLWorksOnceItsVariablesAreSet(t *testing.T) {
	t.Setenv("PW", "pw")
	for address, want := range map[string]string{
		"https://ann:p%2Fw@h/a.pbf?token=p%2Fw&key=k#pw":         "https://ann:${SECRET_1}@h/a.pbf?token=${SECRET_1}&key=${SECRET_2}",
		"https://token@h/a.pbf?dG9rZW4=":                         "https://${SECRET_1}@h/a.pbf?${SECRET_2}",
		"https://h/s/4f9c2a7be01d/a.pbf;id=pw":                   "https://h/s/${SECRET_1}/a.pbf;${SECRET_2}",
		"https://h/north-america/Liechtenstein/a-260101.pbf":     "",
		"https://h/api/0.6/map?bbox=1,2,3,4":                     "",
		"https://ann:${PW}@h/${PW}/a.pbf?token=${PW}&download=1": "",
	} {
		var m Masker
		masked, meanings := m.Mask(address)
		if want == "" {
			want = address
		}
		same(t, address, masked, want)
		same(t, address, len(meanings), strings.Count(want, "SECRET_"))
		for i, secret := range m.secrets {
			t.Setenv(fmt.Sprint("SECRET_", i+1), secret)
		}
		before, _ := expanded(address)
		after, err := expanded(masked)
		must(t, err)
		same(t, masked, after, before)
	}
	masked, _ := new(Masker).Mask("https://ann:p/w@h/a.pbf")
	same(t, "a URL that does not parse", masked, "${SECRET_1}")
}

func TestARefusedConnectionTellsNoSecret(t *testing.T) {
	closed := httptest.NewServer(http.NotFoundHandler())
	closed.Close()
	r, host := newRig(t), strings.TrimPrefix(closed.URL, "http://")
	t.Setenv("HOST", host)
	t.Setenv("TOKEN", secret)
	r.fails(fmt.Sprintf("http://ann:%[1]s@%[2]s/%[1]s/a.osm?t=%[1]s", secret, host), "no answer")
	r.fails("http://ann:${TOKEN}@${HOST}/${TOKEN}/a.osm?t=${TOKEN}", "dial tcp ${HOST}: ")
}

// Both files have one ETag, so only the record of the URL can tell them apart.
func TestAVariableMayChooseAnotherFile(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		w.Header().Set("ETag", `"1"`)
		http.ServeContent(w, request, "", time.Time{}, strings.NewReader(request.URL.Path+"."))
	}))
	defer server.Close()
	r := newRig(t)
	for _, area := range []string{"north", "south"} {
		t.Setenv("AREA", area)
		r.gives(server.URL+"/${AREA}/a.osm", "/"+area+"/a.osm.")
	}
}
