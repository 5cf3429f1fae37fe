package extract

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/extract/internal/pbftest"
)

const (
	bigID   = 1 << 40
	nowhere = 214.7483647
)

func tags(pairs ...string) (t osm.Tags) {
	for pair := range slices.Chunk(pairs, 2) {
		t = append(t, osm.Tag{Key: pair[0], Value: pair[1]})
	}
	return t
}

// village is a sorted map with one of each case that siting tells apart. Node 5 and way 99 are absent.
func village() (objects []osm.Object) {
	nodes := []*osm.Node{
		{ID: -7, Lon: -180, Lat: -90},
		{ID: 1},
		{ID: 2, Lon: 7.4212345, Lat: 43.7300001, Tags: tags("note", "x", "place", "village", "name", "Èze")},
		{ID: 3, Lon: -75.5000003, Lat: -0.0000001},
		{ID: 4, Lon: 1, Lat: 1, Tags: tags("name", "rejected")},
		{ID: 6, Lon: 2, Lat: 2, Tags: tags("note", "unseen")},
		{ID: bigID, Lon: 180, Lat: 90},
	}
	for _, n := range nodes {
		objects = append(objects, n)
	}
	way := func(id osm.WayID, t osm.Tags, refs ...osm.NodeID) {
		w := &osm.Way{ID: id, Tags: t}
		for _, ref := range refs {
			at := osm.WayNode{ID: ref, Lon: nowhere, Lat: nowhere}
			if i := slices.IndexFunc(nodes, func(n *osm.Node) bool { return n.ID == ref }); i >= 0 {
				at.Lon, at.Lat = nodes[i].Lon, nodes[i].Lat
			}
			w.Nodes = append(w.Nodes, at)
		}
		objects = append(objects, w)
	}
	way(-1, tags("highway", "primary", "surface", "asphalt"), bigID, 1, 5, -7)
	way(10, nil, 1, 2, 3, 1)
	way(11, tags("name", "member"), 3, 2)
	way(12, tags("name", "rejected"), 4, 6)
	way(bigID, tags("building", ""))
	member := func(ref int64, role string) osm.Member { return osm.Member{Type: osm.TypeWay, Ref: ref, Role: role} }
	return append(objects,
		&osm.Relation{ID: 20, Tags: tags("boundary", "administrative"), Members: osm.Members{
			member(10, "outer"), {Type: osm.TypeNode, Ref: 12, Role: "label"}, member(99, "inner"),
			member(11, ""), {Type: osm.TypeRelation, Ref: 12}, member(-1, "outer"),
		}},
		&osm.Relation{ID: 21, Tags: tags("type", "route"), Members: osm.Members{member(12, "")}})
}

func villageData() *Data {
	return &Data{
		Box:       &orb.Bound{Min: orb.Point{170.5, -10}, Max: orb.Point{-170, 20.0000001}},
		Timestamp: time.Date(2020, 9, 13, 12, 26, 40, 0, time.UTC),
		Nodes:     []Node{{2, Coord{Lon: 74212345, Lat: 437300001}, tags("place", "village", "name", "Èze")}},
		Ways: []Way{
			{-1, tags("highway", "primary"), []int32{5, 1, 4, 0}},
			{10, nil, []int32{1, 2, 3, 1}},
			{11, nil, []int32{3, 2}},
			{bigID, tags("building", ""), nil},
		},
		Relations: []Relation{{20, tags("boundary", "administrative"), []Member{{1, "outer"}, {-1, "inner"}, {2, ""}, {0, "outer"}}}},
		IDs:       []int64{-7, 1, 2, 3, 5, bigID},
		Coords:    []Coord{{Lon: -180e7, Lat: -90e7}, {}, {Lon: 74212345, Lat: 437300001}, {Lon: -755000003, Lat: -1}, Missing, {Lon: 180e7, Lat: 90e7}},
	}
}

func pointsOf(d *Data) (points []orb.Point) {
	for i := range int32(len(d.Coords)) {
		points = append(points, d.Point(i))
	}
	return points
}

func asPBF(form pbftest.Form, objects []osm.Object) []byte {
	box := pbftest.Bytes(1, pbftest.Signed(1, 170.5e9), pbftest.Signed(2, -170e9), pbftest.Signed(3, 20.0000001e9), pbftest.Signed(4, -10e9))
	return append(pbftest.Header(box, pbftest.Int(32, 1.6e9)), slices.Concat(form.Frames(objects)...)...)
}

func asXML(objects []osm.Object, located bool) []byte {
	var b bytes.Buffer
	b.WriteString(`<?xml version="1.0" encoding="UTF-8"?><osm version="0.6"><note>text</note><meta osm_base="2020-09-13T12:26:40Z"/>` +
		`<bounds minlon="170.5" minlat="-10" maxlon="-170" maxlat="20.0000001"/>`)
	end := func(name string, t osm.Tags) {
		for _, tag := range t {
			fmt.Fprintf(&b, "<tag k=%q v=%q/>", tag.Key, tag.Value)
		}
		fmt.Fprintf(&b, "</%s>\n", name)
	}
	for _, object := range objects {
		switch o := object.(type) {
		case *osm.Node:
			fmt.Fprintf(&b, `<node id="%d" version="%d" lon="%.7f" lat="%.7f">`, o.ID, o.Version, o.Lon, o.Lat)
			end("node", o.Tags)
		case *osm.Way:
			fmt.Fprintf(&b, `<way id="%d"><bounds minlon="1" minlat="1" maxlon="2" maxlat="80"/>`, o.ID)
			for _, n := range o.Nodes {
				if fmt.Fprintf(&b, `<nd ref="%d"`, n.ID); located && n.Lon != nowhere {
					fmt.Fprintf(&b, ` lon="%.7f" lat="%.7f"`, n.Lon, n.Lat)
				}
				b.WriteString("/>")
			}
			end("way", o.Tags)
		case *osm.Relation:
			fmt.Fprintf(&b, `<relation id="%d">`, o.ID)
			for _, m := range o.Members {
				fmt.Fprintf(&b, `<member type=%q ref="%d" role=%q/>`, m.Type, m.Ref, m.Role)
			}
			end("relation", o.Tags)
		}
	}
	return append(b.Bytes(), "</osm>"...)
}

func gzipped(tb testing.TB, data []byte) []byte {
	tb.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write(data)
	if err = errors.Join(err, w.Close()); err != nil {
		tb.Fatal(err)
	}
	return b.Bytes()
}

func recoded(tb testing.TB, text []byte, name string, e encoding.Encoding) []byte {
	tb.Helper()
	out, err := e.NewEncoder().Bytes(bytes.Replace(text, []byte("UTF-8"), []byte(name), 1))
	if err != nil {
		tb.Fatal(err)
	}
	return out
}

// villageForms returns the village in each form that needs no outside tool.
func villageForms(tb testing.TB) map[string][]byte {
	tb.Helper()
	sorted, reversed := village(), village()
	slices.Reverse(reversed)
	noBareNodes := slices.DeleteFunc(village(), func(o osm.Object) bool { n, ok := o.(*osm.Node); return ok && n.Tags == nil })
	repeated := append(village(), &osm.Node{ID: 3, Lon: 9}, &osm.Node{ID: 2, Tags: tags("place", "city")},
		&osm.Way{ID: -1, Tags: tags("highway", "path"), Nodes: osm.WayNodes{{ID: 4}}}, &osm.Way{ID: 10, Nodes: osm.WayNodes{{ID: 6}}},
		&osm.Relation{ID: 20, Tags: tags("landuse", "farm"), Members: osm.Members{{Type: osm.TypeWay, Ref: 12}}})
	text := asXML(sorted, false)
	josm := bytes.Replace(text, []byte("<node "), []byte(`<node id='5' action='delete' lon='1' lat='1'/><node id='8' visible='false'/>`+
		`<way id='99' action='delete'><tag k='highway' v='path'/></way><node action='modify' visible='true' `), 1)
	return map[string][]byte{
		"raw":               asPBF(pbftest.Form{}, sorted),
		"zlib":              asPBF(pbftest.Form{Compression: pbftest.Zlib, Metadata: true}, sorted),
		"lz4":               asPBF(pbftest.Form{Compression: pbftest.Lz4}, sorted),
		"zstd":              asPBF(pbftest.Form{Compression: pbftest.Zstd}, sorted),
		"plain nodes":       asPBF(pbftest.Form{PlainNodes: true, Metadata: true}, sorted),
		"one block":         asPBF(pbftest.Form{Mixed: true}, sorted),
		"tiny blocks":       asPBF(pbftest.Form{BlockSize: 1}, sorted),
		"offset grid":       asPBF(pbftest.Form{Granularity: 10, Offset: -123450}, sorted),
		"locations on ways": asPBF(pbftest.Form{LocationsOnWays: true}, noBareNodes),
		"reversed":          asPBF(pbftest.Form{Mixed: true, BlockSize: 4}, reversed),
		"repeated ids":      asPBF(pbftest.Form{}, repeated),
		"xml":               text,
		"xml gzip":          gzipped(tb, text),
		"xml two gzips":     append(gzipped(tb, text[:99]), gzipped(tb, text[99:])...),
		"xml reversed":      asXML(reversed, false),
		"xml repeated ids":  asXML(repeated, false),
		"xml with a marker": bytes.Replace(asXML(noBareNodes, true), []byte(`<nd ref="5"`), fmt.Appendf(nil, `<nd ref="5" lon="%v" lat="%[1]v"`, nowhere), 1),
		"xml out geom":      asXML(noBareNodes, true),
		"xml josm":          josm,
		"xml bom":           append([]byte("\uFEFF"), text...),
		"xml latin-1":       recoded(tb, text, "ISO-8859-1", charmap.ISO8859_1),
		"xml utf-16":        recoded(tb, text, "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	}
}

func save(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.osm.pbf")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readBytes(ctx context.Context, content []byte) (*Data, error) {
	return collect(ctx, []*input{{stored: bytes.NewReader(content), size: int64(len(content))}}, siting, func(float64) {})
}

func mustRead(t *testing.T, path string) *Data {
	t.Helper()
	data, err := ReadAll(t.Context(), []string{path}, siting, nil)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// describe prints floats in full, and makes NaN equal to itself.
func describe(d *Data) string {
	rest := *d
	rest.Box, rest.Files = nil, nil
	return fmt.Sprintf("%v %+v", d.Box, rest)
}

func TestEveryFormGivesTheSameData(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, content []byte) {
		if got, want := describe(mustRead(t, save(t, content))), describe(villageData()); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	for name, content := range villageForms(t) {
		t.Run(name, func(t *testing.T) { check(t, content) })
	}
	t.Run("xml bzip2", func(t *testing.T) {
		content := pipe(t, asXML(village(), false), "bzip2", "-1") // the smallest blocks, since each cut allocates one
		check(t, content)
		checkCuts(t, content)
	})
	t.Run("byte after a zlib stream", func(t *testing.T) {
		block := pbftest.Form{}.Block(village())
		blob := slices.Concat(pbftest.Int(2, int64(len(block))), pbftest.Bytes(3, pbftest.Zlib.Compress(block), []byte{0}))
		check(t, append(asPBF(pbftest.Form{}, nil), pbftest.Frame("OSMData", blob)...))
	})
}

func pipe(t *testing.T, input []byte, tool string, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, tool), args...)
	cmd.Stdin = bytes.NewReader(input)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v", tool, args, err)
	}
	return out
}

func TestFinerCoordinatesRoundAlike(t *testing.T) {
	objects := []osm.Object{
		&osm.Node{ID: 1, Lon: 100.00000015, Lat: -33.12345675}, &osm.Node{ID: 2, Lon: -0.000000049, Lat: 1.000000149},
		&osm.Way{ID: 1, Tags: tags("highway", "path"), Nodes: osm.WayNodes{{ID: 1}, {ID: 2}}},
	}
	text := `<osm><node id="1" lon="100.00000015" lat="-33.12345675"/><node id="2" lon="-0.000000049" lat="1.000000149"/>` +
		`<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way></osm>`
	for _, content := range [][]byte{asPBF(pbftest.Form{Granularity: 1}, objects), []byte(text)} {
		if got, want := fmt.Sprint(pointsOf(mustRead(t, save(t, content)))), "[[100.0000002 -33.1234568] [0 1.0000001]]"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOverpassMemberShapesCloseTheirRing(t *testing.T) {
	d := mustRead(t, save(t, []byte(`<osm>
		<way id="1"><nd ref="1" lon="0" lat="0"/><nd ref="2" lon="1" lat="0"/><tag k="highway" v="path"/></way>
		<relation id="1"><tag k="landuse" v="farm"/>
		<member type="way" ref="1"><nd lon="0" lat="0"/><nd lon="1" lat="0"/></member>
		<member type="way" ref="2"><nd lon="1" lat="0"/><nd lon="1" lat="1"/></member>
		<member type="way" ref="3"><nd lon="1" lat="1"/><nd/><nd lon="0" lat="0"/></member></relation></osm>`)))
	got := fmt.Sprint(d.Ways, pointsOf(d), d.IDs[2:])
	if want := "[{1 [{highway path}] [2 3]} {2 [] [3 1]} {3 [] [1 0 2]}] [[NaN NaN] [1 1] [0 0] [1 0]] [1 2]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestBounds(t *testing.T) {
	box := func(w, e int) string {
		return fmt.Sprintf(`<bounds minlon="%d" maxlon="%d" minlat="1" maxlat="2"/>`, w, e)
	}
	for elements, want := range map[string]string{
		"":                              "<nil>",
		box(0, 0):                       "<nil>",
		`<bound box="1,2,3,4"/>`:        "&{[2 1] [4 3]}",
		box(-200, 200):                  "&{[-180 1] [180 2]}",
		box(5, 6) + box(1, 2):           "&{[1 1] [6 2]}",
		box(1, 9) + box(2, 3):           "&{[1 1] [9 2]}",
		box(178, 179) + box(-179, -178): "&{[178 1] [-178 2]}",
	} {
		d := mustRead(t, save(t, []byte("<osm>"+elements+`<node id="1" lon="0" lat="0"/><way id="1"/></osm>`)))
		if got := fmt.Sprint(d.Box); got != want {
			t.Errorf("%s: got %s, want %s", elements, got, want)
		}
	}
}

func TestPredicatesSeeOnlyTheKeys(t *testing.T) {
	var seen []string
	var lock sync.Mutex
	note := func(t osm.Tags) bool {
		lock.Lock()
		defer lock.Unlock()
		seen = append(seen, fmt.Sprint(t))
		return false
	}
	for _, content := range [][]byte{asPBF(pbftest.Form{}, village()), asXML(village(), false)} {
		seen = nil
		d, err := ReadAll(t.Context(), []string{save(t, content)}, Filter{Keys: []string{"place", "highway", "type"}, Node: note, Way: note}, nil)
		if err != nil {
			t.Fatal(err)
		}
		slices.Sort(seen)
		if got := strings.Join(seen, ""); got != "[{highway primary}][{place village}]" || len(d.Relations)+len(d.IDs) > 0 {
			t.Errorf("saw %s and kept %s", got, describe(d))
		}
	}
}

func TestProgressRisesToOneAndCancellingStops(t *testing.T) {
	for _, content := range [][]byte{asPBF(pbftest.Form{BlockSize: 1}, village()), asXML(village(), false)} {
		path := save(t, content)
		var fractions []float64
		if _, err := ReadAll(t.Context(), []string{path}, siting, func(f float64) { fractions = append(fractions, f) }); err != nil {
			t.Fatal(err)
		}
		last := len(fractions) - 1
		if last < 2 || !slices.IsSorted(fractions) || fractions[0] < 0 || fractions[last] != 1 {
			t.Fatalf("progress: %v", fractions)
		}
		for stop := range last {
			ctx, cancel := context.WithCancel(t.Context())
			calls := 0
			_, err := ReadAll(ctx, []string{path}, siting, func(float64) {
				if calls++; calls > stop {
					cancel()
				}
			})

			cancel()
			if !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled at step %d: %v", stop, err)
			}
		}
	}
}
