package store

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
)

// xy is GeoArrow's interleaved coordinate.
var xy = arrow.FixedSizeListOfField(2, arrow.Field{Name: "xy", Type: arrow.PrimitiveTypes.Float64})

func geometry(extension string, kind arrow.DataType, nullable bool) arrow.Field {
	return arrow.Field{Name: "geometry", Type: kind, Nullable: nullable, Metadata: arrow.NewMetadata(
		[]string{"ARROW:extension:name", "ARROW:extension:metadata"},
		[]string{"geoarrow." + extension, `{"crs":"OGC:CRS84","crs_type":"authority_code"}`},
	)}
}

// wgs84 describes longitude and latitude on WGS84, in PROJJSON.
const wgs84 = `{"type":"GeographicCRS","name":"WGS 84 (CRS84)","datum":{"type":"GeodeticReferenceFrame",` +
	`"name":"World Geodetic System 1984","ellipsoid":{"name":"WGS 84","semi_major_axis":6378137,"inverse_flattening":298.257223563}},` +
	`"coordinate_system":{"subtype":"ellipsoidal","axis":[` +
	`{"name":"Geodetic longitude","abbreviation":"Lon","direction":"east","unit":"degree"},` +
	`{"name":"Geodetic latitude","abbreviation":"Lat","direction":"north","unit":"degree"}]},"id":{"authority":"OGC","code":"CRS84"}}`

// geoMetadata returns the schema's "geo" metadata, as GeoParquet has it, or "" if no field is a
// geometry. GDAL looks there for the coordinate system of a column of points or lines.
func geoMetadata(fields []arrow.Field) string {
	for _, f := range fields {
		if i := f.Metadata.FindKey("ARROW:extension:name"); i >= 0 {
			encoding := strings.Replace(f.Metadata.Values()[i], "geoarrow.wkb", "WKB", 1)
			return `{"version":"1.0.0","primary_column":"geometry","columns":{"geometry":{"encoding":"` + encoding + `","geometry_types":[],"crs":` + wgs84 + `}}}`
		}
	}
	return ""
}

// pointData returns an Arrow array of points, given their coordinates as x, y, x, y and so on.
func pointData(coordinates []float64) arrow.ArrayData {
	numbers, points := validity{rows: len(coordinates)}, validity{rows: len(coordinates) / 2}
	return points.data(xy, numbers.data(arrow.PrimitiveTypes.Float64, nil, arrow.GetBytes(coordinates)))
}

func readPoints(a arrow.Array) []orb.Point {
	values := a.(*array.FixedSizeList).ListValues().(*array.Float64).Float64Values()
	points := make([]orb.Point, a.Len())
	for i := range points {
		points[i] = orb.Point{values[2*i], values[2*i+1]}
	}
	return points
}

// pointColumn makes a geoarrow.point column named geometry.
func pointColumn(at func(row int) *orb.Point) arrowColumn {
	var coordinates []float64
	return arrowColumn{
		field: geometry("point", xy, false),
		write: func(lo, hi int) (arrow.ArrayData, error) {
			coordinates = slices.Grow(coordinates[:0], 2*(hi-lo))
			for row := lo; row < hi; row++ {
				coordinates = append(coordinates, at(row)[:]...)
			}
			return pointData(coordinates), nil
		},
		read: func(a arrow.Array, lo int) error {
			for i, p := range readPoints(a) {
				*at(lo + i) = p
			}
			return nil
		},
	}
}

// lineColumn makes a geoarrow.linestring column named geometry.
func lineColumn(at func(row int) *orb.LineString) arrowColumn {
	kind := arrow.ListOfField(arrow.Field{Name: "vertices", Type: xy})
	var coordinates []float64
	return arrowColumn{
		field: geometry("linestring", kind, false),
		write: func(lo, hi int) (arrow.ArrayData, error) {
			v, offsets, total := validity{rows: hi - lo}, make([]int32, hi-lo+1), 0
			for i := range v.rows {
				if total += len(*at(lo + i)); total > math.MaxInt32/16 {
					return nil, errTooLong
				}
				offsets[i+1] = int32(total)
			}
			coordinates = slices.Grow(coordinates[:0], 2*total)
			for row := lo; row < hi; row++ {
				for _, p := range *at(row) {
					coordinates = append(coordinates, p[0], p[1])
				}
			}
			return v.data(kind, pointData(coordinates), arrow.GetBytes(offsets)), nil
		},
		read: func(a arrow.Array, lo int) error {
			lines := a.(*array.List)
			points := readPoints(lines.ListValues())
			for i := range lines.Len() {
				start, end := lines.ValueOffsets(i)
				*at(lo + i) = points[start:end:end]
			}
			return nil
		},
	}
}

// shapeColumn makes a geoarrow.wkb column named geometry, for geometries of any type. Nil is stored as null.
func shapeColumn(at func(row int) *orb.Geometry) arrowColumn {
	var joined bytes.Buffer
	encoder := wkb.NewEncoder(&joined)
	return arrowColumn{
		field: geometry("wkb", arrow.BinaryTypes.Binary, true),
		write: varying(arrow.BinaryTypes.Binary, &joined, func(row int) { _ = encoder.Encode(*at(row)) }), // writing to a buffer cannot fail
		read: func(a arrow.Array, lo int) (err error) {
			for i := 0; i < a.Len() && err == nil; i++ {
				if a.IsValid(i) {
					*at(lo + i), err = wkb.Unmarshal(a.(*array.Binary).Value(i))
				}
			}
			return err
		},
	}
}
