package task

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/result"
)

// ResultFile holds a region's answer, and the checksums of its layers.
const ResultFile = "result.json"

// Stored is the content of a ResultFile.
type Stored struct {
	Answer   *result.Answer  `json:"answer"`
	Warnings []words.Warning `json:"warnings"`
	Sums     checked.Sums    `json:"sha256"`
	// Stale says that MarkStale has marked the result as out of date.
	Stale bool `json:"stale,omitempty"`
}

// Files returns the names of the files that hold the result, its ResultFile last.
func (s *Stored) Files() []string { return append(slices.Sorted(maps.Keys(s.Sums)), ResultFile) }

// save writes the region's layers, its map and its result.
func save(dir string, s *result.Solution, warnings []words.Warning) error {
	sums, err := export.WriteRegion(dir, s)
	if err != nil {
		return err
	}
	return checked.WriteJSON(filepath.Join(dir, ResultFile), Stored{Answer: s.Answer, Warnings: warnings, Sums: sums})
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
	return work.All(len(names), func(i int) error { return s.Sums.Verify(dir, names[i]) })
}

// Damaged returns, sorted, the layers in a folder that are gone or do not match their checksums.
func (s *Stored) Damaged(dir string) []string {
	names := slices.Sorted(maps.Keys(s.Sums))
	_ = work.All(len(names), func(i int) error { // the function never fails
		if s.Sums.Verify(dir, names[i]) == nil {
			names[i] = ""
		}
		return nil
	})
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// MarkStale makes a version of a stored result that is marked as out of date. It reads the folder named by
// from, and leaves it unchanged. Only the files that differ are written, into the existing folder named by
// to. It returns their names, with the ResultFile last.
func MarkStale(from, to, regionID string) (names []string, err error) {
	s, err := ReadResult(from)
	if err != nil {
		return nil, err
	}
	s.Answer.RegionID = regionID
	s.Stale, s.Answer = true, s.Answer.MarkedStale()
	sums, err := export.WriteStale(to, s.Answer, func(name string) ([]byte, error) { return s.Sums.Read(from, name) })
	if err != nil {
		return nil, err
	}
	maps.Copy(s.Sums, sums)
	return append(slices.Sorted(maps.Keys(sums)), ResultFile), checked.WriteJSON(filepath.Join(to, ResultFile), s)
}
