package extract

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo/plane"
	"outskirts/internal/fixture"
)

const (
	goodArcs   = "c a path\np sp 3 3\na 1 2 5\na 3 2 0.25\na 2 1 5.0\n"
	goodPoints = "p aux sp co 3\nv 2 180000000 -90000000\nv 1 -75500000 39000001\nv 3 0 0\n"
)

func parseText(arcs, points string) (*DIMACS, error) {
	text := func(name, s string) *file { return newFile(name, int64(len(s)), io.NopCloser(strings.NewReader(s))) }
	return parse(text("g.gr", arcs), text("g.co", points))
}

func TestSpellingsGiveTheSameGraph(t *testing.T) {
	want := &DIMACS{
		Points:  []orb.Point{{-75.5, 39.000001}, {180, -90}, {0, 0}},
		Ends:    [][2]int32{{0, 1}, {2, 1}},
		Lengths: []float64{5, 0.25},
	}
	for name, respell := range map[string]func(string) string{
		"plain":         strings.Clone,
		"CRLF":          strings.NewReplacer("\n", "\r\n").Replace,
		"CR":            strings.NewReplacer("\n", "\r").Replace,
		"padded":        strings.NewReplacer(" ", " \t", "\n", " \n\n c note\n\t").Replace,
		"no last break": strings.TrimSpace,
		"BOM":           func(s string) string { return "\ufeff" + s },
		"UTF-16":        func(s string) string { return "\xff\xfe" + strings.Join(strings.Split(s, ""), "\x00") + "\x00" },
	} {
		if got, err := parseText(respell(goodArcs), respell(goodPoints)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestArcsPairWithTheirReverses(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for round := range 2000 {
		arcs := r.IntN(40)
		text := fmt.Sprintf("p sp 3 %d\n", arcs)
		var ends [][2]int32
		var lengths []float64
		var paired []bool
		var u, v int32
		var length float64
	arc:
		for i := range arcs {
			// In every other file, all or nearly all arcs are followed by their reverse.
			if u, v = v, u; round%2 == 0 || i%2 == 0 || r.IntN(20) == 0 {
				u, v, length = r.Int32N(3), r.Int32N(3), float64(r.IntN(2))
			}
			text += fmt.Sprintln("a", u+1, v+1, length)
			for e := range ends {
				if !paired[e] && ends[e] == [2]int32{v, u} && lengths[e] == length {
					paired[e] = true
					continue arc
				}
			}
			ends, lengths, paired = append(ends, [2]int32{u, v}), append(lengths, length), append(paired, false)
		}
		g, err := parseText(text, goodPoints)
		if err != nil || !slices.Equal(g.Ends, ends) || !slices.Equal(g.Lengths, lengths) {
			t.Fatalf("got %v, %v; want %v, %v for\n%s", g, err, ends, lengths, text)
		}
	}
}

func TestLinesAreCountedWhereverAReadEnds(t *testing.T) {
	for _, lineBreak := range []string{"\n", "\r\n", "\r"} {
		text := strings.ReplaceAll("p sp 3 3\na 1 2 5\n\na 2 1 5\na 1 2 3 4\n", "\n", lineBreak)
		for at := range len(text) {
			source := io.NopCloser(io.MultiReader(strings.NewReader(text[:at]), strings.NewReader(text[at:])))
			f := newFile("g.gr", int64(len(text)), source)
			f.header("p sp", "nodes", "arcs")
			if err := new(DIMACS).readArcs(f, 3, 3); err == nil || !strings.HasPrefix(err.Error(), `g.gr:5: found "a 1 2 3 4"`) {
				t.Errorf("%q, then %q: got %v", text[:at], text[at:], err)
			}
		}
	}
}

// Each defect replaces one text of the good files.
var defects = []struct{ name, old, with, want string }{
	{"empty", goodArcs, "", "g.gr:1: no header"},
	{"compressed", goodArcs, "\x1f\x8b\x08", "g.gr:1: the file is compressed"},
	{"no header", "p sp 3 3\n", "", `g.gr:2: found "a 1 2 5" in place of the header`},
	{"flow problem", "p sp", "p max", `g.gr:2: found "p max 3 3"`},
	{"second header", "a 3 2 0.25", "p sp 3 3", "g.gr:4: a second header"},
	{"arc missing", "sp 3 3", "sp 3 4", "g.gr:5: the file ends after 3 of the header's 4 arcs"},
	{"arc to spare", "sp 3 3", "sp 3 2", "g.gr:5: more arcs than the header's 2"},
	{"cut line", " 5.0\n", "", `g.gr:5: found "a 2 1"`},
	{"cut length", "a 2 1 5.0\n", "a 2 3 0.2", "g.gr:5: the last line has no line break, and its length is the start of its reverse arc's 0.25"},
	{"arcs over limit", "sp 3 3", "sp 3 250000001", "limit of 250000000"},
	{"nodes overflow", "sp 3 3", "sp 18446744073709551619 3", "limit of 100000000"},
	{"arcs over size", "sp 3 3", "sp 3 250000000", "g.gr:2: the header's 250000000 arcs cannot fit"},
	{"node zero", "a 3", "a 0", `g.gr:4: node "0" is not one of 1 to 3`},
	{"node too high", "a 3 2", "a 3 4", `g.gr:4: node "4"`},
	{"negative length", "0.25", "-1", `g.gr:4: length "-1"`},
	{"NaN length", "0.25", "NaN", `g.gr:4: length "NaN"`},
	{"infinite length", "0.25", "Inf", `g.gr:4: length "Inf"`},
	{"huge length", "0.25", "1e16", `g.gr:4: length "1e16"`},
	{"decimal comma", "0.25", "0,25", `g.gr:4: length "0,25"`},
	{"endless line", "0.25", strings.Repeat("0", maxLineBytes), "g.gr:4: the line is over"},
	{"another graph's nodes", "co 3", "co 4", "g.co:1: the header has 4 nodes, but the graph has 3"},
	{"node missing", "v 3 0 0\n", "", "g.co:3: the file ends without coordinates for node 3"},
	{"node twice", "v 3", "v 1", "g.co:4: node 1 has coordinates already"},
	{"degrees", "-75500000", "-75.5", `g.co:3: longitude "-75.5" is not a whole number`},
	{"off the map", "180000000", "180000001", `g.co:2: longitude "180000001" is beyond ±180`},
	{"past the pole", "-90000000", "-90000001", `g.co:2: latitude "-90000001" is beyond ±90`},
}

func TestDefectsAreNamed(t *testing.T) {
	for _, d := range defects {
		spoil := strings.NewReplacer(d.old, d.with).Replace
		if _, err := parseText(spoil(goodArcs), spoil(goodPoints)); err == nil || !strings.Contains(err.Error(), d.want) {
			t.Errorf("%s: got %v, want %s", d.name, err, d.want)
		}
	}
	_, err := parseText("p sp 100000000 0", "p aux sp co 100000000")
	if err == nil || !strings.Contains(err.Error(), "g.co:1: the header's 100000000 nodes cannot fit") {
		t.Errorf("nodes over size: got %v", err)
	}
}

func TestACutLastLatitudeIsRefused(t *testing.T) {
	const north, equator = "p aux sp co 2\nv 1 0 39100000\nv 2 0 ", "p aux sp co 2\nv 1 0 900000\nv 2 0 "
	for points, cut := range map[string]bool{
		north + "3911500": true, north + "3": true, "p aux sp co 2\nv 2 0 -33900000\nv 1 0 -339": true,
		north + "39115000": false, north + "3911500\n": false, north + "0": false, equator + "5": false,
	} {
		_, err := parseText("p sp 2 1\na 1 2 5\n", points)
		if cut != (err != nil) || cut && !strings.HasPrefix(err.Error(), "g.co:3: the last line has no line break") {
			t.Errorf("%q: got %v", points, err)
		}
	}
}

func TestMissingFilesAreNamed(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"g.gr": goodArcs, "g.co": goodPoints, "lone.gr": goodArcs} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if g, err := ReadDIMACS(filepath.Join(dir, "g.gr")); err != nil || len(g.Ends) != 2 {
		t.Errorf("got %v, %v", g, err)
	}
	for name, missing := range map[string]string{"none.gr": "none.gr", "lone.gr": "lone.co"} {
		_, err := ReadDIMACS(filepath.Join(dir, name))
		if !errors.Is(err, fs.ErrNotExist) || !strings.HasPrefix(err.Error(), filepath.Join(dir, missing)+": ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := ReadDIMACS(dir); err == nil || !strings.Contains(err.Error(), "not a regular file") {
		t.Errorf("folder: got %v", err)
	}
}

// embed checks that g has a planar embedding as drawn, and returns it.
func embed(t *testing.T, g *DIMACS) *plane.Embedding {
	t.Helper()
	d := plane.Drawing{Ends: g.Ends}
	for _, p := range g.Points {
		d.Vertices = append(d.Vertices, plane.Point{X: int64(math.Round(p[0] * 1e7)), Y: int64(math.Round(p[1] * 1e7))})
	}
	var tail []int32
	for _, ends := range g.Ends {
		tail = append(tail, ends[0], ends[1])
	}
	e, err := plane.Embed(t.Context(), d)
	if err == nil {
		err = e.Check(len(g.Points), tail)
	}
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestReferenceGraphsAreReadAndEmbedded(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(fixture.Path(t, "expected", "graphs"), "*.gr"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no graphs: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			g, err := ReadDIMACS(path)
			if err != nil {
				t.Fatal(err)
			}
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			// These files list every edge in both directions.
			if arcs := strings.Count(string(text), "\na "); 2*len(g.Ends) != arcs {
				t.Errorf("%d edges from %d arcs", len(g.Ends), arcs)
			}
			t.Logf("%d crossings", len(embed(t, g).Crossings))
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add(goodArcs, goodPoints)
	for _, d := range defects {
		if spoil := strings.NewReplacer(d.old, d.with).Replace; len(d.with) < 100 {
			f.Add(spoil(goodArcs), spoil(goodPoints))
		}
	}
	f.Fuzz(func(t *testing.T, arcs, points string) {
		g, err := parseText(arcs, points)
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "g.") || strings.ContainsAny(message, "\r\n") || len(message) > 600 {
				t.Fatalf("not one short line that names the file: %q", message)
			}
			return
		}
		for _, length := range g.Lengths {
			if math.IsNaN(length) || math.Signbit(length) || length > maxLength {
				t.Fatalf("length %v", length)
			}
		}
		embed(t, g)
	})
}

func BenchmarkParse(b *testing.B) {
	const nodes = 1_000_000
	var arcs, points strings.Builder
	fmt.Fprintln(&arcs, "p sp", nodes, 2*nodes)
	fmt.Fprintln(&points, "p aux sp co", nodes)
	for v := 1; v <= nodes; v++ {
		fmt.Fprintf(&arcs, "a %[1]d %[2]d %[3]d\na %[2]d %[1]d %[3]d\n", v, v%nodes+1, v%9973)
		fmt.Fprintln(&points, "v", v, -75_000_000+v, 39_000_000-v)
	}
	b.SetBytes(int64(arcs.Len() + points.Len()))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := parseText(arcs.String(), points.String()); err != nil {
			b.Fatal(err)
		}
	}
}
