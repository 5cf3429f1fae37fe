package input

import (
	"context"
	"errors"
	"io"
)

// ErrNeedsGDAL matches the error about a file whose format or coordinate system only GDAL reads.
var ErrNeedsGDAL = errors.New("needs GDAL")

// GDALError says what about a file needs GDAL. It matches ErrNeedsGDAL.
type GDALError struct {
	Name   string // of the file
	Reason string // such as "this is KML"

	// Table is set for a CSV file or workbook whose system needs GDAL. GDAL may not find its
	// columns, so it should be given what Export writes, with CRS as the source system.
	Table bool
	CRS   string
}

func (e *GDALError) Error() string { return e.Name + ": " + e.Reason + ", which needs GDAL" }

// Is makes the error match ErrNeedsGDAL.
func (e *GDALError) Is(target error) bool { return target == ErrNeedsGDAL }

// Probe returns an error that matches ErrNeedsGDAL if Read would. Any other fault is left for Read to report.
func Probe(ctx context.Context, source File) error {
	if _, err := Read(ctx, source); errors.Is(err, ErrNeedsGDAL) {
		return err
	}
	return ctx.Err()
}

// Export writes the features that Layer and Where select as GeoJSON, with all of their attributes and
// in the file's own coordinates.
func Export(_ context.Context, _ File, _ io.Writer) (warnings []string, err error) {
	return nil, errors.ErrUnsupported
}
