package base

import (
	"path/filepath"
	"strings"
	"time"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
)

// farApart is the difference between the dates of a source's files above which it gets a warning.
const farApart = 7 * 24 * time.Hour

// describeFiles notes the names, dates and faults of a source's files. It leaves out their folders, on which
// a stored graph must not depend.
func describeFiles(info *osmgraph.Info, data *extract.Data) {
	var names []string
	var oldest, newest osmgraph.SourceFile
	for _, f := range data.Files {
		file := osmgraph.SourceFile{Name: filepath.Base(f.Path), Date: f.Timestamp}
		if names = append(names, file.Name); len(data.Files) > 1 {
			info.Files = append(info.Files, file)
		}
		if file.Date.Equal(data.Timestamp) {
			oldest = file
		}
		if file.Date.After(newest.Date) {
			newest = file
		}
		for _, warning := range data.Warnings {
			if text, own := strings.CutPrefix(warning, f.Path+": "); own {
				info.Warn(words.Warning{Code: "extract_may_be_cut", Text: file.Name + ": " + text})
			}
		}
		if f.SharesNewIDs {
			info.Warn(words.Warnf("shared_negative_ids", "%s shares negative ids with another file of the source, and objects with one id were taken to be the same", file.Name).
				With("if they are different objects, give one file other ids with `osmium renumber`"))
		}
	}
	info.Source, info.Date = extract.Name(names), data.Timestamp
	if newest.Date.Sub(oldest.Date) > farApart {
		info.Warn(words.Warnf("source_dates_differ", "the data of %s is from %s, and that of %s from %s",
			oldest.Name, oldest.Date.Format(time.DateOnly), newest.Name, newest.Date.Format(time.DateOnly)).
			With("what was deleted in between still counts, and roads may not meet at the border; use extracts of one date"))
	}
}
