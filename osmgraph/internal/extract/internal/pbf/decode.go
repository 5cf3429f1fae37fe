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

	"outskirts/osmgraph/internal/extract/internal/fault"
)

// decoder is the library's decoder behind a pipe. It gets only raw blocks, so its zlib binding
// never runs and cgo makes no difference. One serves all passes, since each allocates 32 MiB.
type decoder struct {
	in      *io.PipeReader
	out     *io.PipeWriter
	scanner *osmpbf.Scanner
}

func newDecoder() *decoder {
	in, out := io.Pipe()
	// Cancelling the library's decoder causes a data race within it, so it is stopped by closing its
	// input.
	return &decoder{in, out, osmpbf.New(context.Background(), in, (workerCount()+1)/2)}
}

// Release stops the goroutines that Scan and Ways start. It must follow them, even after an error.
func (f *File) Release() {
	d := f.decoder
	if d == nil {
		return
	}
	f.decoder = nil
	_ = d.out.Close() // never fails
	for more := true; more; {
		more = d.scanner.Scan()
	}
	_ = d.scanner.Close() // never fails
}

// decode runs one pass over the blocks. For each block, pick adds the wanted objects to its worker's
// builder. What was built then goes through the library's decoder, and each decoded object to visit. The
// end of the pass is marked by an untagged node, which no pass ever picks.
func (f *File) decode(ctx context.Context, blocks []*block, keys map[string]bool, visit func(osm.Object),
	progress func(float64), pick func(w *worker, b *block, data []byte) error,
) error {
	if len(blocks) == 0 {
		return nil
	}
	if f.decoder == nil {
		f.decoder = newDecoder()
	}
	d := f.decoder
	build := func(w *worker, b *block, data []byte) ([][]byte, error) {
		err := pick(w, b, data)
		return w.builder.Take(), err
	}
	var guard errgroup.Group
	guard.Go(func() error {
		feed := feeder{out: d.out, keys: keys}
		err := inOrder(ctx, f, blocks, progress, build, feed.send)
		err = cmp.Or(err, feed.flush())
		feed.held.Add(&Object{Kind: Node})
		return cmp.Or(err, feed.flush())
	})
	for d.scanner.Scan() {
		if node, ok := d.scanner.Object().(*osm.Node); ok && len(node.Tags) == 0 {
			return guard.Wait()
		}
		visit(d.scanner.Object())
	}
	_ = d.in.Close() // never fails
	_ = guard.Wait() // it only reports the closed pipe
	return fault.Corrupt("a block does not decode (%v)", d.scanner.Err())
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
