package task

import (
	"context"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"outskirts/internal/work"
	"outskirts/osmgraph/rule"
)

// bytesPerShape is the memory that a small shape takes in the lists and in the index. It is the lowest figure that was
// measured, so that an input that would fit is never refused.
const bytesPerShape = 200

// checkRoomFor refuses a user's file that holds too many shapes for the memory limit.
func checkRoomFor(ctx context.Context, shapes int, f rule.UserFile) error {
	return work.CheckMemory(ctx, bytesPerShape*int64(shapes), "the "+humanize.Comma(int64(shapes))+" points and shapes of "+filepath.Base(f.File))
}

// partsOf counts the separate points, lines and polygons of a shape.
func partsOf(g orb.Geometry) int {
	switch g := g.(type) {
	case orb.MultiPoint:
		return len(g)
	case orb.MultiLineString:
		return len(g)
	case orb.MultiPolygon:
		return len(g)
	}
	return 1
}
