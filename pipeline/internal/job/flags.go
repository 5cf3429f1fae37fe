package job

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/source"
)

// ErrUsage marks an error as a wrong call or a wrong job file.
var ErrUsage = errors.New("wrong call")

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// Usagef returns an error that is an ErrUsage.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Flags are the parts of a command line that describe the job. Those that are not zero override its keys.
type Flags struct {
	// Input is a job file, a source, or a folder of stored graphs.
	Input                                               string
	Out, Algorithm, Tables, Placement, Crossings, Sites string
	Centers, Split                                      int
}

// Job returns the job that the flags describe. For a folder of stored graphs it has no regions.
// Every error is an ErrUsage.
func (f Flags) Job() (*Job, error) {
	j, err := f.readInput()
	if err != nil {
		return nil, usageError{err}
	}
	if f.Sites != "" {
		if _, err := stat(f.Sites); err != nil {
			return nil, usageError{err}
		}
		j.Sites = []Rule{{Name: "site", File: f.Sites, Sensitivity: 1}}
	}
	if f.Split != 0 {
		j.Regions = splitAll(j.Regions, f.Split)
	}
	j.Output = cmp.Or(f.Out, j.Output)
	j.Roads.Crossings = cmp.Or(f.Crossings, j.Roads.Crossings)
	if j.Settings, err = f.Override(j.Settings); err != nil {
		return nil, err
	}
	if err := j.Validate(); err != nil {
		return nil, usageError{err}
	}
	return j, nil
}

// Override returns the settings with the flags applied, and checks them.
func (f Flags) Override(s Settings) (Settings, error) {
	s.Algorithm, s.Tables = cmp.Or(f.Algorithm, s.Algorithm), cmp.Or(f.Tables, s.Tables)
	s.Centers, s.Placement = cmp.Or(f.Centers, s.Centers), cmp.Or(f.Placement, s.Placement)
	if err := s.validate(); err != nil {
		return s, usageError{err}
	}
	return s, nil
}

func (f Flags) readInput() (*Job, error) {
	j := Default()
	j.Regions = []Region{{Source: f.Input}}
	if fetch.IsURL(f.Input) {
		return j, nil
	}
	info, err := stat(f.Input)
	if err != nil {
		return nil, err
	}
	switch format, extension := source.Detect(f.Input), strings.ToLower(filepath.Ext(f.Input)); {
	case info.IsDir() && (f.Sites != "" || f.Split != 0):
		return nil, fmt.Errorf("%s: its graphs have their sites and regions already; give --sites and --split with the source instead", f.Input)
	case info.IsDir():
		j.Regions = nil
	case format == source.DIMACS:
		if f.Sites == "" {
			return nil, fmt.Errorf("%s: a DIMACS graph has no sites; give --sites a CSV file with the columns node,sensitivity", f.Input)
		}
		if f.Split != 0 {
			return nil, fmt.Errorf("%s: a DIMACS graph has no boundaries; leave out --split", f.Input)
		}
		j.Centers = 1
	case format != source.Unknown:
	case extension == ".yaml" || extension == ".yml":
		return Load(f.Input)
	default:
		return nil, fmt.Errorf("%s: unknown kind of input; give a job file (.yaml), an extract (.osm.pbf, .osm, .osm.gz, .osm.bz2) or a DIMACS graph (.gr)", f.Input)
	}
	return j, nil
}

func stat(path string) (fs.FileInfo, error) {
	if strings.Contains(path, "://") {
		return nil, fmt.Errorf("%s: only an extract can be a URL, and only http or https; download the file first", source.Shown(path))
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, source.Unreadable(path, err)
	}
	return info, nil
}

// splitAll replaces the regions of each source by its districts.
func splitAll(regions []Region, level int) []Region {
	var split []Region
	for _, r := range regions {
		r = Region{Source: r.Source, Coverage: r.Coverage, Split: &Split{AdminLevel: level}}
		if !slices.ContainsFunc(split, func(other Region) bool { return reflect.DeepEqual(r, other) }) {
			split = append(split, r)
		}
	}
	return split
}
