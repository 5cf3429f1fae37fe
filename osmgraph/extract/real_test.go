package extract

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sort"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/internal/fixture"
)

// listing is a file as osmium prints it in OPL, with the tags that siting sees.
type listing struct {
	points           []listedNode     // sorted by id
	ways             map[int64]string // the list of nodes
	nodes, relations map[int64]string // accepted ones, the latter with their members
	keptWays         map[int64]bool   // true if accepted itself
}

func listWithOsmium(t *testing.T, path string) *listing {
	t.Helper()
	l := &listing{nil, map[int64]string{}, map[int64]string{}, map[int64]string{}, map[int64]bool{}}
	format := "opl,add_metadata=false"
	if strings.Contains(path, "locations-on-ways") {
		format += ",locations_on_ways=true"
	}
	fields := make([]string, 0, 4)
	eachLine(t, func(line string) {
		fields = slices.AppendSeq(fields[:0], strings.SplitSeq(line, " "))
		id, seen := parseID(t, fields[0]), oplTags(fields[1][1:])
		switch line[0] {
		case 'n':
			l.points = append(l.points, listedNode{ID: id, Point: parsePoint(t, fields[2][1:], fields[3][1:])})
			if siting.Node(seen) {
				l.nodes[id] = ""
			}
		case 'w':
			if l.ways[id] = fields[2][1:]; siting.Way(seen) {
				l.keptWays[id] = true
			}
		case 'r':
			if siting.Relation(seen) {
				l.relations[id] = fields[2][1:]
			}
		}
	}, "osmium", "cat", "-f", format, path)
	if !slices.IsSortedFunc(l.points, byID) {
		slices.SortFunc(l.points, byID)
	}
	return l
}

type listedNode struct {
	ID    int64
	Point orb.Point
}

func byID(a, b listedNode) int { return cmp.Compare(a.ID, b.ID) }

func (l *listing) point(id int64) (p orb.Point, known bool) {
	i := sort.Search(len(l.points), func(i int) bool { return l.points[i].ID >= id })
	if i == len(l.points) || l.points[i].ID != id {
		return p, false
	}
	return l.points[i].Point, true
}

// eachLine streams a tool's output, which for a real extract is tens of megabytes.
func eachLine(t *testing.T, visit func(string), tool string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, tool), args...)
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(out)
	lines.Buffer(make([]byte, 64<<10), 16<<20)
	for lines.Scan() {
		visit(lines.Text())
	}
	if err = lines.Err(); err == nil {
		err = cmd.Wait()
	}
	if err != nil {
		t.Fatalf("%s %v: %v", tool, args, err)
	}
}

func oplTags(text string) (seen osm.Tags) {
	for pair := range strings.SplitSeq(text, ",") {
		if key, value, _ := strings.Cut(pair, "="); slices.Contains(siting.Keys, key) {
			seen = append(seen, osm.Tag{Key: key, Value: value})
		}
	}
	return seen
}

func parseID(t *testing.T, text string) int64 {
	id, err := strconv.ParseInt(text[1:], 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	return id
}

func parsePoint(t *testing.T, x, y string) (p orb.Point) {
	for i, text := range []string{x, y} {
		var err error
		if p[i], err = strconv.ParseFloat(text, 64); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func (l *listing) checkRelations(t *testing.T, d *Data) {
	for _, r := range d.Relations {
		var got, want []int64
		for member := range strings.SplitSeq(l.relations[r.ID], ",") {
			if ref, _, _ := strings.Cut(member, "@"); strings.HasPrefix(ref, "w") {
				id := parseID(t, ref)
				if _, ok := l.ways[id]; !ok {
					id = math.MinInt64
				} else if !l.keptWays[id] {
					l.keptWays[id] = false
				}
				want = append(want, id)
			}
		}
		for _, m := range r.Members {
			if got = append(got, math.MinInt64); m.Way >= 0 {
				got[len(got)-1] = d.Ways[m.Way].ID
			}
		}
		if _, ok := l.relations[r.ID]; !ok || !slices.Equal(got, want) {
			t.Fatalf("relation %d has ways %v, want %v", r.ID, got, want)
		}
	}
}

func (l *listing) checkWay(t *testing.T, d *Data, way Way) {
	refs := strings.FieldsFunc(l.ways[way.ID], func(r rune) bool { return r == ',' })
	if accepted, ok := l.keptWays[way.ID]; !ok || accepted != (way.Tags != nil) || len(refs) != len(way.Nodes) {
		t.Fatalf("got way %v, want the nodes %v", way, refs)
	}
	for k, i := range way.Nodes {
		ref, location, _ := strings.Cut(refs[k], "x")
		id := parseID(t, ref)
		want, known := l.point(id)
		if x, y, _ := strings.Cut(location, "y"); x != "" {
			want, known = parsePoint(t, x, y), true
		}
		if got := d.Point(i); d.IDs[i] != id || known && got != want || !known && !math.IsNaN(got[0]) {
			t.Fatalf("way %d: node %d at %v, want %d at %v", way.ID, d.IDs[i], got, id, want)
		}
	}
}

func TestRealFilesAgainstOsmium(t *testing.T) {
	t.Parallel()
	var paths []string
	for _, pattern := range []string{"osm/*.pbf", "format/*.osm.pbf", "format/*.osm"} {
		found, err := filepath.Glob(filepath.Join(fixture.Path(t, "data"), pattern))
		if err != nil || len(found) == 0 {
			t.Fatalf("no files match %s: %v", pattern, err)
		}
		paths = append(paths, found...)
	}
	for _, path := range paths {
		if testing.Short() && !strings.Contains(path, "monaco-l") {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			d, l := mustRead(t, path), listWithOsmium(t, path)
			l.checkRelations(t, d)
			got := [4]int{len(d.Nodes), len(d.Ways), len(d.Relations), len(d.Warnings)}
			if want := [4]int{len(l.nodes), len(l.keptWays), len(l.relations), 0}; got != want {
				t.Errorf("nodes, ways, relations and warnings: %v, want %v; %q", got, want, d.Warnings)
			}
			for _, n := range d.Nodes {
				want, _ := l.point(n.ID)
				if _, ok := l.nodes[n.ID]; !ok || n.At.Point() != want {
					t.Fatalf("got %v, want it at %v", n, want)
				}
			}
			for _, way := range d.Ways {
				l.checkWay(t, d, way)
			}
		})
	}
}

func TestOsmiumsFormsAgree(t *testing.T) {
	t.Parallel()
	path := fixture.Path(t, "data", "format", "monaco-zlib.osm.pbf")
	want := mustRead(t, path)
	formats := []string{"pbf,pbf_dense_nodes=false", "pbf,pbf_compression=none,add_metadata=false", "osm.gz", "osm.bz2,add_metadata=false"}
	if testing.Short() {
		formats = formats[:1]
	}
	for _, format := range formats {
		got := mustRead(t, save(t, pipe(t, nil, "osmium", "cat", "-f", format, path)))
		if got.Timestamp = want.Timestamp; describe(got) != describe(want) { // osmium cat drops the time
			t.Errorf("%s differs", format)
		}
	}
	checkRefusal(t, fixture.Path(t, "data", "format", "deleted_nodes.osh.pbf"), "history file")
}

func TestRealFileCutBetweenBlocks(t *testing.T) {
	t.Parallel()
	content, err := os.ReadFile(fixture.Path(t, "data", "osm", "faroe.osm.pbf"))
	if err != nil {
		t.Fatal(err)
	}
	var cuts []int
	for at := range len(content) - 16 {
		if string(content[at+4:at+13]) == "\n\aOSMData" && binary.BigEndian.Uint32(content[at:]) < 64 {
			cuts = append(cuts, at)
		}
	}
	for _, at := range cuts[len(cuts)-4:] {
		d, err := readBytes(t.Context(), content[:at])
		if err == nil && len(d.Warnings) == 0 || err != nil && !strings.Contains(err.Error(), "may be cut") {
			t.Errorf("cut at byte %d: no sign of it (%v)", at, err)
		}
	}
}
