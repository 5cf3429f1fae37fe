// Package czlib takes the place of the C binding that paulmach/osm imports when cgo is on, so that a
// build needs neither pkg-config nor the zlib headers. Only the benchmarks and their tool mkdata
// use the library's PBF decoder, and so come here.
package czlib

import (
	"compress/zlib"
	"io"
)

// NewReader decompresses a zlib stream.
func NewReader(r io.Reader) (io.ReadCloser, error) { return zlib.NewReader(r) }
