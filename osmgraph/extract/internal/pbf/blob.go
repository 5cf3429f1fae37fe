package pbf

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"google.golang.org/protobuf/encoding/protowire"
)

var (
	errSize        = errors.New("its size is not the declared one")
	errCompression = errors.New("the blocks are compressed with lzma or bzip2, which are not supported; " +
		"export the file again with zlib, lz4 or zstd blocks")
)

// inflater reads and decompresses blobs into buffers that it reuses. It serves one goroutine.
type inflater struct {
	stored, plain []byte
	zlib          io.ReadCloser
	zstd          *zstd.Decoder
}

// read returns the content of b's blob, valid until the next call.
func (f *inflater) read(file io.ReaderAt, b *block) ([]byte, error) {
	f.stored = slices.Grow(f.stored[:0], b.size)[:b.size]
	if err := readAt(file, f.stored, b.offset); err != nil {
		return nil, err
	}
	var (
		method protowire.Number
		data   []byte
		size   int64
	)
	m := message{rest: f.stored}
	for m.next() {
		switch m.field {
		case blobRawSize:
			size = m.number()
		case blobRaw, blobZlib, blobLzma, blobBzip2, blobLz4, blobZstd:
			method, data = m.field, m.data
		}
	}
	switch {
	case m.broken || method == 0:
		return nil, CorruptError("the block at byte %d is malformed", b.offset)
	case size < 0 || size > maxBlock:
		return nil, PastLimitError("the block at byte %d claims a decompressed size of %d bytes, outside 0 to %d MiB",
			b.offset, size, maxBlock>>20)
	case method == blobRaw:
		return data, nil
	case method == blobLzma || method == blobBzip2:
		return nil, errCompression
	}
	f.plain = slices.Grow(f.plain[:0], int(size))[:size]
	if err := f.inflate(method, data); err != nil {
		return nil, CorruptError("the block at byte %d does not decompress (%v)", b.offset, err)
	}
	return f.plain, nil
}

// inflate fills f.plain exactly, and never writes more.
func (f *inflater) inflate(method protowire.Number, data []byte) error {
	var n int
	var err error
	switch method {
	case blobZlib:
		n, err = f.inflateZlib(data)
	case blobLz4:
		n, err = lz4.UncompressBlock(data, f.plain)
	default:
		n, err = f.inflateZstd(data)
	}
	if err == nil && n != len(f.plain) {
		return errSize
	}
	return err
}

func (f *inflater) inflateZlib(data []byte) (n int, err error) {
	if r, ok := f.zlib.(zlib.Resetter); ok {
		err = r.Reset(bytes.NewReader(data), nil)
	} else {
		f.zlib, err = zlib.NewReader(bytes.NewReader(data))
	}
	if err != nil {
		return 0, err
	}
	if n, err = io.ReadFull(f.zlib, f.plain); err != nil {
		return n, err
	}
	// The checksum is verified on reaching the end.
	extra, err := io.ReadFull(f.zlib, make([]byte, 1))
	if errors.Is(err, io.EOF) {
		return n, nil
	}
	return n + extra, err
}

func (f *inflater) inflateZstd(data []byte) (n int, err error) {
	if f.zstd == nil {
		// With a concurrency of 1 the decoder starts no goroutine, and needs no Close.
		f.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return 0, err
		}
	}
	plain, err := f.zstd.DecodeAll(data, f.plain[:0:len(f.plain)])
	copy(f.plain, plain)
	return len(plain), err
}
