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

// GDALError is the error about a file whose format or coordinate system only GDAL reads.
type GDALError struct {
	Name   string // of the file
	Reason string // such as "this is KML"

	Member string // the file that was chosen in a zip archive, if one was
	Layer  string // the layer that was chosen in a GeoPackage, if one was

	// Table is set if the file is a table with columns of coordinates, such as a CSV file, and only its
	// coordinate system needs GDAL. GDAL may not recognise those columns, so give it the output of Export.
	Table bool
	CRS   string // the system, if it is the reason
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

// Export writes a table as GeoJSON, for GDAL to reproject. It writes the rows that source.Layer and
// source.Where select, keeps their coordinates as they are, and gives every column as text.
func Export(ctx context.Context, source File, w io.Writer) (warnings []string, err error) {
	l, err := read(ctx, source, toExport, nil)
	if err != nil {
		return nil, err
	}
	for i := range l.attributes {
		l.normalizeDecimalMarks(i)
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

// normalizeDecimalMarks rewrites an attribute's numbers such as 1,250 or 1.250, so that they mean the same
// when they are read back from GeoJSON. A mark that is known to be decimal becomes a point. One that is
// ambiguous becomes a comma, which the GeoJSON reader then refuses as ambiguous too.
func (l *Layer) normalizeDecimalMarks(attribute int) {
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
