package result

import (
	"maps"
	"slices"
	"strings"

	"outskirts/pipeline/internal/job"
)

// A Provenance says what a graph was made from. Together with the settings in an Answer, it says what a result was made
// from. It names files without their folders, and keeps only the file's name from a URL.
type Provenance struct {
	// Version is that of the program.
	Version string   `json:"version"`
	Keys    job.Keys `json:"keys"`
	// Source is the name of the extract or the DIMACS graph, and SourceSum its SHA-256 sum.
	Source    string `json:"source"`
	SourceSum string `json:"source_sha256"`
	// Extracts is empty unless the source has several files. In that case it maps each file name to the sums of the
	// files with that name, Source is the names joined together, and SourceSum is a hash of the sums.
	Extracts map[string][]string `json:"extracts,omitempty"`
	// Files maps the name of each other input file to its sum. If files share a name, their sums are joined.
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
	causes := append(keyCauses(before.Keys, p.Keys), fileCauses(FileCause, before.Files, p.Files)...)
	switch {
	case before.SourceSum == p.SourceSum:
	case len(before.Extracts)+len(p.Extracts) == 0:
		causes = append(causes, Cause{SourceCause, p.Source, before.SourceSum, p.SourceSum})
	default:
		causes = append(causes, fileCauses(SourceCause, before.sourceSums(), p.sourceSums())...)
	}
	return causes
}

// sourceSums maps the names of the source's files to their sums, in the form of Files.
func (p *Provenance) sourceSums() map[string]string {
	if len(p.Extracts) == 0 {
		return map[string]string{p.Source: p.SourceSum}
	}
	sums := map[string]string{}
	for name, all := range p.Extracts {
		sums[name] = strings.Join(all, " ")
	}
	return sums
}

// fileCount returns the number of the source's files.
func (p *Provenance) fileCount() int {
	return max(1, len(slices.Concat(slices.Collect(maps.Values(p.Extracts))...)))
}

func fileCauses(kind string, before, now map[string]string) (causes []Cause) {
	names := slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(now))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if before[name] != now[name] {
			causes = append(causes, Cause{kind, name, before[name], now[name]})
		}
	}
	return causes
}

func keyCauses(before, now job.Keys) (causes []Cause) {
	for _, key := range now.Differing(before) {
		causes = append(causes, Cause{KeyCause, key, before[key], now[key]})
	}
	return causes
}
