package input

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/pipeline/internal/decode"
)

var shapefileExtensions = []string{".shp", ".shx", ".dbf", ".prj", ".cpg"}

// Parts returns the existing files whose content decides what is read from path: the file itself,
// a database with its write-ahead log, or all parts of a Shapefile, whichever of them path names.
func Parts(path string) []string {
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	if log := decode.Log(path); log != "" {
		return []string{path, log}
	}
	if extension(path) != ".shp" && !isSideFile(path) {
		return []string{path}
	}
	return partsAmong(namesBeside(path), path)
}

// partsAmong returns path, and those of the names that are its log or other parts of the same Shapefile.
func partsAmong(names []string, path string) []string {
	parts := []string{path}
	if log := path + decode.LogEnding; slices.Contains(names, log) {
		parts = append(parts, log)
	}
	if extension(path) != ".shp" && !isSideFile(path) {
		return parts
	}
	for _, wanted := range shapefileExtensions {
		if part := findPart(names, path, wanted); part != "" && wanted != extension(path) {
			parts = append(parts, part)
		}
	}
	return parts
}

// isSideFile reports whether the path names one of the files that go with a Shapefile's .shp, indexes included.
func isSideFile(path string) bool {
	return slices.Contains([]string{".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj"}, extension(path))
}

// baseName returns a file's name without its folders and extension.
func baseName(path string) string { return stem(filepath.Base(path)) }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// namesBeside returns the paths of the files in the folder of path, with the folder spelled as in path.
func namesBeside(path string) []string {
	folder, _ := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Dir(path)) // A folder that cannot be listed has no further parts.
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = folder + entry.Name()
	}
	return names
}

// findPart returns the name that is path with another extension, in any letter case, or "" if there is none.
func findPart(names []string, path, wanted string) string {
	found := ""
	for _, name := range names {
		switch {
		case extension(name) != wanted:
		case stem(name) == stem(path):
			return name
		case found == "" && strings.EqualFold(stem(name), stem(path)):
			found = name
		}
	}
	return found
}
