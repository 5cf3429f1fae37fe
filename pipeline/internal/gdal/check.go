package gdal

import (
	"context"
	"errors"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// CheckRaster opens a raster as [Converter.Raster] does, and reads none of its cells. Temporary files go into dir.
func (v *Converter) CheckRaster(ctx context.Context, file input.File, cells Cells, dir string) ([]words.Warning, error) {
	return v.with(ctx, file, "this is a raster", dir, func(c *conversion) error {
		r, err := c.openRaster(ctx)
		if err == nil {
			_, err = c.heightUnit(r, cells)
		}
		return err
	})
}

// CheckTerrain reads each tile of a terrain, and opens each of its other rasters. It returns all their errors.
func (v *Converter) CheckTerrain(ctx context.Context, t rule.Terrain, dir string) (warnings []words.Warning, _ error) {
	paths, err := TerrainFiles(t.File, []orb.Bound{{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}})
	faults := []error{err}
	for _, path := range paths {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var raised []words.Warning
		if isTile(path) {
			_, _, _, err = readNamedTile(path)
		} else {
			raised, err = v.CheckRaster(ctx, input.File{Path: path, Layer: t.Layer, CRS: t.CRS}, Cells{SlopeAbove: new(0.0), HeightUnit: t.HeightUnit}, dir)
		}
		warnings, faults = append(warnings, raised...), append(faults, err)
	}
	return warnings, errors.Join(faults...)
}
