package result

import (
	"maps"
	"slices"

	"outskirts/pipeline/internal/job"
)

// A Provenance says what a graph was made from. With the settings in an Answer, it says the same of a
// result. It names files without their folders, and holds nothing of a URL but the file's name.
type Provenance struct {
	// Version is that of the program.
	Version string   `json:"version"`
	Keys    job.Keys `json:"keys"`
	// Source is the name of the extract or the DIMACS graph, and SourceSum its SHA-256 sum.
	Source    string `json:"source"`
	SourceSum string `json:"source_sha256"`
	// Files maps the name of each other file to its sum. Files of one name have their sums joined.
	Files map[string]string `json:"files,omitempty"`
}

// The kinds of cause.
const (
	KeyCause     = "key"
	FileCause    = "file"
	SourceCause  = "source"
	VersionCause = "version"
)

// A Cause is an input that differs between two runs.
type Cause struct {
	Kind string `json:"kind"`
	// Name is that of the key, the file, the source or the program.
	Name string `json:"name"`
	// Before and Now are a key's values, a file's sums, or the versions. Each is "" if that run lacks the
	// key or the file.
	Before string `json:"before"`
	Now    string `json:"now"`
}

// causesSince lists the keys, the files and the source that differ from an earlier provenance.
func (p *Provenance) causesSince(before *Provenance) []Cause {
	causes := keyCauses(before.Keys, p.Keys)
	names := slices.AppendSeq(slices.Collect(maps.Keys(before.Files)), maps.Keys(p.Files))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if before.Files[name] != p.Files[name] {
			causes = append(causes, Cause{FileCause, name, before.Files[name], p.Files[name]})
		}
	}
	if before.SourceSum != p.SourceSum {
		causes = append(causes, Cause{SourceCause, p.Source, before.SourceSum, p.SourceSum})
	}
	return causes
}

func keyCauses(before, now job.Keys) (causes []Cause) {
	for _, key := range now.Differing(before) {
		causes = append(causes, Cause{KeyCause, key, before[key], now[key]})
	}
	return causes
}
