package extract

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract/internal/pbftest"
)

func checkRefusal(t *testing.T, path, cause string) {
	t.Helper()
	_, err := ReadAll(t.Context(), []string{path}, siting, nil)
	if err == nil {
		t.Fatalf("no error, want %q", cause)
	}
	rest, named := strings.CutPrefix(err.Error(), path+": ")
	if !named || !strings.Contains(rest, cause) || !strings.Contains(rest, "; ") || strings.Contains(rest, "\n") {
		t.Errorf("got %q, want one line with the path, %q and a next step", err, cause)
	}
}

type refusal struct {
	name    string
	content []byte
	cause   string
}

func badPBFs() []refusal {
	blob := func(fields ...[]byte) []byte {
		return append(pbftest.Header(), pbftest.Frame("OSMData", slices.Concat(fields...))...)
	}
	table := pbftest.Bytes(1, pbftest.Text(1, ""), pbftest.Text(1, "highway"))
	group := func(object []byte) []byte { return blob(pbftest.Bytes(1, table, pbftest.Bytes(2, object))) }
	way := func(fields ...[]byte) []byte {
		return group(pbftest.Bytes(3, pbftest.Int(1, 7), slices.Concat(fields...)))
	}
	dense := func(fields ...[]byte) []byte {
		return group(pbftest.Bytes(2, pbftest.Deltas(1, 7), pbftest.Deltas(8, 0), pbftest.Deltas(9, 0), slices.Concat(fields...)))
	}
	relation := func(fields ...[]byte) []byte {
		return group(pbftest.Bytes(4, pbftest.Int(1, 7), slices.Concat(fields...)))
	}
	versions := []osm.Object{&osm.Node{ID: 1, Version: 1}, &osm.Node{ID: 1, Version: 2}}
	one := func(o osm.Object) []osm.Object { return []osm.Object{o} }
	zeros := make([]byte, 1<<20+1)
	return []refusal{
		{"empty", nil, "is empty"},
		{"header alone", pbftest.Header(), "empty of objects"},
		{"no header", pbftest.Form{}.Frames(village())[0], `unexpected type "OSMData"`},
		{"unknown block", append(pbftest.Header(), pbftest.Frame("OSMDatb", table)...), `unexpected type "OSMDatb"`},
		{"cut after a length", append(pbftest.Header(), pbftest.Prefix("OSMData", 9)[:4]...), "is cut short"},
		{"cut after a blob header", append(pbftest.Header(), pbftest.Prefix("OSMData", 9)...), "is cut short"},
		{"nodes alone", asPBF(pbftest.Form{}, village()[:7]), "may be cut short: it has nodes but no ways"},
		{"ways alone", asPBF(pbftest.Form{}, village()[7:]), "ways but no nodes"},
		{"negative blob size", append(pbftest.Header(), pbftest.Prefix("OSMData", -1)...), "no valid size"},
		{"huge blob size", append(pbftest.Header(), pbftest.Prefix("OSMData", 1<<30)...), "over 32 MiB"},
		{"huge blob header", append(pbftest.Header(), 0x7f, 0, 0, 0), "over 64 KiB"},
		{"huge raw size", blob(pbftest.Int(2, 1<<31-1), pbftest.Bytes(3, pbftest.Zlib.Compress(table))), "decompressed size"},
		{"negative raw size", blob(pbftest.Int(2, -1000), pbftest.Bytes(3, pbftest.Zlib.Compress(table))), "decompressed size"},
		{"zlib overflows", blob(pbftest.Int(2, 9), pbftest.Bytes(3, pbftest.Zlib.Compress(zeros))), "does not decompress"},
		{"lz4 overflows", blob(pbftest.Int(2, 9), pbftest.Bytes(6, pbftest.Lz4.Compress(zeros))), "does not decompress"},
		{"zstd overflows", blob(pbftest.Int(2, 9), pbftest.Bytes(7, pbftest.Zstd.Compress(zeros))), "does not decompress"},
		{"zstd falls short", blob(pbftest.Int(2, 99), pbftest.Bytes(7, pbftest.Zstd.Compress(table))), "does not decompress"},
		{"lzma", blob(pbftest.Int(2, 9), pbftest.Text(4, "x")), "lzma"},
		{"unknown feature", pbftest.Header(pbftest.Text(4, "Teleport")), `feature "Teleport"`},
		{"history header", pbftest.Header(pbftest.Text(4, "HistoricalInformation")), "history file"},
		{"two versions", asPBF(pbftest.Form{Metadata: true}, versions), "history file"},
		{"two plain versions", asPBF(pbftest.Form{Metadata: true, PlainNodes: true}, versions), "history file"},
		{"deleted node", dense(pbftest.Bytes(5, pbftest.Ints(6, 0))), "history file"},
		{"deleted way", way(pbftest.Bytes(4, pbftest.Int(6, 0))), "history file"},
		{"key index", way(pbftest.Ints(2, 2), pbftest.Ints(3, 1)), "way 7 has a string index"},
		{"value index", dense(pbftest.Ints(10, 1, -1, 0)), "node 7 has a string index"},
		{"role index", relation(pbftest.Ints(8, 2), pbftest.Deltas(9, 1), pbftest.Ints(10, 1)), "relation 7 has a string index"},
		{"more roles than types", relation(pbftest.Ints(8, 1, 1), pbftest.Deltas(9, 1, 2), pbftest.Ints(10, 1)), "malformed"},
		{"more keys than values", way(pbftest.Ints(2, 1, 1), pbftest.Ints(3, 1)), "malformed"},
		{"more latitudes than refs", way(pbftest.Deltas(8, 1), pbftest.Deltas(9, 1, 2), pbftest.Deltas(10, 1)), "one location for each node"},
		{"more latitudes than nodes", dense(pbftest.Deltas(8, 1)), "malformed"},
		{"unfinished tags", dense(pbftest.Ints(10, 1, 1)), "malformed"},
		{"zero granularity", blob(pbftest.Bytes(1, table, pbftest.Int(17, 0))), "malformed"},
		{"endless way", way(pbftest.Bytes(8, zeros)), "way 7 has over"},
		{"endless text", asPBF(pbftest.Form{}, one(&osm.Way{Tags: tags("name", string(zeros))})), "text over 16 KiB"},
		{"latitude", asPBF(pbftest.Form{}, one(&osm.Node{ID: 7, Lat: 90.0000001})), "node 7 has a coordinate out of range"},
		{"marker on a node", asPBF(pbftest.Form{PlainNodes: true}, one(&osm.Node{Lon: nowhere, Lat: nowhere})), "out of range"},
		{"longitude on a way", way(pbftest.Deltas(8, 1), pbftest.Deltas(9, 1), pbftest.Deltas(10, 1<<32)), "way 7 has a coordinate out of range"},
	}
}

func badTexts() (all []refusal) {
	for _, c := range [][3]string{
		{"web page", "\n<!DOCTYPE html>\n<html><body>404<br></body>", "HTML page"},
		{"xhtml", `<?xml version="1.0"?><html xmlns="x"></html>`, "HTML page"},
		{"other xml", "<Error><Code>NoSuchKey</Code></Error>", "root <Error>"},
		{"plain text", "Not Found", "not an OpenStreetMap extract"},
		{"json", `{"elements": []}`, "JSON"},
		{"zip", "PK\x03\x04....", "archive"},
		{"change file", "<osmChange><modify/></osmChange>", "change file"},
		{"no objects", "<osm/>", "empty of objects"},
		{"timed out", "<osm><remark> runtime error:\n Query timed out </remark></osm>", "cut short (runtime error: Query timed out)"},
		{"history", `<osm><way id="1" version="1"/><way id="1" version="2" visible="false"/></osm>`, "history file"},
		{"no id", "<osm>\n<way/></osm>", "line 2: a way has no id"},
		{"no position", `<osm><node id="7"/></osm>`, "node 7 has no position"},
		{"blank position", `<osm><node id="7" lon="" lat="1"/></osm>`, "not a number"},
		{"NaN", `<osm><node id="7" lon="NaN" lat="1"/></osm>`, "out of range"},
		{"projected", `<osm><node id="7" lon="500000" lat="1"/></osm>`, "out of range"},
		{"no ref", `<osm><way id="7"><nd lon="1" lat="1"/></way></osm>`, "ids of its nodes"},
		{"mismatched tags", "<osm>\n\n<way id='1'></node></osm>", "corrupt: line 3"},
		{"two documents", "<osm></osm><osm></osm>", "follows </osm>"},
		{"unknown encoding", `<?xml version="1.0" encoding="runes"?><osm/>`, `encoding "runes"`},
		{"undeclared encoding", "<osm>\n<way id='1'><tag k='name' v='Caf\xe9'/></way></osm>", "line 2 is not UTF-8"},
		{"deep", "<osm>" + strings.Repeat("<a>", 99), "nests over"},
	} {
		all = append(all, refusal{c[0], []byte(c[1]), c[2]})
	}
	return all
}

func TestBadFilesAreRefusedByCause(t *testing.T) {
	t.Parallel()
	cases := append(slices.Concat(badPBFs(), badTexts()),
		refusal{"endless tag", []byte("<osm><way " + strings.Repeat(`a="" `, 1<<18)), "tag, comment or text is over 1 MiB"},
		refusal{"empty gzip", gzipped(t, nil), "is empty"},
		refusal{"gzipped pbf", gzipped(t, asPBF(pbftest.Form{}, village())), "decompress it first"})
	if !testing.Short() {
		cases = append(cases, refusal{"endless element", append([]byte("<osm>"), bytes.Repeat([]byte("<!-- "+strings.Repeat("x", 1<<16)+" -->"), 1100)...), "over 64 MiB"})
		spaces := bytes.Repeat(gzipped(t, bytes.Repeat([]byte(strings.Repeat(" ", 1<<16)+"<a/>"), 16)), 60)
		cases = append(cases, refusal{"gzip bomb", append(gzipped(t, []byte("<osm>")), spaces...), "times its size"})
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { checkRefusal(t, save(t, c.content), c.cause) })
	}
	checkRefusal(t, t.TempDir(), "is a directory")
	checkRefusal(t, filepath.Join(t.TempDir(), "absent.osm"), "check the path")
	checkRefusal(t, os.DevNull, "pipe or device")
}

// checkCuts checks that every proper prefix of a file is refused as cut short.
func checkCuts(t *testing.T, content []byte) {
	t.Helper()
	for n := 1; n < len(content); n++ {
		if _, err := readBytes(t.Context(), content[:n]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Fatalf("cut to %d of %d bytes: %v", n, len(content), err)
		}
	}
}

func TestACutAtAnyByteIsReported(t *testing.T) {
	t.Parallel()
	forms := villageForms(t)
	for _, name := range []string{"one block", "xml", "xml gzip"} {
		t.Run(name, func(t *testing.T) { checkCuts(t, forms[name]) })
	}
	for _, compression := range []pbftest.Compression{pbftest.Zlib, pbftest.Lz4, pbftest.Zstd} {
		// Without relations, since a cut just before so few leaves no trace.
		checkCuts(t, asPBF(pbftest.Form{Compression: compression}, village()[:12]))
	}
}

func TestACutBetweenBlocks(t *testing.T) {
	const ways = 2500
	var nodes, roads []osm.Object
	for i := range osm.NodeID(ways) {
		nodes = append(nodes, &osm.Node{ID: 2*i + 1}, &osm.Node{ID: 2*i + 2})
		way := &osm.Way{ID: osm.WayID(i), Nodes: osm.WayNodes{{ID: 2*i + 1}, {ID: 2*i + 2}}}
		if i < 2000 {
			way.Tags = tags("highway", "path")
		}
		roads = append(roads, way)
	}
	form := pbftest.Form{BlockSize: 1000}
	checkRefusal(t, save(t, asPBF(form, slices.Concat(nodes, roads[:2000]))), "1000 of its last 2000 untagged nodes are in no way")
	for want, objects := range map[string][]osm.Object{
		"500 untagged ways but no relations": slices.Concat(nodes, roads),
		"nodes are in no way":                slices.Concat(nodes, roads[:1500]),
		"relations may be lost":              slices.Concat(nodes, roads, slices.Repeat([]osm.Object{&osm.Relation{}}, 2000)),
		"":                                   slices.Concat(nodes[:4000], roads[:2000]), // whole, and full by chance
	} {
		got := strings.Join(mustRead(t, save(t, asPBF(form, objects))).Warnings, "")
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("warned %q, want %q", got, want)
		}
	}
}

// checkAnyInput checks that reading gives either consistent data or a one-line error that is not a recovered panic.
func checkAnyInput(t *testing.T, content []byte) *Data {
	t.Helper()
	d, err := readBytes(t.Context(), content)
	if err != nil {
		if text := err.Error(); strings.HasPrefix(text, "internal error") || strings.Contains(text, "\n") || !strings.Contains(text, "; ") {
			t.Fatalf("%q for %q", text, content)
		}
		return nil
	}
	used := make([]bool, len(d.IDs))
	for k, way := range d.Ways {
		if k > 0 && d.Ways[k-1].ID >= way.ID {
			t.Fatalf("ways out of order in %s", describe(d))
		}
		for _, i := range way.Nodes {
			used[i] = true
		}
	}
	for i, p := range pointsOf(d) {
		if !used[i] || i > 0 && d.IDs[i-1] >= d.IDs[i] || max(p[0], -p[0]) > 180 || max(p[1], -p[1]) > 90 {
			t.Fatalf("bad node %d in %s", i, describe(d))
		}
	}
	return d
}

func TestSeededCorruption(t *testing.T) {
	t.Parallel()
	rounds := 25
	if testing.Short() {
		rounds = 3
	}
	random := rand.New(rand.NewPCG(1, 2))
	forms, header := villageForms(t), len(asPBF(pbftest.Form{}, nil))
	for _, name := range slices.Sorted(maps.Keys(forms)) {
		checksummed := name == "zlib" || name == "zstd" || name == "xml gzip"
		for range rounds {
			content := bytes.Clone(forms[name])
			at := random.IntN(len(content))
			content[at] ^= byte(1 + random.IntN(255))
			d := checkAnyInput(t, content)
			if checksummed && at >= header && d != nil && describe(d) != describe(villageData()) {
				t.Errorf("%s: damage at byte %d passed as %s", name, at, describe(d))
			}
		}
	}
}

func FuzzPBF(f *testing.F) { fuzzFiles(f, false, badPBFs()) }

func FuzzXML(f *testing.F) { fuzzFiles(f, true, badTexts()) }

func fuzzFiles(f *testing.F, xml bool, bad []refusal) {
	for name, content := range villageForms(f) {
		if strings.HasPrefix(name, "xml") == xml {
			f.Add(content)
		}
	}
	for _, c := range bad {
		if len(c.content) < 1000 {
			f.Add(c.content)
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) { checkAnyInput(t, content) })
}

// FuzzBlock keeps the framing whole, so that every change reaches the block parser.
func FuzzBlock(f *testing.F) {
	for _, form := range []pbftest.Form{{}, {Metadata: true, LocationsOnWays: true}, {PlainNodes: true, Granularity: 10, Offset: 50}} {
		f.Add(form.Block(village()))
	}
	f.Fuzz(func(t *testing.T, block []byte) {
		checkAnyInput(t, append(pbftest.Header(), pbftest.Frame("OSMData", pbftest.Raw.Blob(block))...))
	})
}
