package input

import (
	"archive/zip"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/xuri/excelize/v2"

	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/decode"
)

// sheetOf has excelize write rows whose cells lie between bars. A cell that starts with ' is text, and one
// that starts with = is a formula.
func sheetOf(t *testing.T, rows string, merges ...string) string {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "a.xlsx")
	for r, row := range strings.Split(rows, "\n") {
		for c, text := range strings.Split(row, "|") {
			switch name := decode.CellName(c, r+1); {
			case strings.HasPrefix(text, "="):
				check(book.SetCellFormula("Sheet1", name, text[1:]))
			case mayBeStoredNumber(text):
				check(book.SetCellDefault("Sheet1", name, text))
			case text != "":
				check(book.SetCellStr("Sheet1", name, strings.TrimPrefix(text, "'")))
			}
		}
	}
	for _, merge := range merges {
		from, to, _ := strings.Cut(merge, ":")
		check(book.MergeCell("Sheet1", from, to))
	}
	check(book.SaveAs(path))
	return path
}

// scriptedSheet writes a workbook by hand, with one well whose setback is the cell C2.
func scriptedSheet(t *testing.T, name, settings, setback string) string {
	t.Helper()
	var data strings.Builder
	archive := zip.NewWriter(&data)
	for part, content := range map[string]string{
		"xl/workbook.xml":            `<workbook xmlns:r="r"><sheets><sheet name="` + name + `" r:id="a"/></sheets>` + settings + `</workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="/xl/Data/One.xml"/></Relationships>`,
		"xl/data/one.xml": `<x:worksheet xmlns:x="x"><x:sheetData><x:row><c t="inlineStr"><is><t>lon</t></is></c><c t="str"><v>lat</v></c>` +
			`<c t="inlineStr"><is><r><t>set</t></r><r><t>back_x000D_</t></r><rPh><t>guide</t></rPh></is></c></x:row>` +
			`<x:row><c><v>1</v></c><c><v>2</v></c>` + setback + `</x:row></x:sheetData></x:worksheet>`,
	} {
		w, err := archive.Create(part)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = fmt.Fprint(w, content)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return write(t, "a.xlsx", data.String())
}

func TestMergedCellsCountInEveryRow(t *testing.T) {
	path := sheetOf(t, "name|lon|lat|setback|use\nNorth district\nField|1|2|500|well\n|3|4\n|5|6|20\nOld|7|8|9|spring", "A2:E2", "A3:A4", "D3:D4", "E3:E5")
	checkSame(t, File{Path: path, Where: map[string][]string{"use": {"well"}}}, []rule.Feature{
		{Name: "Field", Setback: new(500.0), Geometry: orb.Point{1, 2}}, {Name: "Field", Setback: new(500.0), Geometry: orb.Point{3, 4}},
		{Setback: new(20.0), Geometry: orb.Point{5, 6}},
	})
	if got := mustRead(t, File{Path: path}); len(got) != 4 {
		t.Errorf("got %v", got)
	}
	// One place over two rows counts once, unless each row has an amount of its own.
	path = sheetOf(t, "lon|lat|total|part|shared\n1|2|7|3|9\n|||4\n3|4|1|1", "A2:A3", "B2:B3", "C2:C3", "E2:E4")
	for column, want := range map[string]string{"": "1 1", "total": "7 1", "part": "3 4 1", "shared": "9 9"} {
		if got, warnings := amounts(t, File{Path: path}, column); got != want || strings.Contains(warnings, "merged cell E2") != (column == "shared") {
			t.Errorf("%q: got %s, %q", column, got, warnings)
		}
	}
}

func TestFormulasNeedAResult(t *testing.T) {
	const onLoad = `<calcPr fullCalcOnLoad="1"/>`
	for _, c := range [][2]string{{"", `<c><f>2*500</f></c>`}, {onLoad, `<c><f>2*500</f><v/></c>`}, {onLoad, `<c><f>2*500</f><v>0</v></c>`}} {
		path := scriptedSheet(t, "a", c[0], c[1])
		_, _, err := Features(path)
		checkRefusal(t, err, path, `row 2: the formula "=2*500" in cell C2 has no stored result`)
	}
	for cell, want := range map[string]*float64{
		`<c><f>2*500</f><v>1000</v></c>`: new(1000.0), `<c><f>1-1</f><v>0</v></c>`: new(0.0), `<c t="str"><f>""</f><v></v></c>`: nil,
	} {
		checkSame(t, File{Path: scriptedSheet(t, "a", "", cell)}, []rule.Feature{{Setback: want, Geometry: orb.Point{1, 2}}})
	}
	// Only the cells that the job uses need a stored result.
	path := sheetOf(t, "lon|lat|t|use|twice\n1|2|5|a|=C2*2\n=A2|2|5|b\n||=SUM(C2:C3)|a")
	if got, _ := amounts(t, File{Path: path, Where: map[string][]string{"use": {"a"}}}, "t"); got != "5" {
		t.Errorf("got %s", got)
	}
	for cell, where := range map[string]map[string][]string{"A3": nil, "E2": {"twice": {"10"}}} {
		if got, _ := amounts(t, File{Path: path, Where: where}, "t"); !strings.Contains(got, "cell "+cell+" has no stored result") {
			t.Errorf("got %s", got)
		}
	}
}

func TestAnySheetNameIsRead(t *testing.T) {
	const name = "Wells of the county, surveyed in 2023/24 [draft]"
	checkSame(t, File{Path: scriptedSheet(t, name, "", ""), Layer: name}, []rule.Feature{{Geometry: orb.Point{1, 2}}})
}

func TestADamagedSheetIsRefused(t *testing.T) {
	for _, cell := range []string{"<c>", `<c t="s"><v>3</v></c>`, `<c r="ZZZZ2"/>`, `</x:row><x:row r="1">`} {
		path := scriptedSheet(t, "a", "", cell)
		_, _, err := Features(path)
		checkRefusal(t, err, path, "is damaged")
	}
}

func TestHeadersOfSeveralRows(t *testing.T) {
	const data = "\nWest|1|2|5|6\nEast|3|4|7|8"
	for _, c := range []struct{ header, merges, column, want string }{
		{"Town|Position||tonnes\n|lon|lat||note", "A1:A2 B1:C1 D1:D2", "tonnes", "5 7"},
		{"Survey\nTown|Position||Waste\n|lon|lat|2020|2021", "A1:E1 A2:A3 B2:C2 D2:E2", "2021", "6 8"},
		{"Town|lon|lat|Waste\n|||2020|2021", "A1:A2 B1:B2 C1:C2 D1:E1", "Waste 2021", "6 8"},
		{"Town|lon|lat|Waste\n|||2020|2021", "D1:E1", "Waste", "could both be Waste"},
		{"Town|Position||Waste|People\n|lon|lat|2020|2020", "B1:C1", "people", "6 8"},
		{"Town|lon|lat|Waste|People\n|°E|decimal degrees|(t)|", "", "waste", "5 7"},
		{"Town|lon||lat|Waste\n|deg|min|deg|(t)", "B1:C1", "waste", `"deg" is not a number`},
		{"Waste:|Kent\nid|lon|lat|a|b", "", "waste", "no column is named"},
	} {
		csv := write(t, "a.csv", strings.ReplaceAll(c.header+data, "|", ","))
		for _, path := range []string{sheetOf(t, c.header+data, strings.Fields(c.merges)...), csv} {
			if got, warnings := amounts(t, File{Path: path}, c.column); !strings.Contains(got, c.want) || warnings != "" {
				t.Errorf("%s, %q: got %s, %q", filepath.Base(path), c.header, got, warnings)
			}
		}
	}
	for _, header := range []string{"lon|lat|Setback\n||ft", "Position||Setback\nlon|lat|(feet)", "Position||Setback (ft)\nlon|lat|least"} {
		path := sheetOf(t, header+"\n1|2|500")
		_, _, err := Features(path)
		checkRefusal(t, err, path, "not in metres")
	}
}

func TestAHeadingMayHaveSeveralLines(t *testing.T) {
	const content = "Towns\n\"Longitude\n(WGS84)\",lat,\"Waste\nin 2020\"\n1,2,5\n"
	for more, want := range map[string]string{"": "5", "3,4,x": "a.csv:6: the amount"} {
		if got, _ := amounts(t, File{Path: write(t, "a.csv", content+more)}, "waste in 2020"); got != want && (more == "" || !strings.Contains(got, want)) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestASheetTellsTextFromNumbers(t *testing.T) {
	for _, c := range [][3]string{{"12.1\n1|2|'12.10", "12.10", "12.10"}, {"12.1", "12.10", "12.1"}, {"'12.1", "12.10", ""}, {"'7\n1|2|7", "7", "7 7"}} {
		if got, _ := kept(t, sheetOf(t, "lon|lat|lot\n1|2|"+c[0]), c[1]); got != c[2] {
			t.Errorf("%q: got %q", c, got)
		}
	}
	if got, _ := kept(t, sheetOf(t, "lon|lat|lot\n'1|'2|'1.5000000000000000"), "1.5"); got == "" {
		t.Error("a number in a sheet of texts alone does not match by value")
	}
	for cells, want := range map[string]string{
		"1.234\n1|2|350": "1.234 350", "'1.234\n1|2|2.5": "is ambiguous", "'1.234\n1|2|'1.200.000\n1|2|1.125": "1234 1200000 1.125",
	} {
		if got, _ := amounts(t, File{Path: sheetOf(t, "lon|lat|t\n1|2|"+cells)}, "t"); !strings.Contains(got, want) {
			t.Errorf("%q: got %s", cells, got)
		}
	}
}
