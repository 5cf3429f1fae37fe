package input

import (
	"context"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
)

// fuzz checks that any bytes give either one line of error or features that are safe to use.
func fuzz(f *testing.F, read func(*file) ([]rule.Feature, error)) {
	for _, content := range siteForms {
		f.Add([]byte(content))
	}
	for _, c := range refusals {
		f.Add([]byte(c.content))
	}
	f.Add([]byte(cleanPoly))
	f.Add([]byte(cleanTopology))
	f.Add([]byte("node;sensitivity\n3;1,5\n"))
	world := orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}
	f.Fuzz(func(t *testing.T, data []byte) {
		input := &file{path: "input"}
		var features []rule.Feature
		err := input.decode(data)
		if err == nil {
			features, err = read(input)
		}
		if err != nil {
			if !isGDALError(err) {
				checkRefusal(t, err, "input", "; ")
			}
			return
		}
		for _, feature := range features {
			b := feature.Geometry.Bound()
			if !world.Contains(b.Min) || !world.Contains(b.Max) || b.IsEmpty() ||
				feature.Sensitivity != 0 && CheckSensitivity(feature.Sensitivity) != nil ||
				feature.Setback != nil && *feature.Setback < 0 ||
				!utf8.ValidString(feature.Name) || strings.Contains(feature.Name, "\n") {
				t.Errorf("accepted %v", feature)
			}
		}
	})
}

// fuzzFormat reads the bytes as a file with the given extension.
func fuzzFormat(f *testing.F, extension string) {
	fuzz(f, func(input *file) ([]rule.Feature, error) {
		input.path += extension
		l := newLayer(File{}, []string{"name", "sensitivity", "setback"})
		l.file = input
		if err := l.readText(context.Background()); err != nil {
			return nil, err
		}
		return l.features()
	})
}

func FuzzCSV(f *testing.F) { fuzzFormat(f, ".csv") }

func FuzzGeoJSON(f *testing.F) { fuzzFormat(f, ".geojson") }

func FuzzPoly(f *testing.F) { fuzzFormat(f, ".poly") }

func FuzzWKT(f *testing.F) {
	for wkt := range wktForms {
		f.Add([]byte(wkt))
	}
	fuzz(f, func(input *file) ([]rule.Feature, error) {
		g, _, err := parseWKT(input.text)
		if err == nil && g != nil {
			g, err = new(system).convert(g)
		}
		if err != nil {
			return nil, input.errorf(0, "%v; mend it", err)
		}
		if g == nil {
			return nil, nil
		}
		return []rule.Feature{{Geometry: g}}, nil
	})
}

func FuzzNodeSites(f *testing.F) {
	fuzz(f, func(input *file) ([]rule.Feature, error) {
		sites, err := input.csvNodeSites()
		var features []rule.Feature
		for _, s := range sites {
			features = append(features, rule.Feature{Sensitivity: s.Sensitivity, Geometry: orb.Point{}})
		}
		return features, err
	})
}

// FuzzText checks that any bytes either decode to clean UTF-8 or are refused. It also checks that the decoded text is
// read back unchanged from each form that an editor may save it in.
func FuzzText(f *testing.F) {
	for _, content := range siteForms {
		f.Add([]byte(content))
	}
	for _, content := range []string{"\xff\xfe\x00\xd8", "\xfe\xff\x00a\x00", "a\r\r\nb\x1a", "Caf\xe9 \x81", "\xcf\xf0\xe8\xe2"} {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		input := &file{path: "input"}
		if err := input.decode(data); err != nil {
			checkRefusal(t, err, "input", "; ")
			return
		}
		text := input.text
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") || strings.HasPrefix(text, "\ufeff") {
			t.Fatalf("decoded to %q", text)
		}
		windows := []byte(strings.ReplaceAll(text, "\n", "\r\n"))
		for _, form := range []encoding.Encoding{
			unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		} {
			saved, err := form.NewEncoder().Bytes(windows)
			if err != nil {
				t.Fatal(err)
			}
			if err := input.decode(saved); err != nil || input.text != text {
				t.Fatalf("%q saved as %v came back as %q: %v", text, form, input.text, err)
			}
		}
	})
}

// FuzzFile reads whole files of the binary formats, whose seeds GDAL saves.
func FuzzFile(f *testing.F) {
	for _, name := range []string{"a.shp", "a.gpkg", "a.xlsx"} {
		path := saved(f, fixture.Write(f, f.TempDir(), "a.csv", "id,WKT\n1,POINT (1 2)\n"), name)
		f.Add([]byte(fixture.Read(f, path)))
		f.Add([]byte(fixture.Read(f, zipped(f, map[string]string{name: fixture.Read(f, path)}))))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		path := write(t, "input", string(data))
		if _, _, err := Features(path); err != nil && !isGDALError(err) {
			checkRefusal(t, err, path, "; ")
		}
	})
}
