package export

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/tidwall/gjson"

	"outskirts/pipeline/internal/layer"
)

// stored returns a copy of a layer whose features are read from its GeoJSON file in a region's folder. For a reused
// region, that file is the only place that has the features. If the result was written by a version that did not have
// this layer, the file is missing and the layer is empty.
func stored(l layer.Layer, open func(name string) (io.ReadCloser, error)) *layer.Layer {
	name := l.Name + geoJSONExtension
	l.Each = func(visit layer.Visitor) error {
		file, err := open(name)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		lines, values := bufio.NewScanner(file), make([]layer.Value, len(l.Fields))
		lines.Buffer(make([]byte, 1<<16), math.MaxInt)
		for lines.Scan() {
			line := lines.Text()
			if !strings.HasPrefix(line, featureStart) {
				continue
			}
			shape, err := parseFeature(strings.TrimSuffix(line, ","), l.Fields, values)
			if err != nil {
				return fmt.Errorf("%s: %w; solve again with --force", name, err)
			}
			if err := visit(shape, values); err != nil {
				return err
			}
		}
		return lines.Err()
	}
	return &l
}

// parseFeature returns the shape of a GeoJSON feature, and fills in a value for each field.
func parseFeature(text string, fields []layer.Field, values []layer.Value) (_ orb.Geometry, err error) {
	if !gjson.Valid(text) {
		return nil, errors.New("a feature is not as Outskirts writes it")
	}
	properties := gjson.Get(text, "properties").Map()
	for i, f := range fields {
		if values[i], err = f.Parse(properties[f.Name]); err != nil {
			return nil, err
		}
	}
	shape, err := geojson.UnmarshalGeometry([]byte(gjson.Get(text, "geometry").Raw))
	if err != nil {
		return nil, err
	}
	return shape.Geometry(), nil
}
