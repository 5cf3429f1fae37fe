package answer

import (
	"context"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/parallel"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/report"
	"outskirts/pipeline/internal/result"
)

// ResultFile holds a region's answer, and the checksums of its layers.
const ResultFile = "result.json"

// Stored is the content of a ResultFile.
type Stored struct {
	Answer   *result.Answer `json:"answer"`
	Warnings []string       `json:"warnings"`
	Sums     checked.Sums   `json:"sha256"`
	// Stale says that MarkStale has marked the result as out of date.
	Stale bool `json:"stale,omitempty"`
}

// Files returns the names of the files that hold the result, its ResultFile last.
func (s *Stored) Files() []string { return append(slices.Sorted(maps.Keys(s.Sums)), ResultFile) }

// export writes the region's layers, its map and its result.
func (s *solution) export(ctx context.Context, dir string) error {
	scene := &report.Scene{
		Answer: &s.Answer, Boundary: s.graph.Boundary, Stretches: s.level(s.explainer.Stretches()), Sites: s.graph.Sites(), Places: s.places,
	}
	files := map[string]func(io.Writer) error{
		"centers.geojson": func(w io.Writer) error { return export.Centers(w, &s.Answer) },
		"routes.geojson":  func(w io.Writer) error { return export.Routes(w, &s.Answer, s.places) },
	}
	if s.Settings.RoadsLayer {
		files["roads.geojson"] = func(w io.Writer) error { return export.Roads(w, &s.Answer, scene.Stretches) }
	}
	var layers, drawings checked.Sums
	err := parallel.Do(ctx, func(context.Context) (err error) {
		layers, err = checked.CreateAll(dir, files)
		return err
	}, func(context.Context) (err error) {
		drawings, err = draw(dir, scene)
		return err
	})
	if err != nil {
		return err
	}
	maps.Copy(layers, drawings)
	return checked.WriteJSON(filepath.Join(dir, ResultFile), Stored{Answer: &s.Answer, Warnings: s.warnings, Sums: layers})
}

func draw(dir string, scene *report.Scene) (checked.Sums, error) {
	drawn, err := report.Draw(scene)
	if err != nil {
		return nil, err
	}
	files := map[string]func(io.Writer) error{}
	for name, content := range drawn {
		files[name] = func(w io.Writer) error {
			_, err := w.Write(content)
			return err
		}
	}
	return checked.CreateAll(dir, files)
}

// ReadResult returns the result that a folder holds, without looking at its layers.
func ReadResult(dir string) (*Stored, error) {
	path := filepath.Join(dir, ResultFile)
	s, err := checked.ReadJSON[Stored](path)
	if err == nil && (s.Answer == nil || s.Sums == nil) {
		err = fmt.Errorf("%s: it holds no answer", path)
	}
	return &s, err
}

// Verify checks the layers in a folder against their checksums.
func (s *Stored) Verify(dir string) error {
	names := slices.Sorted(maps.Keys(s.Sums))
	return parallel.All(len(names), func(i int) error { return s.Sums.Verify(dir, names[i]) })
}
