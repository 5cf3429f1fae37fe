package input

import (
	"fmt"
	"strings"
	"testing"

	"outskirts/internal/words"
)

// kept filters a file by the wanted value in its column "lot", and returns that column's values in the features that
// pass.
func kept(t *testing.T, path, wanted string) (values, warnings string) {
	t.Helper()
	l, err := Read(t.Context(), File{Path: path, Where: map[string][]string{"lot": {wanted}}}, "lot")
	if err != nil {
		checkRefusal(t, err, path, "no feature has")
		return "", ""
	}
	var all []string
	for _, r := range l.Records {
		all = append(all, r.Values[0])
	}
	return strings.Join(all, " "), strings.Join(words.Texts(l.warnings), "\n")
}

func TestWhereTellsTextFromNumbersInCSV(t *testing.T) {
	for _, c := range []struct{ column, wanted, want, warning string }{
		{"12.1 12.10 12.2", "12.10", "12.10", `"12.1" is not kept`},
		{"12.1 12.10 12.2", "12.1", "12.1", `"12.10" is not kept`},
		{"7 007", "007", "007", `"7" is not kept`},
		{"1000 1E3", "1e3", "1E3", `"1000" is not kept`},
		{"12.1 7a", "12.10", "", ""},
		{"12.1 7a", "7A", "7a", ""},
		{"1.50 2.25 N/A 1.50", "1.5", "1.50 1.50", ""},
		{"1.0 1 2", "1", "1.0 1", ""},
		{"01 02", "2", "02", ""},
		{"Open. ｏｐｅｎ opened", "open", "Open. ｏｐｅｎ", ""},
		{"Cafe\u0301 Cafe", "café", "Cafe\u0301", ""},
		{"1,5 2", "1.5", "1,5", ""},
	} {
		content := "lon;lat;lot\n"
		for value := range strings.FieldsSeq(c.column) {
			content += fmt.Sprintf("1;2;%s\n", value)
		}
		got, warnings := kept(t, write(t, "a.csv", content), c.wanted)
		if got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s in %s: got %q, %q", c.wanted, c.column, got, warnings)
		}
	}
}
