package input

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

// GDALError is the error about a file whose format or coordinate system only GDAL reads.
type GDALError struct {
	Name   string // of the file
	Reason string // such as "this is KML"

	Member string // the file that was chosen in a zip archive, if one was
	Layer  string // the layer that was chosen in a GeoPackage, if one was

	// CRS is set to the file's coordinate system if that is the only reason why it needs GDAL. GDAL then converts only
	// the output of Export. This package still reads the file itself, so the file is treated just as it would be in any
	// other system.
	CRS string
}

func (e *GDALError) Error() string { return e.Name + ": " + e.Reason + ", which needs GDAL" }

func isGDALError(err error) bool { return errors.As(err, new(*GDALError)) }

func (f *file) needsGDAL(reason string) *GDALError {
	return &GDALError{Name: f.path, Reason: reason, Member: f.member, Layer: f.chosen}
}

// Probe checks quickly whether a file needs GDAL, and if so returns a *GDALError. Any other fault is left
// for Read to report. Probe stops at the first feature.
func Probe(ctx context.Context, source File) error {
	if _, err := read(ctx, source, toProbe, nil); isGDALError(err) {
		return err
	}
	return ctx.Err()
}

// placeColumn ties an exported geometry to its record.
const placeColumn = "place"

// Export writes the geometries that source selects as GeoJSON, in the file's own coordinates, for GDAL to reproject.
// The path of the reprojected file is then given as File.Positions.
func Export(ctx context.Context, source File, w io.Writer) error {
	l, err := read(ctx, source, toExport, nil)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // It keeps its first error for Flush.
	_, _ = out.WriteString(`{"type":"FeatureCollection","features":[`)
	separator := ""
	for _, r := range l.Records {
		geometry, err := geojson.NewGeometry(r.Geometry).MarshalJSON()
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintf(out, `%s{"type":"Feature","properties":{%q:%d},"geometry":%s}`, separator, placeColumn, r.place, geometry)
		separator = ",\n"
	}
	_, _ = out.WriteString("]}\n")
	return out.Flush()
}

// readPositions reads what GDAL has made of the output of Export. It returns the geometries, keyed by the place of
// their record in the user's file.
func readPositions(ctx context.Context, converted File) (map[int]orb.Geometry, error) {
	l, err := Read(ctx, converted, placeColumn)
	if err != nil {
		return nil, err
	}
	positions := make(map[int]orb.Geometry, len(l.Records))
	for _, r := range l.Records {
		place, _ := strconv.Atoi(r.Values[0]) // Export wrote it.
		positions[place] = r.Geometry
	}
	return positions, nil
}
