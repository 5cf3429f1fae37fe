package run

import (
	"cmp"
	"maps"
	"path"
	"path/filepath"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/result"
)

// These files lie in the private folder that holds the lock, where no user edits them. The history.csv at the top of
// the output folder is only a copy.
var (
	private      = path.Dir(folder.SumsFile)
	ownHistory   = path.Join(private, export.HistoryFile)
	ownBaselines = path.Join(private, "baselines.json")
)

// compare fills in the changes and the history of a run. It returns the previous run, which may be empty.
func (p *publisher) compare(whole *result.Run) result.Run {
	before, ok := p.previousRun()
	if ok {
		// If the baselines cannot be read, the comparison uses the previous results instead.
		baselines, _ := checked.ReadJSON[map[string]*result.Baseline](p.path(ownBaselines))
		for i, r := range before.Regions {
			before.Regions[i].Baseline = baselines[r.ID]
		}
		whole.CompareWith(&before)
	}
	whole.History = whole.HistoryAfter(export.ReadHistory(p.path(ownHistory), p.path(export.HistoryFile)))
	return before
}

// remember adds to the batch what the next run needs to know about this one: the checksums, the baselines and the
// history. staged is the folder with the new run.json. The checksums are stored apart from run.json, since the user may
// change or move that file too.
func (p *publisher) remember(staged string, run *result.Run) (err error) {
	sums, others := maps.Clone(run.Sums), p.batch.Moves
	if sums[export.RunFile], err = checked.Sum(filepath.Join(staged, export.RunFile)); err != nil {
		return err
	}
	p.batch.Moves = nil // so that run.json is still moved last
	_, err = p.write(private, func(dir string) ([]string, error) {
		names := []string{path.Base(folder.SumsFile), path.Base(ownBaselines), export.HistoryFile}
		return names, cmp.Or(
			checked.WriteJSON(filepath.Join(dir, names[0]), sums),
			checked.WriteJSON(filepath.Join(dir, names[1]), run.Baselines()),
			folder.Copy(staged, dir, names[2:]))
	})
	p.batch.Moves = append(p.batch.Moves, others...)
	return err
}
