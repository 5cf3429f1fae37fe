package run

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/checked"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/task"
)

const (
	// failureFile marks the subfolder of a failed region. Its text starts with failureHeading.
	failureFile = "FAILED.txt"
	// failureHeading is followed by the region's error.
	failureHeading = "The latest run failed for this region. Any results here are from an earlier run.\n\n"
)

// overviewFiles lists the files that every solve of every release writes together at the top of the folder.
var overviewFiles = []string{"report.html", "centers.geojson", "summary.md", export.RunFile}

// hasRunFile reports whether a folder has a run.json of the form that Outskirts writes.
func hasRunFile(dir string) bool {
	run, err := checked.ReadJSON[struct {
		Version, Started string
		Regions, Changes []struct{}
	}](filepath.Join(dir, export.RunFile))
	return err == nil && run.Version != "" && run.Started != "" && run.Regions != nil && run.Changes != nil
}

// RecoverManifest returns a substitute for a manifest that is damaged or gone. It lists no regions, so none is
// reused or deleted. It lists the files at the top of the folder only if their content shows that
// Outskirts wrote them.
func RecoverManifest(dir string) *Manifest {
	m := new(Manifest)
	if hasRunFile(dir) {
		m.Files = slices.Clone(overviewFiles)
	}
	content, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err != nil {
		return m
	}
	subfolders, _ := os.ReadDir(dir) // a folder that cannot be listed gives no evidence
	if len(m.Files) > 0 || strings.Contains(string(content), `"format_version"`) ||
		slices.ContainsFunc(subfolders, func(sub os.DirEntry) bool { return len(recoverRecord(dir, sub.Name()).Files) > 0 }) {
		m.Files = append(m.Files, manifestFile)
	}
	return m
}

// listedSums returns the checksums that an index file in dir gives. An index that cannot be read lists nothing.
func listedSums(dir, index string) checked.Sums {
	listed, _ := checked.ReadJSON[struct {
		Sums checked.Sums `json:"sha256"`
	}](filepath.Join(dir, index))
	return listed.Sums
}

// intactFiles returns the sorted names of the files in dir that still match their checksums in the given index file.
func intactFiles(dir, index string) []string {
	sums := listedSums(dir, index)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(sums)), func(name string) bool { return !isPlain(name) || sums.Verify(dir, name) != nil })
}

// recoverRecord describes a subfolder that no manifest lists. Its files are those that match the
// checksums in the subfolder's own graph and result.
func recoverRecord(dir, folder string) Record {
	r := Record{Folder: folder}
	dir = filepath.Join(dir, folder)
	for index, stamp := range map[string]*Stamp{store.IndexFile: &r.Graph, task.ResultFile: &r.Result} {
		if names := intactFiles(dir, index); len(names) > 0 {
			r.Files = append(append(r.Files, index), names...)
			stamp.Sum, _ = checked.Sum(filepath.Join(dir, index))
		}
	}
	if text, err := os.ReadFile(filepath.Join(dir, failureFile)); err == nil && strings.HasPrefix(string(text), failureHeading) {
		r.Files = append(r.Files, failureFile)
	}
	slices.Sort(r.Files)
	return r
}
