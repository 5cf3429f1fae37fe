package input

import (
	"encoding/binary"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
)

func TestTextIsReadOnlyInAnEncodingThatIsStated(t *testing.T) {
	const start, lodz = "lon,lat,name\r\n1,2,", "\xa3\xf3d\x9f"
	for _, c := range []struct{ name, content, encoding, refusal string }{
		{"a.csv", start + lodz, "windows-1250", ":2: the text is not UTF-8; set encoding beside file, as in encoding: windows-1252, or"},
		{"a.csv", strings.Repeat("\r\n", 50) + strings.Repeat(" ", 2*headSize) + start + lodz, "CP1250", ":52: the text is not UTF-8"},
		{"a.geojson", pointWith(`"name":"` + lodz + `"`), "1250", "set encoding"},
		{"a.csv", inUTF16(binary.LittleEndian, start+"Łódź"), "utf-16le", "as in encoding: utf-16le"},
	} {
		for _, path := range []string{write(t, c.name, c.content), zipped(t, map[string]string{c.name: c.content})} {
			checkSame(t, File{Path: path, Encoding: c.encoding}, []rule.Feature{{Name: "Łódź", Geometry: orb.Point{1, 2}}})
			for _, wrong := range []string{"", "utf-8"} {
				_, err := Read(t.Context(), File{Path: path, Encoding: wrong})
				checkRefusal(t, err, path, c.refusal)
			}
		}
	}
	checkSame(t, File{Path: write(t, "a.csv", "\ufeff"+start+"Łódź"), Encoding: "windows-1252"}, []rule.Feature{{Name: "Łódź", Geometry: orb.Point{1, 2}}})
	path := write(t, "a.csv", "\ufeff"+start+lodz)
	_, _, err := Features(path)
	checkRefusal(t, err, path, ":2: the file is marked as UTF-8")
	path = write(t, "job.yaml", "# "+lodz)
	_, err = Text(path, 100)
	checkRefusal(t, err, path, ":1: the text is not UTF-8; save the file as UTF-8")
}

func TestWhatDecidesAShapefilesEncoding(t *testing.T) {
	path := saved(t, write(t, "a.geojson", pointWith(`"name":"12345"`)), "a.shp", "-lco", "RESIZE=YES")
	dbf := fixture.Read(t, stem(path)+".dbf")
	for _, c := range []struct {
		cell, job, cpg string
		language       byte
		want           string // "" for a refusal
	}{
		{"\xa3\xf3d\x9f ", "", "", 0, ""}, {"Salv\xe9", "", "", 0, ""}, {"Caf\xe9 ", "", "UTF-8", 0x57, ""},
		{"\xa3\xf3d\x9f ", "", "", 0xc8, "Łódź"}, {"\xa3\xf3d\x9f ", "", "System", 0xc8, "Łódź"}, {"\xa3\xf3d\x9f ", "", "1250\r\n", 0xc9, "Łódź"},
		{"\xa3\xf3d\x9f ", "windows-1250", "UTF-8", 0x57, "Łódź"}, {"\x9c\xa2d\xa6 ", "", "", 0x69, "Łódź"},
		{"Café", "", "", 0, "Café"}, {"Café", "", "", 0x57, "Café"}, {"Caf\xe9 ", "", "", 0x57, "Café"}, {"Salv\xc3", "", "UTF-8", 0, "Salv"},
	} {
		data := []byte(strings.Replace(dbf, "12345", c.cell, 1))
		data[29] = c.language
		fixture.Write(t, filepath.Dir(path), "a.dbf", string(data))
		fixture.Write(t, filepath.Dir(path), "a.cpg", c.cpg)
		got, _, err := ReadFeatures(t.Context(), File{Path: path, Encoding: c.job})
		if c.want == "" {
			checkRefusal(t, err, path, "row 1 of the .dbf: its text is not UTF-8; set encoding")
		} else if err != nil || got[0].Name != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}
