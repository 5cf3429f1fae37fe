package plan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/checked"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/key"
	"outskirts/pipeline/internal/source"
	"outskirts/pipeline/internal/store"
	"outskirts/pipeline/internal/task"
)

// A conversion describes one of the job's files, which GDAL may have to convert to a format that Outskirts
// reads.
type conversion struct {
	file *job.UserFile
	// cells is nil unless the file is a raster. Only the part around the roads is read, with a margin in
	// metres.
	cells  *gdal.Cells
	margin float64
}

// These margins say how many metres of a raster are read around the roads. For exclusions, the margin is
// added to the setback and the plot.
const exclusionMargin, demandMargin = 100, 2000

// eachFile returns copies of the job's rules and the entry's region, after visit has seen each of their files.
func (p *Planner) eachFile(e *entry, visit func(conversion)) (job.Rules, job.Region) {
	rules := job.WithPaths(p.Job.Rules, Absolute)
	var rasters []conversion
	if h := rules.Haul; h != nil && (h.From.Raster != "" || gdal.IsRaster(h.From.File)) {
		h.From.Raster, h.From.File, h.From.Amount = h.From.Path(), "", gdal.Amount
		rasters = append(rasters, conversion{cells: &gdal.Cells{}, margin: demandMargin})
	}
	asFeatures := func(f *job.UserFile) { visit(conversion{file: f}) }
	rules = job.WithFiles(rules, asFeatures)
	if rasters != nil {
		from := &rules.Haul.From
		from.File, rasters[0].file = from.Raster, &from.UserFile
	}
	for i := range rules.Exclude {
		if r := &rules.Exclude[i]; r.Raster != "" {
			margin := r.Setback + exclusionMargin + 2*math.Sqrt(rules.PlotArea/math.Pi)
			r.File, rasters = r.Raster, append(rasters, conversion{&r.UserFile, (*gdal.Cells)(&r.Thresholds), margin})
		}
	}
	for _, c := range rasters {
		visit(c)
	}
	return rules, job.WithFiles(job.WithPaths(e.spec, Absolute), asFeatures)
}

// copyKey returns the key of a file's converted copy. It changes with anything that the copy's content
// depends on.
func (p *Planner) copyKey(e *entry, c conversion) string {
	f := *c.file
	if f.File = filepath.Base(f.File); !gdal.MayFilter(f.File) {
		f.Where = nil // so that several rules share the copy
	}
	parts := []string{p.Version, key.Of(f)}
	for _, part := range gdal.Parts(c.file.File) {
		parts = append(parts, filepath.Base(part), e.inputs[part])
	}
	if c.cells != nil {
		parts = append(parts, key.Of(c.cells), key.Of(c.margin), p.extentKey(e))
	}
	return key.Of(parts)
}

func (p *Planner) extentKey(e *entry) string {
	return "extent-" + key.Of([]string{p.Version, e.inputs[Absolute(e.path)], key.Of(p.Job.Roads.Highway)})
}

// A copier makes or finds the copies for one run.
type copier struct {
	*Planner
	converter gdal.Converter
	// done holds the outcome for each key, since entries share files.
	done map[string]copied
}

type copied struct {
	copy *gdal.Copy // nil if package input reads the file itself
	err  error
}

// convert runs GDAL on the files of each entry that must be ingested. It gives the entry rules and a
// region that refer to the converted copies, or records its failure, so tasks never need GDAL. It also
// notes which copies the other entries would use.
func (p *Planner) convert(ctx context.Context, entries []*entry) error {
	c := copier{Planner: p, done: map[string]copied{}}
	for _, e := range entries {
		var err error
		var rasters []string
		due := e.needsReading() && source.Detect(e.path) != source.DIMACS
		e.rules, e.region = p.eachFile(e, func(file conversion) {
			name := p.copyKey(e, file)
			if p.copies = append(p.copies, name, p.extentKey(e)); !due || err != nil {
				return
			}
			outcome, known := c.done[name]
			if !known {
				outcome.copy, outcome.err = c.copyOf(ctx, e, file, filepath.Join(p.Out.Converted(), name))
				c.done[name] = outcome
			}
			if file.file.Copy, err = outcome.copy, outcome.err; outcome.copy != nil {
				e.inputs[outcome.copy.Path] = outcome.copy.Sum
			}
			if file.cells != nil {
				rasters = append(rasters, gdal.Parts(file.file.File)...)
			}
		})
		for _, path := range rasters {
			delete(e.inputs, path) // the task reads only the copy, so a raster's size says nothing of its memory
		}
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case store.IsFull(err):
			return fmt.Errorf("%w: %w", task.ErrNoRoom, err)
		case err != nil:
			e.failure = err.Error()
		}
	}
	return nil
}

// copyOf returns the converted copy in dir, and makes it first if it is missing or damaged. It returns nil
// for a file that needs no conversion.
func (c *copier) copyOf(ctx context.Context, e *entry, what conversion, dir string) (*gdal.Copy, error) {
	if found, err := gdal.Open(dir); err == nil && !c.Force {
		return found, nil
	}
	file := what.file.Input()
	convert := func(temp string) error {
		return c.converter.Raster(ctx, file, *what.cells, func() ([]orb.Bound, error) {
			boxes, err := c.extent(ctx, e)
			return gdal.Widen(boxes, what.margin), err
		}, temp)
	}
	if what.cells == nil {
		if gdal.IsRaster(file.Path) {
			return nil, fmt.Errorf("%s: this is a raster, which serves only as haul.from or as an exclusion, "+
				"as in exclude: {steep: {raster: PATH, slope_above: 15}}", file.Path)
		}
		cause, needed := errors.AsType[*input.GDALError](input.Probe(ctx, file))
		if !needed {
			return nil, nil
		}
		convert = func(temp string) error { return c.converter.Vector(ctx, file, cause, temp) }
	}
	step := c.Env.Start("convert " + filepath.Base(file.Path))
	defer step(1)
	if err := os.RemoveAll(dir); err != nil {
		return nil, err
	}
	err := c.Out.Keep(dir, func(temp string) error {
		if err := convert(temp); err != nil {
			return err
		}
		return e.checkUnchanged(gdal.Parts(file.Path))
	})
	if err != nil {
		return nil, err
	}
	return gdal.Open(dir)
}

// checkUnchanged fails if a file has changed since its checksum was taken. Otherwise a copy of the new
// content would be stored under the key of the old.
func (e *entry) checkUnchanged(paths []string) error {
	for _, path := range paths {
		if err := source.CheckUnchanged(path, e.inputs[path]); err != nil {
			return err
		}
	}
	return nil
}

// extent returns the boxes around the roads of an entry's source.
func (c *copier) extent(ctx context.Context, e *entry) ([]orb.Bound, error) {
	const name = "boxes.json"
	dir := filepath.Join(c.Out.Converted(), c.extentKey(e))
	if boxes, err := checked.ReadJSON[[]orb.Bound](filepath.Join(dir, name)); err == nil {
		return boxes, nil
	}
	boxes, err := osmgraph.Extent(ctx, e.path, c.Job.Roads.Highway)
	if err == nil {
		err = errors.Join(e.checkUnchanged([]string{Absolute(e.path)}), os.RemoveAll(dir))
	}
	if err != nil {
		return nil, err
	}
	return boxes, c.Out.Keep(dir, func(temp string) error { return checked.WriteJSON(filepath.Join(temp, name), boxes) })
}

// PruneCopies drops the converted files that the job no longer uses.
func (p *Planner) PruneCopies() {
	if len(p.Job.Regions) == 0 {
		return
	}
	entries, _ := os.ReadDir(p.Out.Converted()) // most jobs have no such folder
	for _, entry := range entries {
		if slices.Contains(p.copies, entry.Name()) {
			continue
		}
		if err := os.RemoveAll(filepath.Join(p.Out.Converted(), entry.Name())); err != nil {
			p.Env.Note("an old converted file stays: " + err.Error())
		}
	}
}
