package pbf

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/paulmach/osm"
)

const (
	headerType = "OSMHeader"
	dataType   = "OSMData"
	lengthSize = 4 // bytes in the length that starts a frame
)

// File is an extract as a list of blocks. Call Scan first, and only once: the other passes use what it has
// noted about each block.
type File struct {
	Header Header
	// Others is the number of files that are read together with this one. Set it before Scan.
	Others int

	stored io.ReaderAt
	blocks []*block
	// These are empty unless there are other files.
	rolls    [kinds]roll
	replaced [kinds][]int64
}

type block struct {
	offset int64 // of the blob in the file
	size   int
	// A block may be held in memory: decompressed, or decoded if it has only nodes.
	data  []byte
	nodes []placedNode

	// Scan fills in the fields below.
	holds        [kinds]idRange
	locatedWays  int
	untaggedWays int
}

type placedNode struct {
	id int64
	at Coord
}

// idRange sums up the ids of one kind in a block.
type idRange struct {
	count     int
	low, high int64
}

func (r *idRange) add(id int64) {
	if r.count == 0 {
		r.low, r.high = id, id
	}
	r.count, r.low, r.high = r.count+1, min(r.low, id), max(r.high, id)
}

// meets reports whether one of the sorted ids lies in the range.
func (r *idRange) meets(ids []int64) bool {
	i, _ := slices.BinarySearch(ids, r.low)
	return r.count > 0 && i < len(ids) && ids[i] <= r.high
}

// Detect reports whether a file's first bytes are those of a PBF file, even a truncated one.
func Detect(head []byte) bool {
	if len(head) < 2 {
		return len(head) == 1 && head[0] == 0
	}
	return head[0] == 0 && head[1] == 0 || bytes.Contains(head[:min(len(head), 16)], []byte("\n\t"+headerType))
}

// FromBlocks returns the file that consists of a Builder's blocks.
func FromBlocks(header Header, blocks [][]byte) *File {
	f := &File{Header: header}
	for _, data := range blocks {
		f.blocks = append(f.blocks, &block{data: data})
	}
	return f
}

// Open reads the header and finds every block, so that most truncated files are refused before any decoding.
func Open(ctx context.Context, stored io.ReaderAt, size int64) (*File, error) {
	f := &File{stored: stored}
	for at := int64(0); at < size; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		kind, b, err := readFrame(stored, at)
		if err != nil {
			return nil, err
		}
		end := b.offset + int64(b.size)
		switch {
		case end > size:
			err = CutError("the block at byte %d lacks its last %d bytes", at, end-size)
		case at == 0 && kind == headerType:
			err = f.readHeader(b)
		case at > 0 && kind == dataType:
			f.blocks = append(f.blocks, b)
		default:
			// Skipping an unknown type would let one damaged letter drop a block in silence.
			err = CorruptError("the block at byte %d has the unexpected type %.20q", at, kind)
		}
		if err != nil {
			return nil, err
		}
		at = end
	}
	return f, nil
}

func readAt(stored io.ReaderAt, buf []byte, at int64) error {
	n, err := stored.ReadAt(buf, at)
	switch {
	case n == len(buf):
		return nil
	case errors.Is(err, io.EOF):
		return CutError("it ends inside a block, at byte %d", at+int64(n))
	}
	return err
}

// readFrame reads the length and the blob header that precede a blob.
func readFrame(stored io.ReaderAt, at int64) (kind string, b *block, err error) {
	var prefix [lengthSize]byte
	if err := readAt(stored, prefix[:], at); err != nil {
		return "", nil, err
	}
	length := binary.BigEndian.Uint32(prefix[:])
	if length > maxBlobHeader {
		return "", nil, PastLimitError("the block at byte %d claims a header of %d bytes, over %d KiB", at, length, maxBlobHeader>>10)
	}
	m := message{rest: make([]byte, length)}
	if err := readAt(stored, m.rest, at+lengthSize); err != nil {
		return "", nil, err
	}
	var size int64
	for m.next() {
		switch m.field {
		case frameType:
			kind = string(m.data)
		case frameSize:
			size = m.number()
		}
	}
	if m.broken || size <= 0 {
		return "", nil, CorruptError("the block at byte %d has no valid size", at)
	}
	if size > maxBlock {
		return "", nil, PastLimitError("the block at byte %d claims a size of %d bytes, over %d MiB", at, size, maxBlock>>20)
	}
	return kind, &block{offset: at + lengthSize + int64(length), size: int(size)}, nil
}

func (f *File) readHeader(b *block) error {
	data, err := new(inflater).read(f.stored, b)
	if err != nil {
		return err
	}
	m := message{rest: data}
	for m.next() {
		switch m.field {
		case headerBox:
			box, ok := readBox(m.data)
			f.Header.Box, m.broken = BoxOf(box), m.broken || !ok
		case headerRequired:
			if err := checkFeature(string(m.data)); err != nil {
				return err
			}
		case headerTimestamp:
			const year10000 = 253402300800 // where RFC 3339 ends
			if seconds := m.number(); seconds > 0 && seconds < year10000 {
				f.Header.Timestamp = time.Unix(seconds, 0).UTC()
			}
		}
	}
	if m.broken {
		return CorruptError("its header is malformed")
	}
	return nil
}

func readBox(data []byte) (box osm.Bounds, ok bool) {
	m := message{rest: data}
	for m.next() {
		switch m.field {
		case boxLeft:
			box.MinLon = float64(m.signed()) / 1e9
		case boxRight:
			box.MaxLon = float64(m.signed()) / 1e9
		case boxTop:
			box.MaxLat = float64(m.signed()) / 1e9
		case boxBottom:
			box.MinLat = float64(m.signed()) / 1e9
		}
	}
	return box, !m.broken
}

func checkFeature(name string) error {
	switch name {
	case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays", "Has_Metadata", "Sort.Type_then_ID":
		return nil
	case "HistoricalInformation":
		return ErrHistory
	}
	return fmt.Errorf("the file requires the unknown PBF feature %.40q; export it again as standard PBF or XML", name)
}
