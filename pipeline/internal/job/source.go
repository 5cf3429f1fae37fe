package job

import (
	"encoding/json"
	"os"
	"slices"
	"strings"

	"outskirts/pipeline/internal/fetch"
)

// maxFiles is the most extracts that one source may have.
const maxFiles = 64

// A Source lists the paths or http(s) URLs of the files that are read as one map. If there are several, all must be
// extracts.
type Source []string

func (s *Source) read(f field) {
	if f.value.kind == list {
		*s = each(f, func(f field) string { return f.textAs("source") })
	} else if f.expect(scalar, "a path or a URL, or a list of them") {
		*s = Source{f.textAs("source")}
	}
}

// MarshalJSON writes a single file as a string, and not as a list. Output folders identify a region by a hash of that
// form.
func (s Source) MarshalJSON() ([]byte, error) {
	if len(s) == 1 {
		return json.Marshal(s[0])
	}
	return json.Marshal([]string(s))
}

// UnmarshalJSON reads what [Source.MarshalJSON] writes.
func (s *Source) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		*s = Source{""}
		return json.Unmarshal(text, &(*s)[0])
	}
	return json.Unmarshal(text, (*[]string)(s))
}

// With returns a copy in which each path or URL is replaced by the result of calling change on it.
func (s Source) With(change func(given string) string) (changed Source) {
	for _, given := range s {
		changed = append(changed, change(given))
	}
	return changed
}

// Name returns the names of the files, without their folders or any other part of a URL.
func (s Source) Name() string { return s.With(fetch.SourceName).joined() }

// String returns the source as a message may show it.
func (s Source) String() string { return s.With(fetch.Shown).joined() }

func (s Source) joined() string { return strings.Join(slices.Sorted(slices.Values(s)), " + ") }

// Stem returns the default name of a region. Only the first file counts, so that a region keeps its name
// when a neighbour is added.
func (s Source) Stem() string { return fetch.Stem(s[0]) }

// IsDIMACS reports whether the source is a local DIMACS graph, or lists one.
func (s Source) IsDIMACS() bool {
	return slices.ContainsFunc(s, func(given string) bool { return !fetch.IsURL(given) && fetch.DetectFormat(given) == fetch.DIMACS })
}

// LocalFiles returns the paths among the source's files, with the coordinates of a DIMACS graph.
func (s Source) LocalFiles() (paths []string) {
	for _, given := range s {
		if !fetch.IsURL(given) {
			paths = append(paths, fetch.SourceFiles(given)...)
		}
	}
	return paths
}

// validate checks a region's source. region is the region's key in messages, such as regions[1].
func (s Source) validate(region string) error {
	key := child(region, "source")
	switch {
	case len(s) == 0:
		return faultf(region, "has no source; give the path or URL of an extract")
	case len(s) > maxFiles:
		return faultf(key, "lists %d files, and the limit is %d; take larger extracts, or join some with `osmium merge`", len(s), maxFiles)
	case len(s) == 1:
		return nil
	}
	for i, given := range s {
		if s[i : i+1].IsDIMACS() {
			return faultf(key, "lists the DIMACS graph %s, which cannot be joined to another file; give it a region of its own", given)
		}
		if slices.ContainsFunc(s[:i], func(earlier string) bool { return isSameFile(earlier, given) }) {
			return faultf(key, "lists the file %s twice; remove one, or name the file that you meant", fetch.Shown(given))
		}
	}
	return nil
}

func isSameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return a == b || errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
