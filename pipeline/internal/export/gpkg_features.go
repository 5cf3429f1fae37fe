package export

import (
	"encoding/binary"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/wellknown"
	"outskirts/pipeline/internal/export/internal/bulk"
	"outskirts/pipeline/internal/layer"
)

var le = binary.LittleEndian

// fill writes a layer's features and their index, given the root page of each table.
func fill(file *bulk.File, roots map[string]uint32, l *layer.Layer) (*layer.Survey, error) {
	table, survey := file.Table(roots[l.Name]), layer.NewSurvey(l)
	index := file.RTree(roots[indexOf(l)+"_node"], roots[indexOf(l)+"_rowid"], roots[indexOf(l)+"_parent"])
	multi := strings.HasPrefix(l.Geometry, "Multi")
	var row bulk.Record
	var blob []byte
	err := l.Each(func(shape orb.Geometry, values []layer.Value) error {
		if multi {
			shape = asMulti(shape)
		}
		blob = appendBlob(blob[:0], shape)
		row.Reset().Blob(blob)
		for i := range values {
			addValue(&row, l.Fields[i].Type, &values[i])
		}
		box := shape.Bound()
		survey.Add(box, values)
		table.Add(survey.Count, &row)
		index.Add(box)
		return nil
	})
	table.Finish()
	index.Finish()
	return survey, err
}

func addValue(row *bulk.Record, t layer.Type, v *layer.Value) {
	switch {
	case v.State != layer.Set:
		row.Null()
	case t == layer.Text:
		row.Text(v.Text)
	case t == layer.Integer:
		row.Integer(v.Integer)
	case t == layer.Real:
		row.Real(v.Real)
	case v.Boolean:
		row.Integer(1)
	default:
		row.Integer(0)
	}
}

func asMulti(shape orb.Geometry) orb.Geometry {
	switch one := shape.(type) {
	case orb.Point:
		return orb.MultiPoint{one}
	case orb.LineString:
		return orb.MultiLineString{one}
	case orb.Polygon:
		return orb.MultiPolygon{one}
	}
	return shape
}

// appendBlob appends a GeoPackage header without an envelope, and then the shape as WKB.
func appendBlob(to []byte, shape orb.Geometry) []byte {
	const littleEndian = 1
	return wellknown.Append(le.AppendUint32(append(to, 'G', 'P', 0, littleEndian), 4326), shape)
}
