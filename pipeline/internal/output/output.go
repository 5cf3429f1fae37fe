// Package output turns results into the files that users open.
//
// Every layer in layers is handed to every format in formats, once for each region and once merged for
// the whole run. So a layer knows no format, and a format knows no layer.
package output

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/parallel"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/output/report"
	"outskirts/pipeline/internal/output/summary"
	"outskirts/pipeline/internal/result"
)

// RunFile describes a whole run.
const RunFile = "run.json"

// layers declares the layers besides the centers. Each function returns nil if its layer is off. It
// must tell that, and the fields, from the Answer alone: when regions are merged the solution has nothing
// else, and the features come from the region's stored file.
var layers = []func(*result.Solution) *layer.Layer{routes, roads, tradeoff, plots}

// formats lists the file formats.
var formats = []format{filePerLayer(geoJSONExtension, writeGeoJSON)}

// A format names the files that it makes of one region's layers, or of the merged layers of all regions.
type format func(layers []*layer.Layer, merged bool) files

// files maps the name of each file to the function that writes it.
type files = map[string]func(io.Writer) error

// filePerLayer is a format that holds one layer in a file.
func filePerLayer(extension string, write func(io.Writer, *layer.Layer) error) format {
	return func(layers []*layer.Layer, merged bool) files {
		all := files{}
		for _, l := range layers {
			if !merged || !l.RegionOnly {
				all[l.Name+extension] = func(w io.Writer) error { return write(w, l) }
			}
		}
		return all
	}
}

func inEveryFormat(layers []*layer.Layer, merged bool) files {
	all := files{}
	for _, format := range formats {
		maps.Copy(all, format(layers, merged))
	}
	return all
}

// declared returns the solution's layers besides the centers.
func declared(s *result.Solution) (all []*layer.Layer) {
	for _, declare := range layers {
		if l := declare(s); l != nil {
			l.Credit = s.Kind().Credit
			all = append(all, l)
		}
	}
	return all
}

// WriteRegion writes a region's layers and its map into a folder, and returns their checksums.
func WriteRegion(dir string, s *result.Solution) (checked.Sums, error) {
	var sums, mapSums checked.Sums
	err := parallel.Together(func() (err error) {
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
			all[name] = writing(content)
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
	if l := tradeoff(&result.Solution{Answer: marked}); l != nil {
		changed = append(changed, l)
	}
	all := inEveryFormat(changed, false)
	// A map that cannot be read is no reason to leave the centers unmarked.
	if picture, err := report.StalePicture(marked, open); err == nil {
		all[report.PictureFile] = writing(picture)
	}
	return checked.CreateAll(dir, all)
}

func writing(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// WriteRun writes the files that span all regions, and returns their names, the RunFile last.
// folders[i] holds the files of run.Regions[i], if that has an answer.
func WriteRun(dir string, run *result.Run, folders []string) ([]string, error) {
	assessed, err := readAssessed(run.Regions, folders)
	if err != nil {
		return nil, err
	}
	run.Assessed = assessed
	run = run.WithStaleCenters()
	open := func(i int, name string) ([]byte, error) { return os.ReadFile(filepath.Join(folders[i], name)) }
	all := inEveryFormat(mergedLayers(run.Regions, folders), true)
	all["report.html"] = func(w io.Writer) error { return report.Write(w, run, open) }
	all["summary.md"] = func(w io.Writer) error { return summary.Write(w, run) }
	err = parallel.Together(func() error {
		_, err := checked.CreateAll(dir, all)
		return err
	}, func() error { return checked.WriteJSON(filepath.Join(dir, RunFile), run) })
	return append(slices.Sorted(maps.Keys(all)), RunFile), err
}
