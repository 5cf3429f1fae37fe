package input

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/paulmach/orb/geojson"
)

// ErrNeedsGDAL matches the error about a file whose format or coordinate system only GDAL reads.
var ErrNeedsGDAL = errors.New("needs GDAL")

// GDALError says what about a file needs GDAL. It matches ErrNeedsGDAL.
type GDALError struct {
	Name   string // of the file
	Reason string // such as "this is KML"

	Member string // the file that was chosen in a zip archive, if one was
	Layer  string // the layer that was chosen in a GeoPackage, if one was

	// Table is set for a CSV file, workbook or other table of coordinates whose system needs GDAL.
	// GDAL may not find its columns, so it should be given what Export writes.
	Table bool
	CRS   string // the system, if it is the reason
}

func (e *GDALError) Error() string { return e.Name + ": " + e.Reason + ", which needs GDAL" }

// Is makes the error match ErrNeedsGDAL.
func (e *GDALError) Is(target error) bool { return target == ErrNeedsGDAL }

func (f *file) needsGDAL(reason string) *GDALError {
	return &GDALError{Name: f.path, Reason: reason, Member: f.member, Layer: f.chosen}
}

// Probe returns an error that matches ErrNeedsGDAL if Read would. Any other fault is left for Read
// to report. It stops at the first feature, unless a later one may be a curve.
func Probe(ctx context.Context, source File) error {
	if _, err := read(ctx, source, toProbe, nil); errors.Is(err, ErrNeedsGDAL) {
		return err
	}
	return ctx.Err()
}

// Export writes the rows of a table that Layer and Where select as GeoJSON, in the table's own
// coordinates and with all of its columns as text.
func Export(ctx context.Context, source File, w io.Writer) (warnings []string, err error) {
	l, err := read(ctx, source, toExport, nil)
	if err != nil {
		return nil, err
	}
	for i := range l.attributes {
		l.settleMarks(i)
	}
	out := bufio.NewWriter(w) // It keeps its first error for Flush.
	encoder := json.NewEncoder(out)
	_, _ = out.WriteString(`{"type":"FeatureCollection","features":[` + "\n")
	for n, r := range l.Records {
		if n > 0 {
			_ = out.WriteByte(',')
		}
		feature := exported{"Feature", geojson.NewGeometry(r.Geometry), map[string]string{}}
		for i, name := range l.attributes {
			if name != "" {
				feature.Properties[name] = r.Values[i]
			}
		}
		if err := encoder.Encode(feature); err != nil {
			return nil, err
		}
	}
	_, _ = out.WriteString("]}\n")
	return l.warnings, out.Flush()
}

type exported struct {
	Type       string            `json:"type"`
	Geometry   *geojson.Geometry `json:"geometry"`
	Properties map[string]string `json:"properties"`
}

// settleMarks rewrites an attribute's numbers such as 1,250 so that they mean in GeoJSON what they
// mean in the table. There, a point is a decimal mark, and a comma is refused as ambiguous.
func (l *Layer) settleMarks(attribute int) {
	marks := l.decimalMarks(attribute)
	for _, r := range l.Records {
		switch value := &r.Values[attribute]; {
		case !grouped.MatchString(*value):
		case marks.check("", *value) == nil:
			*value = strings.Replace(*value, ",", ".", 1)
		default:
			*value = strings.Replace(*value, ".", ",", 1)
		}
	}
}
