package answer

import (
	"io"
	"maps"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/report"
)

// MarkStale marks the result in the folder from as out of date. It leaves that folder as it is, and
// writes the files that change into the existing folder to. It returns their names, the ResultFile last.
func MarkStale(from, to string) (names []string, err error) {
	s, err := ReadResult(from)
	if err != nil {
		return nil, err
	}
	s.Stale, s.Answer = true, s.Answer.MarkedStale()
	files := map[string]func(io.Writer) error{"centers.geojson": func(w io.Writer) error { return export.Centers(w, s.Answer) }}
	// A map that cannot be read is no reason to leave the centers unmarked.
	if picture, err := report.StalePicture(s.Answer, func(name string) ([]byte, error) { return s.Sums.Read(from, name) }); err == nil {
		files[report.PictureFile] = func(w io.Writer) error {
			_, err := w.Write(picture)
			return err
		}
	}
	sums, err := checked.CreateAll(to, files)
	if err != nil {
		return nil, err
	}
	maps.Copy(s.Sums, sums)
	return append(slices.Sorted(maps.Keys(sums)), ResultFile), checked.WriteJSON(filepath.Join(to, ResultFile), s)
}
