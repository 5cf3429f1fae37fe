package pipeline

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/stage"
)

// loadJob returns the job that the options describe. For a folder of graphs it has no regions.
func loadJob(o Options, solving bool) (*job.Job, error) {
	j, err := readInput(o, solving)
	if err != nil {
		return nil, err
	}
	if o.Jobs < 0 || o.Memory < 0 {
		return nil, usagef("--jobs and --memory cannot be negative")
	}
	if o.Sites != "" {
		if _, err := statInput(o.Sites); err != nil {
			return nil, err
		}
		j.Sites = []job.Rule{{Name: "site", File: o.Sites, Sensitivity: 1}}
	}
	if o.Split != 0 {
		j.Regions = splitAll(j.Regions, o.Split)
	}
	j.Output = cmp.Or(o.Out, j.Output)
	j.Roads.Crossings = cmp.Or(o.Crossings, j.Roads.Crossings)
	if err := override(j, o); err != nil {
		return nil, err
	}
	return j, nil
}

// override applies the flags that bear on solving, and checks the whole job.
func override(j *job.Job, o Options) error {
	j.Algorithm, j.Tables = cmp.Or(o.Algorithm, j.Algorithm), cmp.Or(o.Tables, j.Tables)
	j.Centers, j.Placement = cmp.Or(o.Centers, j.Centers), cmp.Or(o.Placement, j.Placement)
	if err := j.Validate(); err != nil {
		return usagef("%w", err)
	}
	return nil
}

func readInput(o Options, solving bool) (*job.Job, error) {
	j := job.Default()
	if fetch.IsURL(o.Input) {
		j.Regions = []job.Region{{Source: o.Input}}
		return j, nil
	}
	info, err := statInput(o.Input)
	if err != nil {
		return nil, err
	}
	switch name := strings.ToLower(o.Input); {
	case info.IsDir() && !solving:
		return nil, usagef("%s: this is a folder; give ingest a job file, an extract or a DIMACS graph", o.Input)
	case info.IsDir() && (o.Sites != "" || o.Split != 0):
		return nil, usagef("%s: its graphs have their sites and regions already; give --sites and --split with the source instead", o.Input)
	case info.IsDir():
		return j, nil
	case hasSuffix(name, ".yaml", ".yml"):
		if j, err = job.Load(o.Input); err != nil {
			return nil, usagef("%w", err)
		}
		return j, nil
	case stage.IsDIMACS(name):
		if o.Sites == "" {
			return nil, usagef("%s: a DIMACS graph has no sites; give --sites a CSV file with the columns node,sensitivity", o.Input)
		}
		if o.Split != 0 {
			return nil, usagef("%s: a DIMACS graph has no boundaries; leave out --split", o.Input)
		}
		j.Centers = 1
	case !hasSuffix(name, ".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml"):
		return nil, usagef("%s: unknown kind of input; give a job file (.yaml), an extract (.osm.pbf, .osm, .osm.gz, .osm.bz2) or a DIMACS graph (.gr)", o.Input)
	}
	j.Regions = []job.Region{{Source: o.Input}}
	return j, nil
}

func hasSuffix(name string, suffixes ...string) bool {
	return slices.ContainsFunc(suffixes, func(s string) bool { return strings.HasSuffix(name, s) })
}

func statInput(path string) (fs.FileInfo, error) {
	if strings.Contains(path, "://") {
		return nil, usagef("%s: only an extract can be a URL, and only http or https; download the file first", shown(path))
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, usageError{unreadable(path, err)}
	}
	return info, nil
}

// shown returns an input as a message may show it.
func shown(input string) string {
	if strings.Contains(input, "://") {
		return fetch.Redact(input)
	}
	return input
}

// unreadable words the failure to open or read one of the user's files.
func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New(path + ": no such file; check the path")
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return errors.New(path + ": cannot read it (" + err.Error() + "); check the path and its permissions")
}

// splitAll replaces the regions of each source by its districts.
func splitAll(regions []job.Region, level int) []job.Region {
	var split []job.Region
	seen := map[string]bool{}
	for _, r := range regions {
		r = job.Region{Source: r.Source, Coverage: r.Coverage, Split: &job.Split{AdminLevel: level}}
		if key := stage.Key(r); !seen[key] {
			seen[key], split = true, append(split, r)
		}
	}
	return split
}

// sameFolder reports whether two paths lead to one folder.
func sameFolder(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}

// absolute returns a path that does not depend on the working folder; "" stays "".
func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil && path != "" {
		return abs
	}
	return path
}
