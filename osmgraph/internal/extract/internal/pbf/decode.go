package pbf

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"
	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/encoding/protowire"

	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/extract/internal/fault"
)

// decode calls visit with each object of the blocks that produce sends, as the library decodes it. The
// library gets only raw blocks, so its zlib binding never runs and cgo makes no difference.
func decode(keys map[string]bool, produce func(send func(blocks [][]byte) error) error, visit func(osm.Object)) error {
	in, out := io.Pipe()
	var guard errgroup.Group
	guard.Go(func() error {
		// Cancelling the library's decoder causes a data race within it, so it is stopped by closing its input.
		defer func() { _ = out.Close() }() // never fails
		feed := feeder{out: out, keys: keys}
		return cmp.Or(parallel.Guard(func() error { return produce(feed.send) }), feed.flush())
	})
	scanner := osmpbf.New(context.Background(), in, 1)
	for scanner.Scan() {
		visit(scanner.Object())
	}
	failed := scanner.Err()
	_, _ = in.Close(), scanner.Close() // neither fails
	if err := guard.Wait(); failed == nil {
		return err
	}
	return fault.Corrupt("a block does not decode (%v)", failed)
}

// feeder writes built blocks to the decoder. It joins small ones, for the decoder allocates 125 KiB
// for each block, however few its objects.
type feeder struct {
	out    io.Writer
	keys   map[string]bool
	parser parser
	held   Builder
}

func (f *feeder) send(blocks [][]byte) error {
	const small = 8 << 10
	for i, data := range blocks {
		var err error
		if len(data) < small {
			err = cmp.Or(f.parser.walk(data, f.keys, f.held.Add), writeRaw(f.out, f.held.takeFull()))
		} else {
			err = cmp.Or(f.flush(), writeRaw(f.out, blocks[i:i+1]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *feeder) flush() error { return writeRaw(f.out, f.held.Take()) }

// writeRaw frames blocks as uncompressed blobs.
func writeRaw(w io.Writer, blocks [][]byte) error {
	for _, data := range blocks {
		blob := protowire.AppendVarint(protowire.AppendTag(nil, blobRaw, protowire.BytesType), uint64(len(data)))
		header := appendNumber(appendBytes(nil, frameType, []byte(dataType)), frameSize, int64(len(blob)+len(data)))
		frame := append(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header...)
		for _, part := range [][]byte{append(frame, blob...), data} {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
	}
	return nil
}
