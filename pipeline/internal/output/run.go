package output

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/parallel"
	"outskirts/pipeline/internal/output/gpkg"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/output/report"
	"outskirts/pipeline/internal/output/summary"
	"outskirts/pipeline/internal/result"
)

// Some of the files that span all regions.
const (
	// RunFile describes a whole run.
	RunFile = "run.json"
	// CentersTable has the centers for a spreadsheet.
	CentersTable = "centers" + csvExtension
	// GeoPackageFile has every layer.
	GeoPackageFile = "outskirts.gpkg"
)

// WriteRun writes the files that span all regions, and returns their names, the RunFile last.
// folders[i] holds the files of run.Regions[i], if that has an answer. It fills in run.Assessed.
//
// It also writes the GeoPackage if run.GeoPackageKey is set, unless run.Sums has its checksum, which means
// that the existing file is up to date.
func WriteRun(dir string, run *result.Run, folders []string) (names []string, err error) {
	if run.Assessed, err = readAssessed(run.Regions, folders); err != nil {
		return nil, err
	}
	run = run.WithStaleCenters()
	merged := mergedLayers(run, folders)
	open := func(i int, name string) ([]byte, error) { return os.ReadFile(filepath.Join(folders[i], name)) }
	all := inEveryFormat(merged, true)
	all["report.html"] = func(w io.Writer) error { return report.Write(w, run, open) }
	all["summary.md"] = func(w io.Writer) error { return summary.Write(w, run) }
	var sums checked.Sums
	packageSum := run.Sums[GeoPackageFile]
	buildsPackage := run.GeoPackageKey != "" && packageSum == ""
	err = parallel.Together(func() (err error) {
		sums, err = checked.CreateAll(dir, all)
		return err
	}, func() (err error) {
		if buildsPackage {
			packageSum, err = writeGeoPackage(filepath.Join(dir, GeoPackageFile), merged)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if names, run.Sums = slices.Sorted(maps.Keys(all)), sums; packageSum != "" {
		run.Sums[GeoPackageFile] = packageSum
	}
	if buildsPackage {
		names = append(names, GeoPackageFile)
	}
	return append(names, RunFile), checked.WriteJSON(filepath.Join(dir, RunFile), run)
}

func writeGeoPackage(path string, layers []*layer.Layer) (sum string, err error) {
	layers = slices.SortedStableFunc(slices.Values(layers), func(a, b *layer.Layer) int { return b.Style.Level - a.Style.Level })
	if err := gpkg.Write(path, layers); err != nil {
		return "", err
	}
	return checked.Sum(path)
}

// mergedLayers returns each layer with the features of all regions, the centers first.
func mergedLayers(run *result.Run, folders []string) []*layer.Layer {
	var parts [][]*layer.Layer // by layer, then by region
	for i, r := range run.Regions {
		if r.Answer == nil {
			continue
		}
		own := []*layer.Layer{centers(r.Answer)}
		for _, l := range declared(&result.Solution{Answer: r.Answer}) {
			own = append(own, stored(*l, r.Stale, func(name string) (io.ReadCloser, error) { return os.Open(filepath.Join(folders[i], name)) }))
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
	if len(run.Assessed) > 0 {
		merged = append(merged, assessed(run))
	}
	return merged
}
