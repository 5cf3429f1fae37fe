package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/task"
)

// A Checked is the result of opening one of a job's inputs.
type Checked struct {
	// Key is the first key of the job that names the input. Name is its path, or its URL without any secret.
	Key, Name string
	// Unchecked says what could not be checked. It is "" if the whole input was read.
	Unchecked string
	Errors    []string
	Warnings  []words.Warning
}

// A checker opens each input once for each way in which the job reads it.
type checker struct {
	converter gdal.Converter
	// temp is the folder for the files that GDAL converts.
	temp string
	// seen holds the identities of the pending checks.
	seen    map[string]bool
	pending []pendingCheck
}

type pendingCheck struct {
	Checked
	open func(context.Context) ([]words.Warning, error)
}

// Check opens the inputs of a job, including those of its regions and its scenarios. It contacts no server, and writes
// only to a temporary folder.
func Check(ctx context.Context, j *job.Job, start func(title string) func(float64)) (all []Checked, err error) {
	c := checker{seen: map[string]bool{}}
	if c.temp, err = os.MkdirTemp("", "outskirts-check-"); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(c.temp)) }()
	for i, r := range j.Regions {
		c.addRegion(fmt.Sprintf("regions.%d.", i+1), r, j, j.For(i))
	}
	step := start("check the job's files")
	defer step(1)
	for i, p := range c.pending {
		err := work.Guard(func() (err error) { p.Warnings, err = p.open(ctx); return err })
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			p.Errors = strings.Split(err.Error(), "\n") // a terrain has a line for each faulty file
		}
		all = append(all, p.Checked)
		step(float64(i) / float64(len(c.pending)))
	}
	return all, nil
}

const cellsUnchecked = "its cells, and whether it covers the roads"

// add queues a check, unless one with the same identity is already queued.
func (c *checker) add(identity string, what Checked, open func(context.Context) ([]words.Warning, error)) {
	if !c.seen[identity] {
		c.seen[identity], c.pending = true, append(c.pending, pendingCheck{what, open})
	}
}

func (c *checker) addRegion(prefix string, r job.Region, whole, j *job.Job) {
	dimacs := false
	for _, source := range r.Source {
		dimacs = c.addSource(prefix+"source", source) || dimacs
	}
	for _, a := range []struct {
		key  string
		area *job.Area
	}{{"boundary", r.Boundary}, {"coverage", r.Coverage}} {
		if a.area != nil {
			c.addFile(prefix+a.key, a.area.UserFile, "area", nil, func(ctx context.Context, f input.File) ([]words.Warning, error) {
				return warningsOnly(input.ReadArea(ctx, f))
			})
		}
	}
	if split := r.Split; split != nil {
		c.addFile(prefix+"split", split.UserFile, "districts", []string{split.Name}, func(ctx context.Context, f input.File) ([]words.Warning, error) {
			return warningsOnly(input.ReadDistricts(ctx, f, split.Name))
		})
	}
	if j == whole {
		prefix = ""
	}
	c.addRules(prefix, j.Rules, dimacs)
	for _, s := range j.Scenarios {
		c.addRules("scenarios."+s.Name+"."+prefix, s.Job.Rules, dimacs)
	}
}

func (c *checker) addSource(key, source string) (isDIMACS bool) {
	what := Checked{Key: key, Name: fetch.Shown(source), Unchecked: "its objects, and so the boundaries and tags that the job names"}
	open := func(ctx context.Context) error { return extract.CheckHeader(ctx, source) }
	if fetch.IsURL(source) {
		what.Unchecked, open = "whether the server has it, and its content", func(context.Context) error { return fetch.CheckURL(source) }
	} else if isDIMACS = fetch.DetectFormat(source) == fetch.DIMACS; isDIMACS {
		what.Unchecked, open = "whether it has the sites' nodes", func(context.Context) error { _, err := extract.ReadDIMACS(source); return err }
	}
	c.add("source "+source, what, func(ctx context.Context) ([]words.Warning, error) { return nil, open(ctx) })
	return isDIMACS
}

func (c *checker) addRules(prefix string, rules job.Rules, dimacs bool) {
	_, files := task.Files(rules)
	for _, f := range files {
		switch f.Key = f.Named; {
		case dimacs && strings.HasPrefix(f.Named, "sites."):
			c.addFile(prefix+f.Named, f.UserFile, "nodes", nil, func(_ context.Context, f input.File) ([]words.Warning, error) {
				return warningsOnly(input.NodeSites(f))
			})
		case dimacs:
		case f.Raster != "":
			c.addRaster(prefix+f.Named, f.Raster, f.UserFile, f.Cells)
		default:
			c.addFile(prefix+f.Named, f.UserFile, f.Role, f.Columns, f.Read)
		}
	}
	switch t := rules.Terrain; {
	case t == nil || dimacs:
	case t.File == "":
		c.add("tiles", Checked{Key: prefix + "terrain", Name: "download", Unchecked: "whether the server has the tiles"}, func(context.Context) ([]words.Warning, error) {
			_, err := fetch.TileURL("N00E000")
			return nil, err
		})
	default:
		c.add("terrain "+checked.Key(t), Checked{Key: prefix + "terrain", Name: t.File, Unchecked: cellsUnchecked}, func(ctx context.Context) ([]words.Warning, error) {
			return c.converter.CheckTerrain(ctx, *t, c.temp)
		})
	}
}

type reader func(context.Context, input.File) ([]words.Warning, error)

func warningsOnly[T any](_ T, warnings []words.Warning, err error) ([]words.Warning, error) {
	return warnings, err
}

func (c *checker) addRaster(key, path string, f rule.UserFile, cells gdal.Cells) {
	f.File = path
	identity := checked.Key([]string{"raster", checked.Key(f), cells.HeightUnit, fmt.Sprint(cells.SlopeAbove != nil)})
	c.add(identity, Checked{Key: key, Name: path, Unchecked: cellsUnchecked}, func(ctx context.Context) ([]words.Warning, error) {
		if _, err := os.Stat(path); err != nil {
			return nil, fetch.Unreadable(path, err)
		}
		return c.converter.CheckRaster(ctx, gdal.Input(f), cells, c.temp)
	})
}

// addFile queues the check of a file of features. It does nothing if f names no file. A file is checked once for each
// role and set of columns that the job reads it with.
func (c *checker) addFile(key string, f rule.UserFile, role string, columns []string, read reader) {
	if f.File == "" {
		return
	}
	c.add(checked.Key(append([]string{role, checked.Key(f)}, columns...)), Checked{Key: key, Name: f.File}, func(ctx context.Context) ([]words.Warning, error) {
		if _, err := os.Stat(f.File); err != nil {
			return nil, fetch.Unreadable(f.File, err)
		}
		cause, err := needsGDAL(ctx, gdal.Input(f))
		if cause != nil {
			f.Copy, err = c.convert(ctx, gdal.Input(f), cause)
		}
		if err != nil {
			return nil, err
		}
		warnings, err := read(ctx, gdal.Input(f))
		return slices.Concat(cmp.Or(f.Copy, &rule.Copy{}).Warnings, warnings), err
	})
}

func (c *checker) convert(ctx context.Context, file input.File, cause *input.GDALError) (*rule.Copy, error) {
	dir, err := os.MkdirTemp(c.temp, "")
	if err == nil {
		err = c.converter.Vector(ctx, file, cause, dir)
	}
	if err != nil {
		return nil, err
	}
	return gdal.Open(dir)
}
