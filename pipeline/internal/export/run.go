package export

import (
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/report"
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
// folders[i] holds the files of run.Regions[i], if that has an answer. It fills in run.Sums.
//
// It also writes the GeoPackage if run.GeoPackageKey is set. It skips that if run.Sums already has the GeoPackage's
// checksum, which means that the existing file is up to date.
func WriteRun(dir string, run *result.Run, folders []string) (names []string, err error) {
	given := run
	run = run.WithStaleCenters()
	merged := mergedLayers(run, folders)
	open := func(i int, name string) ([]byte, error) {
		path, err := pathOf(run.Regions[i], folders[i], name)
		if err != nil {
			return nil, err
		}
		return os.ReadFile(path)
	}
	all := inEveryFormat(merged, true)
	all["report.html"] = func(w io.Writer) error { return report.Write(w, run, open) }
	all[HistoryFile] = func(w io.Writer) error { return writeHistory(w, run.History) }
	all["summary.md"] = func(w io.Writer) error { return report.WriteSummary(w, run) }
	var sums checked.Sums
	packageSum := run.Sums[GeoPackageFile]
	buildsPackage := run.GeoPackageKey != "" && packageSum == ""
	err = work.Together(func() (err error) {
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
	if given.Sums = run.Sums; buildsPackage {
		names = append(names, GeoPackageFile)
	}
	return append(names, RunFile), checked.WriteJSON(filepath.Join(dir, RunFile), run)
}

func writeGeoPackage(path string, layers []*layer.Layer) (sum string, err error) {
	layers = slices.SortedStableFunc(slices.Values(layers), func(a, b *layer.Layer) int { return b.Style.Level - a.Style.Level })
	if err := writePackage(path, layers); err != nil {
		return "", err
	}
	return checked.Sum(path)
}

// pathOf returns the path of one of a region's files. A damaged file counts as missing.
func pathOf(r result.Region, folder, name string) (string, error) {
	if slices.Contains(r.Damaged, name) {
		return "", fs.ErrNotExist
	}
	return filepath.Join(folder, name), nil
}

// mergedLayers returns each layer with the features of all regions, the centers first. The run's forms
// decide which layers there are, and their fields. The features are in the job's order of regions.
func mergedLayers(run *result.Run, folders []string) []*layer.Layer {
	var names []string
	forms, parts := map[string][]*layer.Layer{}, map[string][]*layer.Layer{}
	for _, form := range run.Forms() {
		for _, l := range slices.Insert(declared(&result.Solution{Answer: form}), 0, centers(form)) {
			if forms[l.Name] == nil {
				names = append(names, l.Name)
			}
			forms[l.Name] = append(forms[l.Name], withMark(l, false))
		}
	}
	for i, r := range run.Regions {
		if r.Answer == nil {
			continue
		}
		open := func(name string) (io.ReadCloser, error) {
			path, err := pathOf(r, folders[i], name)
			if err != nil {
				return nil, err
			}
			return os.Open(path)
		}
		own := []*layer.Layer{centers(r.Answer)}
		for _, l := range declared(&result.Solution{Answer: r.Answer}) {
			own = append(own, withMark(withID(stored(*l, open), r.ID), r.Stale))
		}
		for _, l := range own {
			parts[l.Name] = append(parts[l.Name], l)
		}
	}
	merged := make([]*layer.Layer, len(names))
	for k, name := range names {
		merged[k] = layer.Merge(forms[name], parts[name])
	}
	if run.Assesses() {
		merged = append(merged, assessed(run))
	}
	merged = withScenarios(run, merged)
	for _, l := range merged {
		l.AddCredit(run.TerrainCredit())
	}
	return merged
}
