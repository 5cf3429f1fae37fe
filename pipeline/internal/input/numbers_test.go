package input

import (
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
)

// amounts returns a file's amounts, or its error.
func amounts(t *testing.T, source File, column string) (got, warnings string) {
	t.Helper()
	demand, all, err := ReadDemand(t.Context(), source, column)
	if err != nil {
		return err.Error(), ""
	}
	var values []string
	for _, d := range demand {
		values = append(values, fmt.Sprintf("%.10g", d.Amount))
	}
	return strings.Join(values, " "), strings.Join(words.Texts(all), "\n")
}

func TestAmountsAsPeopleWriteThem(t *testing.T) {
	const ambiguous = "is ambiguous"
	for _, c := range []struct{ separator, lon, column, want string }{
		{",", "1.5", "1,200.5 1,200,000 12,00,000 1,200 1.200", "1200.5 1200000 1200000 1200 1.2"},
		{";", "1,5", "1.200,5 1.200.000 1.200 1,200", "1200.5 1200000 1200 1.2"},
		{";", "1.5", "1.200,5 350", "1200.5 350"},
		{";", "1.5", "1'200.5 1\u202f200,5", "1200.5 1200.5"},
		{";", "1.5", "1.200 2.5", "1.2 2.5"},
		{";", "1,5", "1,200 350", "1.2 350"},
		{",", "1.5", "1.200 350", "1.2 350"},
		{"\t", "1.5", "1.200 1.125", "1.2 1.125"},
		{",", "1.5", "5 N/A n.a. #N/A NULL - .. NaN 0", "5 0"},
		{";", "1.5", "1.200 12.000 350", `:2: t "1.200" is ambiguous, as it could mean 1200 or 1.2`},
		{";", "1,5", "1.200 350", ambiguous},
		{";", "1", "1.234", ambiguous},
		{"\t", "1.5", "1.200 350", ambiguous},
		{",", "1.5", "1,200 350", ambiguous},
		{",", "1.5", "1,200.5 1.200,5 1.200", ambiguous},
		{";", "1.5", "1.200.000 2.5 1.125", ambiguous},
		{",", "1.5", "１２．５", "12.5"},
		{",", "1.5", "1,20,0", "must be a number"},
		{",", "1.5", "1.200.5", "must be a number"},
		{",", "1.5", "-1,200.5", "must be a number, 0 or more"},
	} {
		content := strings.Join([]string{"lon", "lat", "t\n"}, c.separator)
		for value := range strings.SplitSeq(c.column, " ") {
			content += strings.Join([]string{c.lon, "2", `"` + value + "\"\n"}, c.separator)
		}
		got, _ := amounts(t, File{Path: write(t, "a.csv", content)}, "t")
		if isError := strings.Contains(got, "a.csv"); got != c.want && (!isError || !strings.Contains(got, c.want)) {
			t.Errorf("%q: got %s, want %s", content, got, c.want)
		}
	}
}

func TestAnotherColumnShowsTheThousands(t *testing.T) {
	for content, want := range map[string]string{
		"lon;lat;t;cost\n1,5;2;1.200;1.250,5":         "1200",
		"lon,lat,t,cost\n1.5,2,\"1,200\",\"1,250.5\"": "1200",
		"lon,lat,t,cost\n1.5,2,1.200,\"1.250,5\"":     "is ambiguous",
		"lon;lat;t;lot\n1,5;2;1.200;1.250.500":        "is ambiguous",
	} {
		if got, _ := amounts(t, File{Path: write(t, "a.csv", content)}, "t"); got != want && (want == "1200" || !strings.Contains(got, want)) {
			t.Errorf("%q: got %s", content, got)
		}
	}
}

func TestBlanksLeaveTheRuleInForce(t *testing.T) {
	checkSame(t, File{Path: write(t, "a.csv", "lon,lat,setback,sensitivity\n1,2,N/A,-\n1,2,\"1,200.5 m\",\n")},
		[]rule.Feature{{Geometry: orb.Point{1, 2}}, {Geometry: orb.Point{1, 2}, Setback: new(1200.5)}})
}

func TestProjectedCoordinatesWithThousands(t *testing.T) {
	want := mustRead(t, File{Path: write(t, "a.csv", "x,y\n533600,5204000\n"), CRS: "EPSG:32632"})
	for _, row := range []string{"533.600;5.204.000", "533,600;5,204,000", "533.600,0;5.204.000,0", "533 600;5 204 000"} {
		checkSame(t, File{Path: write(t, "a.csv", "x;y\n"+row), CRS: "EPSG:32632"}, want)
	}
}
