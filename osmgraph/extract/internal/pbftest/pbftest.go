// Package pbftest writes small PBF files for tests, in every valid form and in broken ones.
// It shares no code with the reader.
package pbftest

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/paulmach/osm"
	"github.com/pierrec/lz4/v4"
	"google.golang.org/protobuf/encoding/protowire"
)

// Bytes encodes a field that holds the parts, joined.
func Bytes(field protowire.Number, parts ...[]byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, field, protowire.BytesType), slices.Concat(parts...))
}

// Text encodes a string field.
func Text(field protowire.Number, s string) []byte { return Bytes(field, []byte(s)) }

// Int encodes an int64 field.
func Int(field protowire.Number, v int64) []byte {
	return protowire.AppendVarint(protowire.AppendTag(nil, field, protowire.VarintType), uint64(v))
}

// Signed encodes an sint64 field.
func Signed(field protowire.Number, v int64) []byte {
	return Int(field, int64(protowire.EncodeZigZag(v)))
}

// Ints encodes a packed field.
func Ints(field protowire.Number, values ...int64) []byte {
	var data []byte
	for _, v := range values {
		data = protowire.AppendVarint(data, uint64(v))
	}
	return Bytes(field, data)
}

// Deltas encodes a packed field of signed differences.
func Deltas(field protowire.Number, values ...int64) []byte {
	steps, last := make([]int64, len(values)), int64(0)
	for i, v := range values {
		steps[i], last = int64(protowire.EncodeZigZag(v-last)), v
	}
	return Ints(field, steps...)
}

// Compression is a blob's field for its data.
type Compression protowire.Number

// The compressions that the reader supports.
const (
	Raw  Compression = 1
	Zlib Compression = 3
	Lz4  Compression = 6
	Zstd Compression = 7
)

// Compress returns the data as a blob stores it.
func (c Compression) Compress(data []byte) []byte {
	switch c {
	case Zlib:
		var out bytes.Buffer
		w := zlib.NewWriter(&out)
		must(w.Write(data))
		must(0, w.Close())
		return out.Bytes()
	case Lz4:
		out := make([]byte, lz4.CompressBlockBound(len(data)))
		return out[:must(lz4.CompressBlock(data, out, nil))]
	case Zstd:
		return must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))).EncodeAll(data, nil)
	}
	return data
}

// must is for writes to memory, which do not fail.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Blob wraps a block.
func (c Compression) Blob(block []byte) []byte {
	if c == 0 || c == Raw {
		return Bytes(1, block)
	}
	return slices.Concat(Int(2, int64(len(block))), Bytes(protowire.Number(c), c.Compress(block)))
}

// Prefix returns what stands before a blob of the given size.
func Prefix(kind string, size int) []byte {
	header := slices.Concat(Text(1, kind), Int(3, int64(size)))
	return append(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header...)
}

// Frame returns a blob as a file stores it.
func Frame(kind string, blob []byte) []byte { return append(Prefix(kind, len(blob)), blob...) }

// Header returns a file's first frame, with further fields.
func Header(fields ...[]byte) []byte {
	return Frame("OSMHeader", Bytes(1, Text(4, "OsmSchema-V0.6"), Text(4, "DenseNodes"), slices.Concat(fields...)))
}

// Form is a way to write the same objects.
type Form struct {
	Compression     Compression
	PlainNodes      bool
	Metadata        bool
	LocationsOnWays bool  // from the ways' own nodes
	BlockSize       int   // objects, or 0 for 8,000
	Mixed           bool  // a block holds several kinds
	Granularity     int64 // nanodegrees, or 0 for the default
	Offset          int64 // nanodegrees
}

// Frames returns the data frames of the objects, in their order.
func (f Form) Frames(objects []osm.Object) [][]byte {
	if f.BlockSize == 0 {
		f.BlockSize = 8000
	}
	var frames [][]byte
	for len(objects) > 0 {
		n := min(f.BlockSize, len(objects))
		if !f.Mixed {
			n = sameKind(objects[:n])
		}
		frames = append(frames, Frame("OSMData", f.Compression.Blob(f.Block(objects[:n]))))
		objects = objects[n:]
	}
	return frames
}

func sameKind(objects []osm.Object) int {
	kind := func(o osm.Object) [2]bool {
		_, node := o.(*osm.Node)
		_, way := o.(*osm.Way)
		return [2]bool{node, way}
	}
	n := 1
	for n < len(objects) && kind(objects[n]) == kind(objects[0]) {
		n++
	}
	return n
}

// Block returns the objects as one uncompressed block.
func (f Form) Block(objects []osm.Object) []byte {
	b := block{Form: f, strings: []string{""}}
	var groups, settings, table []byte
	if f.Granularity != 0 {
		settings = slices.Concat(Int(17, f.Granularity), Int(19, f.Offset), Int(20, f.Offset))
	} else {
		b.Granularity, b.Offset = 100, 0
	}
	for len(objects) > 0 {
		n := sameKind(objects)
		groups, objects = append(groups, Bytes(2, b.group(objects[:n]))...), objects[n:]
	}
	for _, s := range b.strings {
		table = append(table, Text(1, s)...)
	}
	return slices.Concat(Bytes(1, table), groups, settings)
}

type block struct {
	Form
	strings []string
}

func (b *block) index(s string) int64 {
	i := slices.Index(b.strings[1:], s)
	if i < 0 {
		i, b.strings = len(b.strings)-1, append(b.strings, s)
	}
	return int64(i + 1)
}

func (b *block) units(degrees float64) int64 {
	return (int64(math.Round(degrees*1e9)) - b.Offset) / b.Granularity
}

func (b *block) group(objects []osm.Object) (group []byte) {
	var dense []*osm.Node
	for _, object := range objects {
		switch o := object.(type) {
		case *osm.Node:
			if !b.PlainNodes {
				dense = append(dense, o)
				continue
			}
			group = append(group, Bytes(1, Signed(1, int64(o.ID)), b.common(o.Tags, o.Version),
				Signed(8, b.units(o.Lat)), Signed(9, b.units(o.Lon)))...)
		case *osm.Way:
			group = append(group, b.way(o)...)
		case *osm.Relation:
			group = append(group, b.relation(o)...)
		}
	}
	if dense != nil {
		return b.dense(dense)
	}
	return group
}

func (b *block) common(tags osm.Tags, version int) []byte {
	var keys, values []int64
	for _, tag := range tags {
		keys, values = append(keys, b.index(tag.Key)), append(values, b.index(tag.Value))
	}
	fields := slices.Concat(Ints(2, keys...), Ints(3, values...))
	if b.Metadata {
		fields = append(fields, Bytes(4, Int(1, int64(version)), Int(2, 1.5e9), Int(5, b.index("mapper")))...)
	}
	return fields
}

func (b *block) dense(nodes []*osm.Node) []byte {
	var ids, lats, lons, tags, versions, users []int64
	for _, n := range nodes {
		ids, lats, lons = append(ids, int64(n.ID)), append(lats, b.units(n.Lat)), append(lons, b.units(n.Lon))
		versions, users = append(versions, int64(n.Version)), append(users, b.index("mapper"))
		for _, tag := range n.Tags {
			tags = append(tags, b.index(tag.Key), b.index(tag.Value))
		}
		tags = append(tags, 0)
	}
	fields := slices.Concat(Deltas(1, ids...), Deltas(8, lats...), Deltas(9, lons...))
	if len(tags) > len(nodes) {
		fields = append(fields, Ints(10, tags...)...)
	}
	if b.Metadata {
		fields = append(fields, Bytes(5, Ints(1, versions...), Deltas(5, users...))...)
	}
	return Bytes(2, fields)
}

func (b *block) way(w *osm.Way) []byte {
	var refs, lats, lons []int64
	for _, n := range w.Nodes {
		refs, lats, lons = append(refs, int64(n.ID)), append(lats, b.units(n.Lat)), append(lons, b.units(n.Lon))
	}
	fields := slices.Concat(Int(1, int64(w.ID)), b.common(w.Tags, w.Version), Deltas(8, refs...))
	if b.LocationsOnWays {
		fields = slices.Concat(fields, Deltas(9, lats...), Deltas(10, lons...))
	}
	return Bytes(3, fields)
}

func (b *block) relation(r *osm.Relation) []byte {
	var roles, refs, types []int64
	for _, m := range r.Members {
		roles, refs = append(roles, b.index(m.Role)), append(refs, m.Ref)
		types = append(types, int64(slices.Index([]osm.Type{osm.TypeNode, osm.TypeWay, osm.TypeRelation}, m.Type)))
	}
	return Bytes(4, Int(1, int64(r.ID)), b.common(r.Tags, r.Version), Ints(8, roles...), Deltas(9, refs...), Ints(10, types...))
}
