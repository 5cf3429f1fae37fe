package osmgraph_test

import (
	"bytes"
	"compress/gzip"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/scenario"
)

func TestCheck(t *testing.T) {
	pbf := fixture.Read(t, fixture.Bundled(t, "delaware-latest.osm.pbf"))
	s := newSketch()
	s.road(0, 0, 1000, 0)
	xml := fixture.Read(t, s.save(t))
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write([]byte(xml))
	must(t, err)
	must(t, writer.Close())
	gz := packed.String()
	flip := func(content string, at int) string {
		changed := []byte(content)
		changed[at] ^= 1
		return string(changed)
	}

	for name, c := range map[string]struct{ content, cause string }{
		"PBF":               {pbf, ""},
		"XML":               {xml, ""},
		"gzip":              {gz, ""},
		"empty":             {"", "empty"},
		"web page":          {"<!DOCTYPE html>\n<html><body>Sorry</body></html>", "HTML page"},
		"cut PBF":           {pbf[:len(pbf)-1], "cut short"},
		"cut XML":           {xml[:len(xml)-4], "cut short"},
		"cut gzip":          {gz[:len(gz)-2], "cut short"},
		"bit among nodes":   {flip(pbf, 5000), "corrupt"},
		"bit in last sum":   {flip(pbf, len(pbf)-1), "corrupt"},
		"bit in gzip's sum": {flip(gz, len(gz)-6), "corrupt"},
	} {
		dir := t.TempDir() // a subtest's own folder would have the cause in its name
		t.Run(name, func(t *testing.T) {
			path := fixture.Write(t, dir, "download", c.content)
			if err := extract.Check(t.Context(), path); c.cause == "" {
				must(t, err)
			} else {
				refused(t, err, path+": ", c.cause)
			}
		})
	}
}

func TestExtent(t *testing.T) {
	for lon, want := range map[float64]int{9: 1, -0.02: 1, 179.98: 2} {
		s := &scene{sketch: newSketch()}
		s.origin = orb.Point{lon, 0}
		deadEnd(s)
		s.line("highway=path", 0, 0, 0, 9000)
		boxes, err := scenario.Extent(t.Context(), []string{s.save(t)}, []string{"tertiary"})
		must(t, err)
		width := 0.0
		for _, b := range boxes {
			width += geo.Distance(b.Min, b.Max)
		}
		if within(t, "the width", width, 5000, tolerance); len(boxes) != want {
			t.Errorf("at %g: got %v", lon, boxes)
		}
	}
}
