package output

import (
	"encoding/binary"
	"io"
	"math"
	"math/bits"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/output/layer"
)

const (
	geoJSONExtension = ".geojson"
	// A feature's line has featureStart, its properties, geometryStart and its geometry.
	featureStart  = `{"type":"Feature","properties":{`
	geometryStart = `},"geometry":`
)

// writeGeoJSON writes a FeatureCollection that follows RFC 7946, with one feature on each line.
func writeGeoJSON(w io.Writer, l *layer.Layer) error {
	text := []byte(`{"type":"FeatureCollection",`)
	if l.Credit != "" {
		text = append(layer.AppendString(append(text, `"attribution":`...), l.Credit), ',')
	}
	text = append(text, `"features":[`...)
	keys := make([][]byte, len(l.Fields))
	for i, f := range l.Fields {
		keys[i] = append(layer.AppendString(nil, f.Name), ':')
	}
	separator := "\n"
	err := l.Each(func(geometry orb.Geometry, values []layer.Value) (err error) {
		text = append(append(text, separator...), featureStart...)
		start := len(text)
		for i := range values {
			if values[i].State == layer.Absent {
				continue
			}
			if len(text) > start {
				text = append(text, ',')
			}
			if text, err = l.Fields[i].AppendJSON(append(text, keys[i]...), &values[i]); err != nil {
				return err
			}
		}
		text = append(appendGeometry(append(text, geometryStart...), geometry), '}')
		_, err = w.Write(text)
		text, separator = text[:0], ",\n"
		return err
	})
	if err == nil {
		_, err = w.Write(append(text, "\n]}\n"...))
	}
	return err
}

func appendGeometry(to []byte, geometry orb.Geometry) []byte {
	if members, isCollection := geometry.(orb.Collection); isCollection {
		return append(appendList(append(to, `{"type":"GeometryCollection","geometries":`...), members, appendGeometry), '}')
	}
	to = append(append(append(to, `{"type":"`...), geometry.GeoJSONType()...), `","coordinates":`...)
	switch g := geometry.(type) {
	case orb.Point:
		to = appendPosition(to, g)
	case orb.MultiPoint:
		to = appendPositions(to, g)
	case orb.LineString:
		to = appendPositions(to, g)
	case orb.MultiLineString:
		to = appendList(to, g, appendPositions)
	case orb.Polygon:
		to = appendPolygon(to, g)
	case orb.MultiPolygon:
		to = appendList(to, g, appendPolygon)
	}
	return append(to, '}')
}

func appendPositions[Line ~[]orb.Point](to []byte, line Line) []byte {
	return appendList(to, line, appendPosition)
}

// appendPolygon winds the outer ring counterclockwise, and the holes clockwise.
func appendPolygon(to []byte, polygon orb.Polygon) []byte {
	want := orb.CCW
	return appendList(to, polygon, func(to []byte, ring orb.Ring) []byte {
		if len(ring) > 0 && ring.Orientation() == -want {
			ring = ring.Clone()
			ring.Reverse()
		}
		want = orb.CW
		return appendPositions(to, ring)
	})
}

func appendList[T any](to []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	to = append(to, '[')
	for i, item := range items {
		if i > 0 {
			to = append(to, ',')
		}
		to = appendItem(to, item)
	}
	return append(to, ']')
}

func appendPosition(to []byte, p orb.Point) []byte {
	to = appendDegrees(append(to, '['), p[0])
	return append(appendDegrees(append(to, ','), p[1]), ']')
}

// appendDegrees appends layer.Degrees(x) without trailing zeros. It formats an integer, because formatting
// floats would take most of the time of writing the roads layer.
func appendDegrees(to []byte, x float64) []byte {
	const unit = layer.StepsPerDegree
	n := int64(math.Round(x * unit))
	if n < 0 {
		to, n = append(to, '-'), -n
	}
	to = strconv.AppendInt(to, n/unit, 10)
	if n%unit == 0 {
		return to
	}
	digits := eightDigits(uint64(n % unit))
	to = binary.LittleEndian.AppendUint64(append(to, '.'), digits|0x3030303030303030) // 0x30 is '0'
	return to[:len(to)-bits.LeadingZeros64(digits)/8]
}

// eightDigits returns the decimal digits of a number below 10⁸, one in each byte and the first in the lowest.
// It halves the digits three times, and divides all the parts at once by one multiplication.
func eightDigits(n uint64) uint64 {
	fours := n/10000 | n%10000<<32
	hundreds := fours * 10486 >> 20 & 0x7f_0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f_000f_000f_000f
	return tens | (twos-10*tens)<<8
}
