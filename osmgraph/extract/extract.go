// Package extract reads the objects that a filter accepts from an OpenStreetMap file, and the
// positions of just the nodes that they need. It also reads DIMACS graphs; see [ReadDIMACS].
//
// A PBF file takes three passes: over all blocks for the tagged objects, over blocks of ways for
// the members of relations, and over blocks of nodes for positions. An XML file is parsed once
// into packed blocks in memory, and then takes the same passes.
package extract

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract/internal/pbf"
)

// Filter chooses objects by their tags.
type Filter struct {
	// Keys are the only tag keys that the predicates see and the result keeps.
	Keys []string
	// The predicates must be pure and must not retain the slice. Several goroutines call them at once,
	// and never for an object with none of Keys. A nil predicate accepts nothing.
	Node, Way, Relation func(osm.Tags) bool
}

// Data is the accepted part of an extract. Each list is sorted by id. If a file has several objects of one kind with
// the same id, the first is kept. Every coordinate is float64(n)/1e7 for an integer n. Objects may share their Tags,
// which must not change.
type Data struct {
	// Box is the area that the file claims to hold, or nil. Min.Lon() > Max.Lon() if it spans 180°.
	// For several files it is the box around all their boxes, or nil if one of them has none.
	Box *orb.Bound
	// Timestamp is the header's replication time or Overpass's osm_base, or zero if there is neither. For several files
	// it is the oldest of their timestamps.
	Timestamp time.Time
	// Warnings are signs that the file was cut short. They are not errors, because a file that was
	// filtered on purpose can show them too. Each line names the file.
	Warnings []string
	// Files are sorted by name.
	Files []File

	Nodes     []Node
	Ways      []Way
	Relations []Relation

	// IDs are the nodes that Ways refer to. Coords[i] is Missing if the file lacks node IDs[i].
	IDs    []int64
	Coords []Coord
	// OnlyIn is nil unless there are several files. OnlyIn[i] is the index in Files of the only file that holds node
	// IDs[i]. It is -1 if several files hold the node, or none does.
	OnlyIn []int16
	// Complete, if set, says that no position is Missing.
	Complete bool
}

// A Coord is a position in units of 1e-7 degrees.
type Coord = pbf.Coord

// Missing is the position of a node that the file lacks.
var Missing = pbf.Missing

// Point returns the position of one of the ways' nodes, or {NaN, NaN} if the file lacks it.
func (d *Data) Point(node int32) orb.Point { return d.Coords[node].Point() }

// Lacks reports whether the file lacks one of the ways' nodes.
func (d *Data) Lacks(node int32) bool { return d.Coords[node] == Missing }

// LacksAny reports whether the file lacks one or more of a way's nodes.
func (d *Data) LacksAny(nodes []int32) bool {
	return !d.Complete && slices.ContainsFunc(nodes, d.Lacks)
}

// Node is a node that the filter accepts.
type Node struct {
	ID   int64
	At   Coord
	Tags osm.Tags
}

// Way is a way that the filter accepts, or a member of a relation that it accepts.
type Way struct {
	ID    int64
	Tags  osm.Tags // nil unless the way itself is accepted
	Nodes []int32  // indices into Data.IDs and Data.Coords
}

// Relation is a relation that the filter accepts, with those of its members that are ways.
type Relation struct {
	ID      int64
	Tags    osm.Tags
	Members []Member
}

// Member is a way's part in a relation.
type Member struct {
	Way  int32 // index into Data.Ways, or -1 if the file lacks the way
	Role string
}

// ReadAll reads PBF files, and XML files that are plain or compressed with gzip or bzip2. The content
// decides the format, not the name. An error is one line with the path, the cause and the next
// step, or else ctx's error. Unless nil, progress gets fractions that rise to 1, one call at a time.
//
// The files together make one extract. Their order does not matter. A way
// or a relation may have its parts in another file.
//
// If several files have an object, the copy with the highest version is used, and the filter decides by that copy
// alone. If the versions are equal or one is missing, the copy comes from the file with the later Timestamp, or else
// from the file that is first by name.
func ReadAll(ctx context.Context, paths []string, f Filter, progress func(fraction float64)) (*Data, error) {
	if progress == nil {
		progress = func(float64) {}
	}
	var inputs []*input
	for _, path := range paths {
		in := &input{path: path}
		file, err := in.open()
		if err != nil {
			return nil, cmp.Or(ctx.Err(), in.explain(err))
		}
		defer func() { _ = file.Close() }() // nothing was written
		inputs = append(inputs, in)
	}
	data, err := collect(ctx, inputs, f, progress)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	progress(1)
	return data, nil
}

// A meter is called with the fraction of some work that is done.
type meter func(float64)

// part returns a meter for one step of the work. As the step goes from 0 to 1, m goes from one given
// fraction to the other.
func (m meter) part(from, to float64) meter {
	return func(done float64) { m(min(from+(to-from)*done, to)) }
}

// Check returns nil if a file is a complete, readable extract, and otherwise the reader's error. It
// unpacks and parses every block but keeps no object, so a PBF file needs only a few blocks of memory for
// each core. An XML file is held in memory in compressed form, as it is when read for a graph.
func Check(ctx context.Context, path string) error {
	_, err := ReadAll(ctx, []string{path}, Filter{}, nil)
	return err
}
