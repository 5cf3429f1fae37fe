package extract

import (
	"context"
	"encoding/xml"
	"io"

	"outskirts/osmgraph/extract/internal/pbf"
)

// CheckHeader returns the error that [ReadAll] would give before it parses any object. It reads the start of an
// XML file. Of a PBF file it reads the header and the length of every block, which reveals most truncated files.
func CheckHeader(ctx context.Context, path string) error {
	in := &input{path: path}
	file, err := in.open()
	if err != nil {
		return in.explain(err)
	}
	defer func() { _ = file.Close() }() // nothing was written
	head := make([]byte, 16)
	if n, _ := in.stored.ReadAt(head, 0); n < len(head) || pbf.Detect(head) {
		_, err = in.findBlocks(ctx, nil, func(float64) {})
		return in.explain(err)
	}
	s, err := openStream(ctx, io.NewSectionReader(in.stored, 0, in.size), func(float64) {})
	if err == nil {
		err = (&document{stream: s, decoder: xml.NewTokenDecoder(s)}).readRoot()
	}
	return in.explain(err)
}
