package export

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"outskirts/pipeline/internal/layer"
)

var columnTypes = map[layer.Type]string{layer.Text: "TEXT", layer.Integer: "INTEGER", layer.Real: "REAL", layer.Boolean: "BOOLEAN"}

// addTable writes a layer's features and their spatial index.
func addTable(db *database, l *layer.Layer) *layer.Survey {
	index, columns := "rtree_"+l.Name+"_geom", "fid INTEGER PRIMARY KEY NOT NULL, geom "+strings.ToUpper(l.Geometry)
	for _, f := range l.Fields {
		columns += fmt.Sprintf(", %q %s", f.Name, columnTypes[f.Type])
	}
	db.exec(fmt.Sprintf("CREATE TABLE %q (%s)", l.Name, columns))
	db.exec(fmt.Sprintf("CREATE VIRTUAL TABLE %q USING rtree(id, minx, maxx, miny, maxy)", index))
	db.exec("INSERT INTO gpkg_extensions VALUES (?, 'geom', 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')", l.Name)

	survey, addRow, addBox := layer.NewSurvey(l), db.inserter(l.Name, 2+len(l.Fields)), db.inserter(index, 5)
	err := l.Each(func(shape orb.Geometry, values []layer.Value) error {
		if strings.HasPrefix(l.Geometry, "Multi") {
			shape = asMulti(shape)
		}
		box := shape.Bound()
		survey.Add(box, values)
		row := append(make([]any, 0, 2+len(values)), survey.Count, geometryBlob(shape))
		for i, v := range values {
			row = append(row, sqlValue(l.Fields[i].Type, v))
		}
		addRow(row...)
		addBox(survey.Count, box.Min[0], box.Max[0], box.Min[1], box.Max[1])
		return db.err
	})
	db.err = cmp.Or(db.err, err)

	// The triggers come last. They call functions that a GIS has but plain SQLite lacks, so any insert after them would
	// fail.
	db.exec(strings.NewReplacer("{table}", l.Name, "{has shape}", "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))", "{add}",
		`INSERT OR REPLACE INTO "`+index+`" VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom))`,
	).Replace(triggers))
	return survey
}

func sqlValue(t layer.Type, v layer.Value) any {
	switch {
	case v.State != layer.Set:
		return nil
	case t == layer.Text:
		return v.Text
	case t == layer.Integer:
		return v.Integer
	case t == layer.Real:
		return v.Real
	}
	return v.Boolean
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

// geometryBlob returns a GeoPackage header without an envelope, and then the shape as WKB.
func geometryBlob(shape orb.Geometry) []byte {
	const version, littleEndian = 0, 1
	return append(binary.LittleEndian.AppendUint32([]byte{'G', 'P', version, littleEndian}, 4326), wkb.MustMarshal(shape)...)
}
