package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/decode"
)

func (l *Layer) readGeoPackage(ctx context.Context, path string) error {
	db, err := decode.OpenGeoPackage(ctx, path)
	if errors.Is(err, decode.ErrLog) {
		return l.errorf(0, "%s; close it in the program that has it open", words.OneLine(err.Error()))
	} else if err != nil {
		return err
	}
	defer db.Close()
	l.marks = fixedMarks
	layers, err := db.Layers(ctx)
	if err != nil {
		return err
	}
	if layers == nil {
		return l.needsGDAL("this GeoPackage has no vector layer, and may hold a raster")
	}
	names := make([]string, len(layers))
	for i, layer := range layers {
		names[i] = layer.Name
	}
	i, err := l.choose("layer", names, func(i int) (bool, error) {
		if layers[i].GeometryColumn != "" {
			empty, err := db.IsEmpty(ctx, layers[i])
			return !empty, err
		}
		t, err := l.attributeTable(ctx, db, layers[i])
		return err == nil && t.hasPositions(), err
	})
	if err != nil {
		return err
	}
	l.chosen = names[i]
	if layers[i].GeometryColumn != "" {
		return l.readFeatureTable(ctx, db, layers[i])
	}
	t, err := l.attributeTable(ctx, db, layers[i])
	if err != nil {
		return err
	}
	if !t.hasPositions() {
		return l.errorf(0, "the layer %.60q has no geometry, and no columns of lon and lat (it has %s); add them, or set layer to another",
			names[i], listed(t.headings))
	}
	return l.readTable(ctx, t)
}

// attributeTable returns a layer without geometry as a table, whose columns may hold coordinates.
func (l *Layer) attributeTable(ctx context.Context, db *decode.GeoPackage, layer decode.GeoPackageLayer) (*table, error) {
	columns, _, err := db.Columns(ctx, layer)
	headings, toText := slices.Clone(columns), l.textDecoder()
	err = cmp.Or(err, toText(headings))
	return l.newTable(headings, 0, func(visit rowVisitor) error {
		return db.Rows(ctx, layer, columns, func(n int, _ []byte, values []string) error {
			if err := toText(values); err != nil {
				return err
			}
			return visit(n, values)
		})
	}), err
}

// textDecoder returns a function that decodes a GeoPackage's texts in place. The format demands UTF-8, but when GDAL
// converts a file that states no encoding, it copies the bytes unchanged. So the job's encoding is applied only to the
// texts that are not valid UTF-8.
func (l *Layer) textDecoder() func(texts []string) error {
	toText := unlessUTF8(l.encoding)
	return func(texts []string) (err error) {
		for i := 0; i < len(texts) && err == nil; i++ {
			texts[i], err = toText([]byte(texts[i]), false)
		}
		return err
	}
}

func (l *Layer) readFeatureTable(ctx context.Context, db *decode.GeoPackage, layer decode.GeoPackageLayer) error {
	stated, err := db.System(ctx, layer)
	if err != nil {
		return err
	}
	if err := l.useSystem(stated); err != nil {
		return err
	}
	stored, isText, err := db.Columns(ctx, layer)
	toText := l.textDecoder()
	l.Columns = slices.Clone(stored)
	if err := cmp.Or(err, toText(l.Columns)); err != nil {
		return err
	}
	l.textColumns(func(column int) bool { return isText[column] })
	columns, err := l.selectColumns(0)
	if err != nil {
		return err
	}
	var names []string
	for _, column := range columns {
		if column >= 0 {
			names = append(names, stored[column])
		}
	}
	values := make([]string, len(columns))
	return db.Rows(ctx, layer, names, func(n int, cell []byte, found []string) error {
		if err := toText(found); err != nil {
			return err
		}
		for i, column := range columns {
			if column >= 0 {
				values[i], found = strings.TrimSpace(found[0]), found[1:]
			}
		}
		return l.add(ctx, n, values, func() (orb.Geometry, error) {
			g, err := decode.GeoPackageGeometry(cell)
			if err != nil {
				return nil, fmt.Errorf("%w; export the file again", err)
			}
			return g, nil
		})
	})
}
