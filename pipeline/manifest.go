package pipeline

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
)

const (
	// manifestFile lists what an output folder holds, and what each part was made from.
	manifestFile    = "outskirts.json"
	manifestVersion = 1
)

type manifest struct {
	FormatVersion int `json:"format_version"`
	// Settings are those of the job, for solving the folder without it.
	Settings job.Settings  `json:"settings"`
	Entries  []entryRecord `json:"entries"`
	Regions  []record      `json:"regions"`
}

// An entryRecord remembers the regions that an item of the job gave.
type entryRecord struct {
	// ID stays the same while the item does, and Key while its inputs and rules do too.
	ID    string   `json:"id"`
	Key   string   `json:"key"`
	Names []string `json:"names"`
}

// A record describes one region's subfolder.
type record struct {
	Name   string `json:"name"`
	Folder string `json:"folder"`
	Graph  stamp  `json:"graph,omitzero"`
	Result stamp  `json:"result,omitzero"`
	// Files are those that the program wrote there, and so may delete.
	Files       []string `json:"files"`
	IngestError string   `json:"ingest_error,omitempty"`
	SolveError  string   `json:"solve_error,omitempty"`
	// Retired marks a region that the job no longer has. Its files go with the next run that has no failure.
	Retired bool `json:"retired,omitempty"`
}

// A stamp holds the key of what a stage was given, and the checksum of the file that lists what it made.
type stamp struct {
	Key string `json:"key"`
	Sum string `json:"sha256"`
}

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestFile)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var version struct {
		N int `json:"format_version"`
	}
	if json.Unmarshal(content, &version) == nil && version.N > manifestVersion {
		return nil, fmt.Errorf("%s: %w: version %d, and this program reads up to version %d; upgrade Outskirts, or use another folder",
			path, osmgraph.ErrNewerFormat, version.N, manifestVersion)
	}
	m := new(manifest)
	if json.Unmarshal(content, m) != nil || m.FormatVersion < 1 || slices.ContainsFunc(m.Regions, record.strays) {
		return nil, fmt.Errorf("%s: the file is damaged", path)
	}
	return m, nil
}

// strays reports whether a record names anything but files of one subfolder.
func (r record) strays() bool {
	plain := func(name string) bool { return filepath.IsLocal(name) && name == filepath.Base(name) && name[0] != '.' }
	return !plain(r.Folder) || slices.ContainsFunc(r.Files, func(name string) bool { return !plain(name) })
}

func (m *manifest) entry(id string) entryRecord {
	if i := slices.IndexFunc(m.Entries, func(e entryRecord) bool { return e.ID == id }); i >= 0 {
		return m.Entries[i]
	}
	return entryRecord{ID: id}
}

// regionNames turns each word that is a region's folder, and no region's name, into that region's name.
func (m *manifest) regionNames(words []string) []string {
	names := slices.Clone(words)
	for i, word := range words {
		if slices.ContainsFunc(m.Regions, func(r record) bool { return r.Name == word }) {
			continue
		}
		if k := slices.IndexFunc(m.Regions, func(r record) bool { return r.Folder == word }); k >= 0 {
			names[i] = m.Regions[k].Name
		}
	}
	return names
}
