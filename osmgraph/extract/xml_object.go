package extract

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract/internal/pbf"
)

// element is a node, way or relation. Unlike osm.Node, osm.Way and osm.Relation, it reads JOSM's action attribute and
// distinguishes an absent number from zero.
type element struct {
	ID      *int64   `xml:"id,attr"`
	Version int64    `xml:"version,attr"`
	Action  string   `xml:"action,attr"`
	Visible string   `xml:"visible,attr"`
	Lon     number   `xml:"lon,attr"`
	Lat     number   `xml:"lat,attr"`
	Tags    osm.Tags `xml:"tag"`
	Nodes   []nd     `xml:"nd"`
	Members []member `xml:"member"`
}

type nd struct {
	Ref *int64 `xml:"ref,attr"`
	Lon number `xml:"lon,attr"`
	Lat number `xml:"lat,attr"`
}

type member struct {
	Type  osm.Type `xml:"type,attr"`
	Ref   *int64   `xml:"ref,attr"`
	Role  string   `xml:"role,attr"`
	Nodes []nd     `xml:"nd"`
}

// number is an attribute that is absent, or else a number. An empty one is not zero but an error.
type number struct {
	value float64
	given bool
}

func (n *number) UnmarshalXMLAttr(attr xml.Attr) (err error) {
	n.given = true
	if n.value, err = strconv.ParseFloat(strings.TrimSpace(attr.Value), 64); err != nil {
		return fmt.Errorf("%s=%.20q is not a number", attr.Name.Local, attr.Value)
	}
	return nil
}

func (d *document) readObject(kind pbf.Kind, start *xml.StartElement) error {
	var e element
	if err := d.decode(&e, start); err != nil {
		return err
	}
	if e.ID == nil {
		return d.stream.explain(fmt.Errorf("a %s has no id", kind))
	}
	o := &d.object
	o.Reset(kind)
	o.ID, o.Version = *e.ID, e.Version
	if d.history.Revises(o) {
		return pbf.ErrHistory
	}
	if e.Action == "delete" || e.Visible == "false" {
		return nil
	}
	for _, tag := range e.Tags {
		if d.keys[tag.Key] {
			o.Tags = append(o.Tags, tag)
		}
	}
	var err error
	switch kind {
	case pbf.Node:
		err = readNode(&e, o)
	case pbf.Way:
		err = d.readWay(&e, o)
	default:
		err = d.readRelation(&e, o)
	}
	if err == nil {
		d.builder.Add(o)
	}
	return err
}

func readNode(e *element, o *pbf.Object) error {
	if !e.Lon.given || !e.Lat.given {
		return fmt.Errorf("node %d has no position; export the file again in full (in Overpass, `out body`)", o.ID)
	}
	var onEarth bool
	if o.At, onEarth = pbf.CoordOf(e.Lon.value, e.Lat.value); !onEarth {
		return pbf.OffEarth(o)
	}
	return nil
}

// location returns the position written on a node of o, or pbf.Missing.
func (n nd) location(o *pbf.Object) (pbf.Coord, error) {
	markerLon, markerLat := pbf.Missing.Degrees() // some writers give this in place of no position
	if !n.Lon.given && !n.Lat.given || n.Lon.value == markerLon && n.Lat.value == markerLat {
		return pbf.Missing, nil
	}
	at, onEarth := pbf.CoordOf(n.Lon.value, n.Lat.value)
	if !onEarth || !n.Lon.given || !n.Lat.given {
		return at, pbf.OffEarth(o)
	}
	return at, nil
}

func (d *document) readWay(e *element, o *pbf.Object) error {
	located := false
	for _, n := range e.Nodes {
		if n.Ref == nil {
			return fmt.Errorf("way %d does not give the ids of its nodes; export the file again in full (in Overpass, `out body geom`)", o.ID)
		}
		at, err := n.location(o)
		if err != nil {
			return err
		}
		o.Refs, o.Locations = append(o.Refs, *n.Ref), append(o.Locations, at)
		located = located || at != pbf.Missing
	}
	if located {
		d.shapes.noteEnds(o)
	} else {
		o.Locations = o.Locations[:0]
	}
	return nil
}

func (d *document) readRelation(e *element, o *pbf.Object) error {
	for _, m := range e.Members {
		if m.Type != osm.TypeWay {
			continue
		}
		if m.Ref == nil {
			return pbf.CorruptError("relation %d has a member with no ref", o.ID)
		}
		o.Refs, o.Roles = append(o.Refs, *m.Ref), append(o.Roles, m.Role)
		if len(m.Nodes) == 0 {
			continue
		}
		way := pbf.Object{Kind: pbf.Way, ID: *m.Ref, Version: pbf.StandIn}
		for _, n := range m.Nodes {
			at, err := n.location(o)
			if err != nil {
				return err
			}
			way.Locations = append(way.Locations, at)
		}
		d.shapes.ways = append(d.shapes.ways, way)
	}
	return nil
}

// memberShapes makes ways from the geometry that Overpass's `out geom` writes inside relations. Those
// nodes have no ids, so each gets one that is made from its position. Ways whose ends coincide then share
// a node, and rings close.
type memberShapes struct {
	ways []pbf.Object
	ends map[pbf.Coord]int64 // the end nodes of the file's own ways, which a ring may run through
}

func (s *memberShapes) noteEnds(way *pbf.Object) {
	for _, i := range []int{0, len(way.Refs) - 1} {
		if at := way.Locations[i]; at != pbf.Missing {
			s.ends[at] = way.Refs[i]
		}
	}
}

// addTo adds the ways to a builder. Call it after all other objects: if the file also has one of these
// ways in full, that copy must come first, so that it is the one kept.
func (s *memberShapes) addTo(b *pbf.Builder) {
	for _, way := range s.ways {
		for _, at := range way.Locations {
			id, ok := s.ends[at]
			if !ok {
				id = positionID(at)
			}
			way.Refs = append(way.Refs, id)
		}
		b.Add(&way)
	}
}

// positionID returns a distinct id for each position, below -10^17 and so clear of any editor's.
func positionID(at pbf.Coord) int64 {
	if at == pbf.Missing {
		return math.MinInt64
	}
	const south, west = -900_000_000, -1_800_000_000
	return math.MinInt64 + 1 + (int64(at.Lat)-south)<<32 + int64(at.Lon) - west
}
