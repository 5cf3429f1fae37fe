package run

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/task"
)

// An Aside is an output that got a new name, so that the user's changes to it are not lost.
type Aside struct {
	folder.Move
	// Unknown says that the file had no checksum, and so may not have been changed.
	Unknown bool
}

// journals are the endings of the files that SQLite keeps beside a GeoPackage. The first two hold edits.
var journals = []string{"-wal", "-journal", "-shm"}

// moveChangedAside looks at each output that the batch would replace or delete. If the file has changed since it was
// written, and differs from its replacement too, the batch first gives it a new name. records describe the regions'
// subfolders as they are now.
func (p *publisher) moveChangedAside(records []Record) ([]Aside, error) {
	replacement := map[string]string{}
	for _, m := range p.batch.Moves {
		replacement[m.To] = m.From
	}
	targets := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(p.batch.Targets()))), isRebuilt)
	written, changed := p.writtenSums(targets, records), make([]bool, len(targets))
	err := work.All(len(targets), func(i int) error {
		name := targets[i]
		if !p.isFile(name) {
			return nil
		}
		sum, err := checked.Sum(p.path(name))
		if changed[i] = err != nil || sum != written[name]; changed[i] && err == nil && replacement[name] != "" {
			next, err := checked.Sum(p.path(replacement[name]))
			changed[i] = next != sum
			return err
		}
		return nil
	})
	var asides []Aside
	for i, name := range targets {
		var companions []string
		if name == export.GeoPackageFile {
			// The old file's journals are renamed with it, or else deleted. Left beside the new file, they would damage
			// it.
			companions = journals
			for _, ending := range journals {
				p.batch.Removals = append(p.batch.Removals, name+ending)
			}
			changed[i] = changed[i] || p.holdsEdits(name)
		}
		if !changed[i] {
			continue
		}
		a := Aside{folder.Move{From: name, To: p.freeName(name, companions)}, written[name] == ""}
		asides, p.batch.Asides = append(asides, a), append(p.batch.Asides, a.Move)
		for _, ending := range companions {
			p.batch.Asides = append(p.batch.Asides, folder.Move{From: a.From + ending, To: a.To + ending})
		}
	}
	return asides, err
}

// isRebuilt reports whether a file is the manifest or a part of a stored graph. Those are not outputs for the user to
// edit, so a change to one counts as damage.
func isRebuilt(name string) bool {
	return name == manifestFile || path.Base(name) == store.IndexFile || path.Ext(name) == ".arrow"
}

// holdsEdits reports whether a GeoPackage has edits that SQLite has not yet written into the file itself.
func (p *publisher) holdsEdits(name string) bool {
	return !p.isFree(name) && slices.ContainsFunc(journals[:2], func(ending string) bool {
		info, err := os.Stat(p.path(name + ending))
		return err == nil && info.Size() > 0
	})
}

// writtenSums returns, by path, the checksums that the targets had when they were written.
func (p *publisher) writtenSums(targets []string, records []Record) checked.Sums {
	sums, _ := checked.ReadJSON[checked.Sums](p.path(folder.SumsFile))
	if sums == nil { // run.json lists the other files' checksums, and is itself trusted if it has the right form
		sums = checked.Sums{}
		if hasRunFile(p.Out.Dir) {
			maps.Copy(sums, listedSums(p.Out.Dir, export.RunFile))
			sums[export.RunFile], _ = checked.Sum(p.path(export.RunFile))
		}
	}
	due := map[string]bool{}
	for _, name := range targets {
		due[path.Dir(name)] = true
	}
	for _, rec := range records {
		if !due[rec.Folder] {
			continue
		}
		due[rec.Folder] = false
		for name, sum := range listedSums(p.path(rec.Folder), task.ResultFile) {
			sums[path.Join(rec.Folder, name)] = sum
		}
		sums[path.Join(rec.Folder, task.ResultFile)] = rec.Result.Sum
		sums[path.Join(rec.Folder, failureFile)] = fmt.Sprintf("%x", sha256.Sum256([]byte(failureText(rec))))
	}
	return sums
}

// freeName returns an unused name for a changed file, such as centers.edited-2026-03-01.csv. The name stays unused when
// any of the endings is appended to it.
func (p *publisher) freeName(name string, endings []string) string {
	extension := path.Ext(name)
	stem := strings.TrimSuffix(name, extension) + ".edited-" + p.started.Format(time.DateOnly)
	free := stem + extension
	for n := 2; !p.isFree(free) || slices.ContainsFunc(endings, func(ending string) bool { return !p.isFree(free + ending) }); n++ {
		free = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	return free
}

func (p *publisher) isFile(name string) bool {
	info, err := os.Stat(p.path(name))
	return err == nil && info.Mode().IsRegular()
}

func (p *publisher) isFree(name string) bool {
	_, err := os.Lstat(p.path(name))
	return err != nil
}

// path returns the full path of a file, given its slash-separated path within the output folder.
func (p *publisher) path(name string) string {
	return filepath.Join(p.Out.Dir, filepath.FromSlash(name))
}
