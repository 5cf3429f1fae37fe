package extract

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func writeOSM(t *testing.T, name, date, body string) string {
	t.Helper()
	return fixture.Write(t, t.TempDir(), name, `<osm version="0.6"><meta osm_base="`+date+`T00:00:00Z"/>`+body+"</osm>")
}

// contentOf describes the objects of some files, and checks that their order does not matter.
func contentOf(t *testing.T, paths ...string) string {
	t.Helper()
	var texts [2]string
	for i := range texts {
		data, err := ReadAll(t.Context(), paths, siting, nil)
		if err != nil {
			t.Fatal(err)
		}
		texts[i] = fmt.Sprintf("%+v %+v %+v %v %v", data.Nodes, data.Ways, data.Relations, data.IDs, data.Coords)
		slices.Reverse(paths)
	}
	if texts[0] != texts[1] {
		t.Errorf("the order matters:\n%s\n%s", texts[0], texts[1])
	}
	return texts[0]
}

// objectXML makes up an object whose content follows from its kind, id and version. The filter accepts about half.
func objectXML(kind, id, version int) string {
	rng := rand.New(rand.NewPCG(uint64(kind*100+id), uint64(version)))
	tag := [...]string{`<tag k="place" v="village"/>`, `<tag k="highway" v="primary"/>`, `<tag k="boundary" v="administrative"/>`}[kind]
	if rng.IntN(2) == 0 {
		tag = `<tag k="note" v="gone"/>`
	}
	head, a, b := fmt.Sprintf(`id="%d" version="%d"`, id, version), 1+rng.IntN(30), 1+rng.IntN(30)
	return [...]string{
		fmt.Sprintf(`<node %s lon="%d" lat="%d">%s</node>`, head, a, b, tag),
		fmt.Sprintf(`<way %s><nd ref="%d"/><nd ref="%d"/>%s</way>`, head, a, b, tag),
		fmt.Sprintf(`<relation %s><member type="way" ref="%d" role="outer"/>%s</relation>`, head, a, tag),
	}[kind]
}

// scatter spreads random versions of objects over three files, and also writes the newest of each into one.
func scatter(t *testing.T, seed uint64, shuffled bool) (parts []string, newest string) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var objects [4][]string
	for kind := range 3 {
		for id := 1; id <= 30; id++ {
			highest := 0
			for file := range 3 {
				if version := rng.IntN(4); version > 0 {
					objects[file], highest = append(objects[file], objectXML(kind, id, version)), max(highest, version)
				}
			}
			if highest > 0 {
				objects[3] = append(objects[3], objectXML(kind, id, highest))
			}
		}
	}
	for file, list := range objects {
		if shuffled {
			rng.Shuffle(len(list), func(i, k int) { list[i], list[k] = list[k], list[i] })
		}
		parts = append(parts, writeOSM(t, fmt.Sprint(file, ".osm"), fmt.Sprint("2024-01-0", 1+rng.IntN(2)), strings.Join(list, "\n")))
	}
	return parts[:3], parts[3]
}

func TestTheNewestCopyCountsEvenIfTheFilterRejectsIt(t *testing.T) {
	for seed := range uint64(10) {
		parts, newest := scatter(t, seed, seed%2 == 1)
		if got, want := contentOf(t, parts...), contentOf(t, newest); got != want {
			t.Fatalf("seed %d:\ngot  %s\nwant %s", seed, got, want)
		}
	}
}

func TestMixedFormatsAgreeWithOsmium(t *testing.T) {
	osmium, dir := fixture.Tool(t, "osmium"), t.TempDir()
	parts, _ := scatter(t, 1, false)
	packed, history, merged := filepath.Join(dir, "a.osm.pbf"), filepath.Join(dir, "all.osh"), filepath.Join(dir, "merged.osm")
	runProgram(t, osmium, "cat", parts[0], "-o", packed)
	runProgram(t, osmium, "merge", "--with-history", parts[0], parts[1], parts[2], "-o", history)
	runProgram(t, osmium, "time-filter", history, "-o", merged)
	if got, want := contentOf(t, packed, parts[1], parts[2]), contentOf(t, merged); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestWithoutVersionsTheNewerFileCounts(t *testing.T) {
	const road = `<node id="2" lon="2" lat="2"/><way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>`
	const moved = `<node id="1" lon="5" lat="5"/>`
	older := writeOSM(t, "a.osm", "2024-01-01", `<node id="1" version="3" lon="1" lat="1"><tag k="place" v="village"/></node>`+road)
	newer := writeOSM(t, "b.osm", "2024-02-01", moved)
	if got, want := contentOf(t, older, newer), contentOf(t, writeOSM(t, "c.osm", "2024-02-01", moved+road)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestADamagedFileAmongSeveralIsNamed(t *testing.T) {
	parts, _ := scatter(t, 1, false)
	if err := os.Truncate(parts[1], 500); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadAll(t.Context(), parts, siting, nil); err == nil || !strings.HasPrefix(err.Error(), parts[1]+": ") {
		t.Errorf("got %v", err)
	}
}

func runProgram(t *testing.T, program string, args ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}
