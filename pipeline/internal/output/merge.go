package output

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb/geojson"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/result"
)

// mergedLayers returns each layer with the features of all regions, the centers first.
func mergedLayers(regions []result.Region, folders []string) []*layer.Layer {
	var parts [][]*layer.Layer // by layer, then by region
	for i, r := range regions {
		if r.Answer == nil {
			continue
		}
		own := []*layer.Layer{centers(r.Answer)}
		for _, l := range declared(&result.Solution{Answer: r.Answer}) {
			own = append(own, stored(*l, folders[i], r.Stale))
		}
		for _, l := range own {
			k := slices.IndexFunc(parts, func(p []*layer.Layer) bool { return p[0].Name == l.Name })
			if k < 0 {
				k, parts = len(parts), append(parts, nil)
			}
			parts[k] = append(parts[k], l)
		}
	}
	if len(parts) == 0 {
		return []*layer.Layer{centers(&result.Answer{})}
	}
	merged := make([]*layer.Layer, len(parts))
	for k := range parts {
		merged[k] = layer.Merge(parts[k])
	}
	return merged
}

// stored gives a layer the features of its GeoJSON file in a region's folder, since a region that was
// reused has them nowhere else. A result from before the layer existed has no such file, and no features.
func stored(l layer.Layer, folder string, stale bool) *layer.Layer {
	if stale && !slices.Contains(l.Fields, result.StaleColumn.Field) {
		l.Fields = append(slices.Clip(l.Fields), result.StaleColumn.Field)
	}
	path := filepath.Join(folder, l.Name+geoJSONExtension)
	l.Each = func(visit layer.Visitor) error {
		collection, err := checked.ReadJSON[struct{ Features []storedFeature }](path)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		values := make([]layer.Value, len(l.Fields))
		for _, f := range collection.Features {
			if stale && f.Properties != nil {
				f.Properties[result.StaleColumn.Name] = []byte("true")
			}
			for i := range l.Fields {
				if values[i], err = l.Fields[i].ParseJSON(f.Properties); err != nil {
					return fmt.Errorf("%s: %w", path, err)
				}
			}
			if err := visit(f.Geometry.Geometry(), values); err != nil {
				return err
			}
		}
		return nil
	}
	return &l
}

type storedFeature struct {
	Properties map[string]json.RawMessage
	Geometry   geojson.Geometry
}
