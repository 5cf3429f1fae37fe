package output

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/output/layer"
)

const geoJSONExtension = ".geojson"

// writeGeoJSON writes a FeatureCollection as RFC 7946 has it, one feature to a line.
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
		text = append(append(text, separator...), `{"type":"Feature","properties":{`...)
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
		switch text = append(text, `},"geometry":{"type":`...); g := geometry.(type) {
		case orb.Point:
			text = appendPosition(append(text, `"Point","coordinates":`...), g)
		case orb.LineString:
			text = appendList(append(text, `"LineString","coordinates":`...), g, appendPosition)
		case orb.Polygon:
			text = appendList(append(text, `"Polygon","coordinates":`...), g, func(to []byte, r orb.Ring) []byte { return appendList(to, r, appendPosition) })
		default:
			return fmt.Errorf("layer %s holds a %T; please report this fault in Outskirts", l.Name, g)
		}
		text = append(text, "}}"...)
		_, err = w.Write(text)
		text, separator = text[:0], ",\n"
		return err
	})
	if err == nil {
		_, err = w.Write(append(text, "\n]}\n"...))
	}
	return err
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

// appendDegrees appends layer.Degrees(x) without trailing zeros. Going by an integer saves the search
// for the shortest digits, which was the largest cost of the roads layer.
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
	point := len(to)
	to = strconv.AppendInt(to, unit+n%unit, 10) // its leading 1 keeps the zeros after the point
	to[point] = '.'
	for to[len(to)-1] == '0' {
		to = to[:len(to)-1]
	}
	return to
}
