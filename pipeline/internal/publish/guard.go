package publish

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/manifest"
	"outskirts/pipeline/internal/output"
)

// A Guard keeps a run from replacing or deleting the user's files.
type Guard struct {
	// Dir is the output folder, as the user named it.
	Dir string
	// Inputs are the files that the run reads.
	Inputs []string
}

// CheckEarly looks at the files that every such run writes, to spare the user the wait for a refusal.
// Publish checks the whole batch.
func (g Guard) CheckEarly(old *manifest.Manifest, solving bool) error {
	targets := []string{manifest.File}
	if solving {
		targets = append(append(targets, manifest.Overview...), output.CentersTable)
	}
	return g.check(targets, g.ownOverview(old))
}

// ownOverview returns the program's files at the top of the folder. If the manifest was lost, the checksums
// in run.json show which those are.
func (g Guard) ownOverview(old *manifest.Manifest) []string {
	own := slices.Clone(old.Files)
	if old.FormatVersion > 0 || !slices.Contains(own, output.RunFile) {
		return own
	}
	run, _ := checked.ReadJSON[struct {
		Sums checked.Sums `json:"sha256"`
	}](filepath.Join(g.Dir, output.RunFile)) // one that cannot be read lists nothing
	for _, name := range slices.Sorted(maps.Keys(run.Sums)) {
		if filepath.IsLocal(name) && name == filepath.Base(name) && !slices.Contains(own, name) && run.Sums.Verify(g.Dir, name) == nil {
			own = append(own, name)
		}
	}
	return own
}

// check refuses if a target is one of the inputs, or exists and is not among the program's own files.
// Both lists hold paths within the folder. It asks the file system, so that links and letter case count
// as they do there.
func (g Guard) check(targets, own []string) error {
	var inputs []os.FileInfo
	for _, path := range g.Inputs {
		if info, err := os.Stat(path); err == nil {
			inputs = append(inputs, info)
		}
	}
	isOwn := setOf(own)
	var read, foreign []string
	for _, name := range slices.Sorted(slices.Values(targets)) {
		path := filepath.Join(g.Dir, name)
		if info, err := os.Lstat(path); err != nil || info.IsDir() {
			continue // the store refuses to put a file in a folder's place
		}
		info, err := os.Stat(path)
		if err == nil && slices.ContainsFunc(inputs, func(input os.FileInfo) bool { return os.SameFile(info, input) }) {
			read = append(read, name)
		} else if !isOwn[name] {
			foreign = append(foreign, name)
		}
	}
	var harms []string
	if len(read) > 0 {
		harms = append(harms, "its own input ("+strings.Join(read, ", ")+")")
	}
	if len(foreign) > 0 {
		harms = append(harms, "files that Outskirts did not write ("+strings.Join(foreign, ", ")+")")
	}
	if len(harms) == 0 {
		return nil
	}
	return job.Usagef("%s: the run would overwrite or delete %s, so it has changed nothing; move them, or choose another folder with --out",
		g.Dir, strings.Join(harms, " and "))
}
