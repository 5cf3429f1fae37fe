package extract

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/internal/words"
	"outskirts/osmgraph/extract/internal/pbf"
)

// The files xml*.go read OSM XML as osmium, Osmosis, JOSM and Overpass write it. The text is UTF-8,
// UTF-16 with a byte-order mark, or in the encoding that it declares. An object that JOSM marks with
// action="delete" is left out.
//
// Parsing XML costs far more than any later pass. So the text is read once and packed into PBF blocks in
// memory, without its metadata and unwanted tags.

var errChange = errors.New("this is a change file, not an extract; apply it to one with `osmium apply-changes`")

type document struct {
	stream  *stream
	decoder *xml.Decoder
	keys    map[string]bool

	header  pbf.Header
	builder pbf.Builder
	object  pbf.Object
	history pbf.History
	shapes  memberShapes
}

// readXML parses XML that is plain or compressed with gzip or bzip2, and keeps the tags with the keys.
func readXML(ctx context.Context, stored *io.SectionReader, keys map[string]bool, progress func(float64)) (*pbf.File, error) {
	s, err := openStream(ctx, stored, progress)
	if err != nil {
		return nil, err
	}
	d := &document{stream: s, decoder: xml.NewTokenDecoder(s), keys: keys, shapes: memberShapes{ends: map[pbf.Coord]int64{}}}
	for _, step := range []func() error{d.readRoot, d.readChildren, d.readEnd} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	d.shapes.addTo(&d.builder)
	return pbf.FromBlocks(d.header, d.builder.Take()), nil
}

// nextChild returns the next start tag, or false at an end tag or an error.
func (d *document) nextChild() (xml.StartElement, bool, error) {
	for {
		token, err := d.decoder.Token()
		if err != nil {
			return xml.StartElement{}, false, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			return t, true, nil
		case xml.EndElement:
			return xml.StartElement{}, false, nil
		}
	}
}

func (d *document) readRoot() error {
	root, _, err := d.nextChild()
	if err != nil {
		return d.stream.explain(err)
	}
	switch strings.ToLower(root.Name.Local) {
	case "osm":
		return nil
	case "osmchange", "osmaugmenteddiff":
		return errChange
	case "html", "head", "body", "title", "h1":
		return errWebPage
	}
	return fmt.Errorf("this is XML with the root <%.30s>, not an OpenStreetMap extract; check where it came from", root.Name.Local)
}

func (d *document) readChildren() error {
	for {
		start, ok, err := d.nextChild()
		if !ok {
			return d.stream.explain(err)
		}
		if err := d.readChild(&start); err != nil {
			return err
		}
	}
}

// readEnd reads on to the end of the file, where a compressed one has its checksum.
func (d *document) readEnd() error {
	_, _, err := d.nextChild()
	switch {
	case err == nil:
		return pbf.CorruptError("more XML follows </osm>")
	case errors.Is(err, io.EOF):
		return nil
	}
	return d.stream.explain(err)
}

func (d *document) readChild(start *xml.StartElement) error {
	switch start.Name.Local {
	case "node":
		return d.readObject(pbf.Node, start)
	case "way":
		return d.readObject(pbf.Way, start)
	case "relation":
		return d.readObject(pbf.Relation, start)
	case "bounds", "bound":
		return d.readBounds(start)
	case "meta":
		return d.readMeta(start)
	case "remark", "error":
		return d.readRemark(start)
	case "action":
		return errChange
	}
	return d.decode(&struct{}{}, start)
}

// decode reads an element into a value with xml field tags.
func (d *document) decode(into any, start *xml.StartElement) error {
	return d.stream.explain(d.decoder.DecodeElement(into, start))
}

// readBounds widens the box, since JOSM writes one element for each download.
func (d *document) readBounds(start *xml.StartElement) error {
	var element struct {
		osm.Bounds
		Box string `xml:"box,attr"` // Osmosis: south, west, north, east
	}
	if err := d.decode(&element, start); err != nil {
		return err
	}
	if sides := strings.Split(element.Box, ","); len(sides) == 4 {
		for i, side := range []*float64{&element.MinLat, &element.MinLon, &element.MaxLat, &element.MaxLon} {
			var err error
			if *side, err = strconv.ParseFloat(strings.TrimSpace(sides[i]), 64); err != nil {
				return d.stream.explain(err)
			}
		}
	}
	d.header.Box = union(d.header.Box, pbf.BoxOf(element.Bounds))
	return nil
}

// union returns the narrowest box around two, each of which may be nil or span 180°.
func union(a, b *orb.Bound) *orb.Bound {
	if a == nil {
		return b
	}
	if b == nil {
		return a
	}
	eastward := func(from, to float64) float64 {
		if to < from {
			return to - from + 360
		}
		return to - from
	}
	south, north := min(a.Bottom(), b.Bottom()), max(a.Top(), b.Top())
	west, east := -180.0, 180.0
	for _, w := range []float64{a.Left(), b.Left()} {
		for _, e := range []float64{a.Right(), b.Right()} {
			holds := func(c *orb.Bound) bool {
				return eastward(w, c.Left()) <= eastward(w, c.Right()) && eastward(w, c.Right()) <= eastward(w, e)
			}
			if holds(a) && holds(b) && eastward(w, e) < eastward(west, east) {
				west, east = w, e
			}
		}
	}
	return &orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

func (d *document) readMeta(start *xml.StartElement) error {
	var meta struct {
		Base string `xml:"osm_base,attr"`
	}
	err := d.decode(&meta, start)
	if base, invalid := time.Parse(time.RFC3339, meta.Base); invalid == nil {
		d.header.Timestamp = base.UTC()
	}
	return err
}

// readRemark returns an error if the server has noted one in the file. Overpass does that when it gives up
// on a query, and still closes the XML properly.
func (d *document) readRemark(start *xml.StartElement) error {
	var text string
	if err := d.decode(&text, start); err != nil {
		return err
	}
	if start.Name.Local == "error" || strings.Contains(strings.ToLower(text), "error") {
		return fmt.Errorf("the server's answer is cut short (%.160s); ask for a smaller area or a longer timeout", words.OneLine(text))
	}
	return nil
}
