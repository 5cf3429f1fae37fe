package run

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// The files manifest*.go keep the list of what Outskirts has written in an output folder.

// manifestFile is the manifest's name in the folder.
const manifestFile = "outskirts.json"

// A Manifest lists what an output folder holds, and what each part was made from.
type Manifest struct {
	FormatVersion int `json:"format_version"`
	// Settings are the job's settings. They are kept so that the folder can be solved without the job.
	Settings job.Settings `json:"settings"`
	// Alerts is a copy of Settings.Alerts, which the JSON form of Settings leaves out.
	Alerts job.Alerts `json:"alerts"`
	// Files are those that the program wrote at the top of the folder, this one included.
	Files   []string        `json:"files"`
	Entries []manifestEntry `json:"entries"`
	Regions []Record        `json:"regions"`
	// Provenances says what the regions' graphs and results were made from. Its keys are the values of
	// Stamp.Provenance.
	Provenances map[string]*result.Provenance `json:"provenances,omitempty"`
	// Scenarios are the job's scenarios, and Outcomes their results in each region.
	Scenarios []scenarioRecord `json:"scenarios,omitempty"`
	Outcomes  []outcome        `json:"scenario_outcomes,omitempty"`
}

// A manifestEntry records which regions came from one entry of the job's regions. An entry with a split gives
// several.
type manifestEntry struct {
	// ID identifies the job entry. Key also changes with its files or rules.
	ID      string   `json:"id"`
	Key     string   `json:"key"`
	Members []Member `json:"members"`
	// Layout is nil if it is not known, or if the job no longer has the entry.
	Layout *result.Layout `json:"layout,omitempty"`
	// Own holds the entry's own settings and scenarios. It is nil unless the entry overrides keys of the job.
	Own *terms `json:"own,omitempty"`
	// Names is how release 0.1 listed the members. upgrade converts it.
	Names []string `json:"names,omitempty"`
}

// A Member is one of the regions that an entry of the job gives.
type Member struct {
	Name string `json:"name"`
	// Origin says where a district's boundary is from, such as "relation 1245078".
	Origin string `json:"origin,omitempty"`
	// Lost says why the source no longer gives this district.
	Lost string `json:"lost,omitempty"`
}

// A Record describes one region's subfolder.
type Record struct {
	Name   string `json:"name"`
	ID     string `json:"region_id,omitempty"`
	Folder string `json:"folder"`
	Graph  Stamp  `json:"graph,omitzero"`
	Result Stamp  `json:"result,omitzero"`
	// Entry is the ID of the region's entry. It is set only if that entry has terms of its own.
	Entry string `json:"entry,omitempty"`
	// Files are those that the program wrote in the subfolder, and so may replace or delete.
	Files       []string `json:"files"`
	IngestError string   `json:"ingest_error,omitempty"`
	SolveError  string   `json:"solve_error,omitempty"`
	// Retired marks a region that the job no longer has. The next run without a failure deletes its files.
	Retired bool `json:"retired,omitempty"`
}

// Failure returns the reason why the region failed, or "" if it did not.
func (r Record) Failure() string { return cmp.Or(r.IngestError, r.SolveError) }

// A Stamp identifies a stored graph or result. Key is the cache key of the inputs that it was made from,
// or "" for a result that is marked stale. Sum is the checksum of its index file, which lists its other
// files.
type Stamp struct {
	Key string `json:"key"`
	Sum string `json:"sha256"`
	// Provenance is a key of Manifest.Provenances, or "" if it is not known.
	Provenance string `json:"provenance,omitempty"`
}

// ReadManifest returns a folder's manifest.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	m := &Manifest{Alerts: job.Default().Alerts}
	err = json.Unmarshal(content, m) // it reads the version even if a newer format has changed the other keys
	if m.FormatVersion > store.Format {
		return nil, fmt.Errorf("%s: %w: version %d, and this program reads up to version %d; upgrade Outskirts, or use another folder",
			path, store.ErrNewerFormat, m.FormatVersion, store.Format)
	}
	if err != nil || m.FormatVersion < 1 || !m.staysInFolder() {
		return nil, fmt.Errorf("%s: the file is damaged", path)
	}
	m.upgrade(dir)
	m.Settings.Alerts = m.Alerts
	return m, nil
}

// upgrade brings a manifest of an earlier format up to date. Release 0.1 knew an entry's members only by
// name, and did not list the files at the top of the folder.
func (m *Manifest) upgrade(dir string) {
	for i := range m.Entries {
		e := &m.Entries[i]
		for _, name := range e.Names {
			e.Members = append(e.Members, Member{Name: name})
		}
		e.Names = nil
	}
	if m.Files == nil {
		solved := slices.ContainsFunc(m.Regions, func(r Record) bool { return r.Result.Sum != "" })
		if m.Files = []string{manifestFile}; solved || hasRunFile(dir) {
			m.Files = append(m.Files, overviewFiles...)
		}
	}
}

// staysInFolder reports whether every file and subfolder is given by a plain name.
func (m *Manifest) staysInFolder() bool {
	names := slices.Clone(m.Files)
	for _, r := range m.Regions {
		names = append(append(names, r.Folder), r.Files...)
	}
	return !slices.ContainsFunc(names, func(name string) bool { return !isPlain(name) })
}

func isPlain(name string) bool {
	return filepath.IsLocal(name) && name == filepath.Base(name) && name[0] != '.'
}

// Paths returns every file that the manifest lists, by its slash-separated path within the folder.
func (m *Manifest) Paths() []string {
	paths := slices.Clone(m.Files)
	for _, r := range m.Regions {
		for _, name := range r.Files {
			paths = append(paths, path.Join(r.Folder, name))
		}
	}
	return paths
}

// entry returns the entry with this ID. If the folder has none, it returns an entry that has only the ID.
func (m *Manifest) entry(id string) manifestEntry {
	if i := slices.IndexFunc(m.Entries, func(e manifestEntry) bool { return e.ID == id }); i >= 0 {
		return m.Entries[i]
	}
	return manifestEntry{ID: id}
}

// RegionNames lets users name a region by its folder. It replaces each word that is a region's folder by
// that region's name, unless the word is also the name of a region.
func (m *Manifest) RegionNames(words []string) []string {
	names := slices.Clone(words)
	for i, word := range words {
		if slices.ContainsFunc(m.Regions, func(r Record) bool { return r.Name == word }) {
			continue
		}
		if k := slices.IndexFunc(m.Regions, func(r Record) bool { return r.Folder == word }); k >= 0 {
			names[i] = m.Regions[k].Name
		}
	}
	return names
}
