package fetch

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"outskirts/internal/checked"
	"outskirts/internal/words"
)

// This file works out the format, name and checksum of the file that a region's roads come from.

// A SourceFormat is a kind of source file.
type SourceFormat int

// All formats but Unknown and DIMACS are OSM extracts.
const (
	Unknown SourceFormat = iota
	PBF
	XML
	CompressedXML
	DIMACS
)

// extensions are in the order in which Stem takes them off.
var extensions = []struct {
	suffix string
	format SourceFormat
}{
	{".osm.gz", CompressedXML}, {".osm.bz2", CompressedXML}, {".osm.xml", XML},
	{".gz", Unknown}, {".bz2", Unknown}, {".pbf", PBF}, {".xml", Unknown}, {".osm", XML}, {".gr", DIMACS},
}

// DetectFormat returns a file's format, going by its first bytes. If those are not an extract's, it goes by the
// file's name. That way a damaged extract is still given to the reader, which can say what is wrong with
// it.
func DetectFormat(path string) SourceFormat {
	head := firstBytes(path)
	text := strings.TrimLeft(strings.ReplaceAll(head, "\x00", ""), "\ufeff\ufffd \t\r\n") // also UTF-16, with its byte order mark
	switch {
	case strings.Contains(head[:min(16, len(head))], "\n\tOSMHeader"):
		return PBF
	case strings.HasPrefix(head, "\x1f\x8b"), strings.HasPrefix(head, "BZh"):
		return CompressedXML
	case strings.HasPrefix(text, "<") && strings.Contains(text, "<osm"):
		return XML
	}
	for _, e := range extensions {
		if strings.HasSuffix(strings.ToLower(path), e.suffix) {
			return e.format
		}
	}
	return Unknown
}

// firstBytes returns the start of a file. It returns "" if the file cannot be read, or is a pipe, on which
// reading would block.
func firstBytes(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // nothing was written
	head := make([]byte, 16<<10)
	n, _ := io.ReadFull(file, head)
	return string(head[:n])
}

// SourceFiles returns the files that make up a local source. A DIMACS graph has its coordinates beside it.
func SourceFiles(path string) []string {
	if DetectFormat(path) != DIMACS {
		return []string{path}
	}
	if stem, upper := strings.CutSuffix(path, ".GR"); upper {
		return []string{path, stem + ".CO"}
	}
	return []string{path, strings.TrimSuffix(path, filepath.Ext(path)) + ".co"}
}

// SourceSize returns the size of a file. It is 0 for one that is not there, since its reader will explain that.
func SourceSize(path string) int64 {
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}

// SourceName returns the file name in a path or a URL.
func SourceName(source string) string {
	if IsURL(source) {
		return name(source)
	}
	return filepath.Base(source)
}

// Stem returns a source's SourceName without its extensions.
func Stem(source string) string {
	name := SourceName(source)
	for _, e := range extensions {
		if cut := len(name) - len(e.suffix); cut > 0 && strings.EqualFold(name[cut:], e.suffix) {
			name = name[:cut]
		}
	}
	return name
}

// Shown returns a path or a URL as a message may show it.
func Shown(source string) string {
	if strings.Contains(source, "://") || IsURL(source) {
		return Redact(source)
	}
	return source
}

// A Hasher computes the checksums of one run's inputs, and later checks that the files still have them. Its zero value
// is ready to use, and it is safe for concurrent use.
type Hasher struct {
	// states maps each sum to the fs.FileInfo that its file had just before it was read.
	states sync.Map
}

// Sum returns the SHA-256 sum of a file, and notes the file's state for [Hasher.CheckUnchanged].
func (h *Hasher) Sum(path string) (string, error) {
	const tick = 2 * time.Second // a file system may give two writes this far apart the same time
	state, err := os.Stat(path)
	settled := err == nil && time.Since(state.ModTime()) > tick
	sum, err := checked.Sum(path)
	if err == nil && settled {
		h.states.Store(sum, state)
	}
	return sum, err
}

// CheckUnchanged returns an error unless each of the paths still has the SHA-256 sum that sums gives it.
// Otherwise something made from the new content would be stored under the key of the old.
func (h *Hasher) CheckUnchanged(sums map[string]string, paths ...string) error {
	for _, path := range paths {
		if h.untouched(path, sums[path]) {
			continue
		}
		if now, err := checked.Sum(path); err != nil || now != sums[path] {
			return cmp.Or(err, errors.New(path+": the file changed while it was read; run again once it is complete"))
		}
	}
	return nil
}

// untouched reports whether h computed this sum, and path is still the same file with the same size and modification
// time as then. Such a file need not be read again.
func (h *Hasher) untouched(path, sum string) bool {
	noted, _ := h.states.Load(sum)
	then, known := noted.(fs.FileInfo)
	now, err := os.Stat(path)
	return known && err == nil && os.SameFile(now, then) && now.Size() == then.Size() && now.ModTime().Equal(then.ModTime())
}

// Unreadable returns the error for a user's file that could not be opened or read.
func Unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New(path + ": no such file; check the path")
	}
	return errors.New(path + ": cannot read it (" + words.WithoutPath(err).Error() + "); check the path and its permissions")
}
