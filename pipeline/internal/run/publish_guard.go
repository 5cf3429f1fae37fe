package run

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/job"
)

// CheckEarly checks the few files that the run is sure to write, so that a refusal comes before the slow
// work. Publish checks all files later.
func CheckEarly(p *Planner, solving bool) error {
	targets := []string{manifestFile}
	if solving {
		targets = append(append(targets, overviewFiles...), export.CentersTable, export.HistoryFile)
	}
	return guard(p, targets, ownOverview(p))
}

// ownOverview returns the program's files at the top of the folder. If the manifest was lost, the checksums
// in run.json show which those are.
func ownOverview(p *Planner) []string {
	own := slices.Clone(p.Old.Files)
	if p.Old.FormatVersion > 0 || !slices.Contains(own, export.RunFile) {
		return own
	}
	for _, name := range intactFiles(p.Job.Output, export.RunFile) {
		if !slices.Contains(own, name) {
			own = append(own, name)
		}
	}
	return own
}

// guard keeps a run from replacing or deleting the user's files. It returns an error if a target is one of
// the run's inputs, or is an existing file that is not in own. Both lists hold paths within the folder. It
// compares files and not their names, so that links and letter case are treated as the file system treats them.
func guard(p *Planner, targets, own []string) error {
	var inputs []os.FileInfo
	for _, path := range p.Inputs {
		if info, err := os.Stat(path); err == nil {
			inputs = append(inputs, info)
		}
	}
	isOwn := setOf(own)
	var read, foreign []string
	for _, name := range slices.Sorted(slices.Values(targets)) {
		path := filepath.Join(p.Job.Output, name)
		if info, err := os.Lstat(path); err != nil || info.IsDir() {
			continue // publishing the batch refuses to put a file in a folder's place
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
		p.Job.Output, strings.Join(harms, " and "))
}
