package folder

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestName is in bytes, and leaves room within every file system's limit.
const longestName = 80

// devices are the names that Windows keeps for itself.
var devices = regexp.MustCompile(`^(con|prn|aux|nul|(com|lpt)\pN)$`)

// Subfolders gives each region a subfolder of its own. Equal lists of names give equal subfolders,
// unless something that is not a folder is in the way.
func (f *Folder) Subfolders(names []string) []string {
	taken := map[string]bool{}
	folders := make([]string, len(names))
	for i, name := range names {
		base := slug(name)
		folder := base
		for n := 2; taken[folder] || f.blocked(folder); n++ {
			folder = fmt.Sprintf("%s-%d", base, n)
		}
		taken[folder], folders[i] = true, folder
	}
	return folders
}

func (f *Folder) blocked(name string) bool {
	info, err := os.Lstat(filepath.Join(f.Dir, name))
	return err == nil && !info.IsDir()
}

// slug turns a name into that of a folder. It keeps letters, digits and underscores, in lower case, and puts a hyphen
// for each run of other characters between them. The result has no dot or slash, so it can be neither a path nor the
// name of an output file.
func slug(name string) string {
	words := strings.FieldsFunc(norm.NFC.String(strings.ToLower(name)), func(r rune) bool {
		return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	})
	s := strings.Join(words, "-")
	if len(s) > longestName {
		s = strings.TrimRight(strings.ToValidUTF8(s[:longestName], ""), "-")
	}
	if devices.MatchString(s) {
		s += "-region"
	}
	return cmp.Or(s, "region")
}
