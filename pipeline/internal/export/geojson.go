package export

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/bits"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/layer"
)

const (
	geoJSONExtension = ".geojson"
	// The line of a feature consists of featureStart, its properties, geometryStart and its geometry.
	featureStart  = `{"type":"Feature","properties":{`
	geometryStart = `},"geometry":`
)

// writeGeoJSON writes a FeatureCollection that follows RFC 7946, with one feature on each line.
func writeGeoJSON(w io.Writer, l *layer.Layer) error {
	text := []byte(`{"type":"FeatureCollection",`)
	if l.Credit != "" {
		text = append(layer.AppendString(append(text, `"attribution":`...), l.Credit), ',')
	}
	if _, err := w.Write(append(text, `"features":[`...)); err != nil {
		return err
	}
	var err error
	if list := (&withoutFirstByte{Writer: w}); l.Parts == nil {
		err = writeFeatures(list, l.Fields, l.Each)
	} else {
		err = work.Join(list, len(l.Parts), func(i int, part *bytes.Buffer) error { return writeFeatures(part, l.Fields, l.Parts[i]) })
	}
	if err == nil {
		_, err = io.WriteString(w, "\n]}\n")
	}
	return err
}

// withoutFirstByte drops the comma before the first feature.
type withoutFirstByte struct {
	io.Writer
	dropped bool
}

func (w *withoutFirstByte) Write(p []byte) (int, error) {
	if w.dropped || len(p) == 0 {
		return w.Writer.Write(p)
	}
	w.dropped = true
	n, err := w.Writer.Write(p[1:])
	return n + 1, err
}

// writeFeatures writes each feature after a comma and a line break.
func writeFeatures(w io.Writer, fields []layer.Field, each func(layer.Visitor) error) error {
	// Most values are the same as in the previous feature, so each field caches its latest value and that value's text.
	type member struct {
		value layer.Value
		text  []byte
		key   int // the length of the key and its colon
	}
	members := make([]member, len(fields))
	for i, f := range fields {
		text := append(layer.AppendString(nil, f.Name), ':')
		members[i] = member{text: text, key: len(text)}
	}
	var text []byte
	return each(func(geometry orb.Geometry, values []layer.Value) (err error) {
		text = append(text[:0], ",\n"+featureStart...)
		start := len(text)
		for i := range values {
			v, m := &values[i], &members[i]
			if v.State == layer.Absent {
				continue
			}
			if *v != m.value || fields[i].Type == layer.Real { // 0 equals -0, but is written differently
				if m.text, err = fields[i].AppendJSON(m.text[:m.key], v); err != nil {
					return err
				}
				m.value = *v
			}
			if len(text) > start {
				text = append(text, ',')
			}
			text = append(text, m.text...)
		}
		text = append(appendGeometry(append(text, geometryStart...), geometry), '}')
		_, err = w.Write(text)
		return err
	})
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
	i := -1
	return appendList(to, polygon, func(to []byte, _ orb.Ring) []byte {
		i++
		return appendPositions(to, geom.Wound(polygon, i))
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

// eightDigits returns the decimal digits of a number below 10⁸, one in each byte, with the first digit in the lowest
// byte. It splits the number into two groups of four digits, then four groups of two, and then single digits. The last
// two steps divide all the groups at once, with one multiplication and a shift.
func eightDigits(n uint64) uint64 {
	fours := n/10000 | n%10000<<32
	hundreds := fours * 10486 >> 20 & 0x7f_0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f_000f_000f_000f
	return tens | (twos-10*tens)<<8
}
