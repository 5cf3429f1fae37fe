package answer

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/parallel"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/report"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/summary"
)

// RunFile describes a whole run.
const RunFile = "run.json"

// WriteOverview writes the files that span all regions, and returns their names, the RunFile last.
// folders[i] holds the result of whole.Regions[i], if that has an answer.
func WriteOverview(dir string, whole *result.Run, folders []string) ([]string, error) {
	var answers []*result.Answer
	whole = new(*whole)
	whole.Regions = slices.Clone(whole.Regions)
	for i, r := range whole.Regions {
		if r.Answer == nil {
			continue
		}
		if r.Stale {
			whole.Regions[i].Answer = r.MarkedStale()
		}
		answers = append(answers, whole.Regions[i].Answer)
	}
	drawing := func(i int, name string) ([]byte, error) { return os.ReadFile(filepath.Join(folders[i], name)) }
	var names []string
	file := func(name string, write func(io.Writer) error) func() error {
		names = append(names, name)
		return func() error { return checked.Create(filepath.Join(dir, name), write) }
	}
	err := parallel.Together(
		file("report.html", func(w io.Writer) error { return report.Write(w, whole, drawing) }),
		file("centers.geojson", func(w io.Writer) error { return export.Centers(w, answers...) }),
		file("summary.md", func(w io.Writer) error { return summary.Write(w, whole) }),
		func() error { return checked.WriteJSON(filepath.Join(dir, RunFile), whole) },
	)
	return append(names, RunFile), err
}
