// Package export turns results into the files that users open.
//
// Every layer in the list layers is handed to every format in the list formats, once for each region and once merged
// for the whole run. So a layer knows nothing about formats, and a format knows nothing about particular layers.
package export

import (
	"bytes"
	"io"
	"maps"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/report"
	"outskirts/pipeline/internal/result"
)

// layers declares the layers besides the centers. Each function returns nil if its layer is off.
//
// A function must decide whether its layer is on, and which fields it has, from the solution's Answer alone. When
// regions are merged, it is called with a solution that has only an Answer, and the features are read from the region's
// stored file.
var layers = []func(*result.Solution) *layer.Layer{routes, roads, removed, tradeoff, plots, clearances, boundary, facilities, allocation}

// formats lists the formats that hold one layer in a file. WriteRun adds the GeoPackage, which holds them all.
var formats = []format{
	{geoJSONExtension, writeGeoJSON, func(l *layer.Layer, merged bool) bool { return !merged || !l.RegionOnly }},
	{csvExtension, writeCSV, func(l *layer.Layer, merged bool) bool { return merged && l.Tabular }},
}

type format struct {
	extension string
	write     func(io.Writer, *layer.Layer) error
	// takes reports whether the format has a file for one region's layer, or for the merged layer of all regions.
	takes func(l *layer.Layer, merged bool) bool
}

// files maps the name of each file to the function that writes it.
type files = map[string]func(io.Writer) error

func inEveryFormat(layers []*layer.Layer, merged bool) files {
	all := files{}
	for _, f := range formats {
		for _, l := range layers {
			if f.takes(l, merged) {
				all[l.Name+f.extension] = func(w io.Writer) error { return f.write(w, l) }
			}
		}
	}
	return all
}

// declared returns the solution's layers besides the centers.
func declared(s *result.Solution) (all []*layer.Layer) {
	for _, declare := range layers {
		if l := declare(s); l != nil {
			l.Credit = s.Kind().Credit
			l.AddCredit(s.Graph.TerrainCredit)
			if l = withID(l, s.RegionID); !l.RegionOnly {
				l = withMark(l, false)
			}
			all = append(all, l)
		}
	}
	return all
}

func withID(l *layer.Layer, id string) *layer.Layer {
	return l.With(result.RegionIDColumn.Field, layer.Value{State: layer.Set, Text: id})
}

func withMark(l *layer.Layer, stale bool) *layer.Layer {
	return l.With(result.StaleColumn.Field, layer.Value{State: layer.Set, Boolean: stale})
}

// WriteRegion writes a region's layers and its map into a folder, and returns their checksums.
func WriteRegion(dir string, s *result.Solution) (checked.Sums, error) {
	var sums, mapSums checked.Sums
	err := work.Together(func() (err error) {
		all := inEveryFormat(append(declared(s), centers(s.Answer)), false)
		if len(s.Assessed) > 0 {
			all[parcelsFile] = func(w io.Writer) error { return writeParcels(w, s.Assessed) }
		}
		sums, err = checked.CreateAll(dir, all)
		return err
	}, func() error {
		drawn, err := report.Draw(s)
		if err != nil {
			return err
		}
		all := files{}
		for name, content := range drawn {
			all[name] = writeBytes(content)
		}
		mapSums, err = checked.CreateAll(dir, all)
		return err
	})
	if err != nil {
		return nil, err
	}
	maps.Copy(sums, mapSums)
	return sums, nil
}

// WriteStale writes the files of a region that change when its answer is marked stale, and returns their
// checksums. open returns a file that WriteRegion wrote.
func WriteStale(dir string, marked *result.Answer, open func(name string) ([]byte, error)) (checked.Sums, error) {
	changed := []*layer.Layer{centers(marked)}
	for _, l := range declared(&result.Solution{Answer: marked}) {
		if l.RegionOnly {
			continue
		}
		// A layer that cannot be read stays as it is.
		if content, err := open(l.Name + geoJSONExtension); err == nil {
			l = stored(*l, func(string) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil })
			changed = append(changed, withMark(withID(l, marked.RegionID), true))
		}
	}
	all := inEveryFormat(changed, false)
	// A map that cannot be read is no reason to leave the centers unmarked.
	if picture, err := report.StalePicture(marked, open); err == nil {
		all[report.PictureFile] = writeBytes(picture)
	}
	return checked.CreateAll(dir, all)
}

func writeBytes(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}
