package run

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/checked"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/task"
)

// A conversion describes one of the job's files, which GDAL may have to convert to a format that Outskirts
// reads.
type conversion struct {
	file *rule.UserFile
	// cells is nil unless the file is a raster. Only the part of a raster that lies around the roads is read, and
	// margin says how many metres beyond them.
	cells  *gdal.Cells
	margin float64
}

// These margins say how many metres of a raster are read around the roads. For exclusions, the margin is
// added to the setback and the plot.
const exclusionMargin, demandMargin = 100, 2000

// eachFile copies the entry's rules and region, with absolute paths, and returns the copies. It first calls visit for
// each file that they name, and visit may change that file's keys in the copy.
func (e *entry) eachFile(visit func(conversion)) (job.Rules, job.Region) {
	rules := job.WithPaths(e.job.Rules, Absolute)
	if h := rules.Haul; h != nil && gdal.IsRaster(h.From.File) {
		h.From.Raster, h.From.File = h.From.File, ""
	}
	if who := rules.People; who != nil && gdal.IsRaster(who.From.File) {
		who.From.Raster, who.From.File = who.From.File, ""
	}
	// The flags --sites, --assess and --existing take only a path, and no keys such as encoding. So each file gets the
	// name that --set knows it by, which a message can then suggest.
	for i := range rules.Sites {
		if r := &rules.Sites[i]; r.Name == "site" {
			r.Key = "sites.site"
		}
	}
	for i := range rules.Assess {
		rules.Assess[i].Key = fmt.Sprint("assess.", i+1)
	}
	if rules.Facilities != nil {
		rules.Facilities.Existing.Key = "facilities.existing"
	}
	asFeatures := func(f *rule.UserFile) { visit(conversion{file: f}) }
	rules = job.WithFiles(rules, asFeatures)
	if h := rules.Haul; h != nil && h.From.Raster != "" {
		h.From.File, h.From.Amount = h.From.Raster, gdal.Amount
		visit(conversion{&h.From.UserFile, &gdal.Cells{}, demandMargin})
	}
	if who := rules.People; who != nil && who.From.Raster != "" {
		who.From.File, who.From.Amount = who.From.Raster, gdal.Amount
		visit(conversion{&who.From.UserFile, &gdal.Cells{Areas: true}, slices.Max(who.Within) + demandMargin})
	}
	for i := range rules.Exclude {
		if r := &rules.Exclude[i]; r.Raster != "" {
			r.File = r.Raster
			margin := r.Setback + exclusionMargin + 2*math.Sqrt(rules.PlotArea/math.Pi)
			visit(conversion{&r.UserFile, &gdal.Cells{Above: r.Above, Below: r.Below, SlopeAbove: r.SlopeAbove, HeightUnit: r.HeightUnit}, margin})
		}
	}
	return rules, job.WithFiles(job.WithPaths(e.spec, Absolute), asFeatures)
}

// copyKey returns the key of a file's converted copy. It changes with anything that the copy's content
// depends on.
func (p *Planner) copyKey(e *entry, c conversion) string {
	f := *c.file
	f.Key = ""
	if f.File = filepath.Base(f.File); !gdal.MayFilter(f.File) {
		f.Where = nil // so that several rules share the copy
	}
	parts := []string{p.Version, checked.Key(f)}
	for _, part := range gdal.Parts(c.file.File) {
		parts = append(parts, filepath.Base(part), e.inputs[part])
	}
	if c.cells != nil {
		parts = append(parts, checked.Key(c.cells), checked.Key(c.margin), p.extentKey(e))
	}
	return checked.Key(parts)
}

func (p *Planner) extentKey(e *entry) string {
	return "extent-" + checked.Key([]string{p.Version, e.sourceSum(), checked.Key(e.job.Roads.Highway)})
}

// copied is the outcome of copyOf.
type copied struct {
	copy *rule.Copy // nil if package input reads the file itself
	err  error
}

// convert runs GDAL on the files of each entry that must be ingested. It gives the entry rules and a
// region that refer to the converted copies, or records its failure, so tasks never need GDAL. It also
// notes which copies the other entries would use.
func (p *Planner) convert(ctx context.Context, entries []*entry) error {
	done := map[string]copied{} // by key, since entries share files
	for _, e := range entries {
		var err error
		var rasters []string
		due := e.needsReading() && !e.local.IsDIMACS()
		e.rules, e.region = e.eachFile(func(file conversion) {
			name := p.copyKey(e, file)
			if p.copies = append(p.copies, name, p.extentKey(e)); !due || err != nil {
				return
			}
			outcome, known := done[name]
			if !known {
				outcome.copy, outcome.err = p.copyOf(ctx, e, file, filepath.Join(p.Out.Converted(), name))
				done[name] = outcome
			}
			if file.file.Copy, err = outcome.copy, outcome.err; outcome.copy != nil {
				maps.Copy(e.inputs, outcome.copy.Sums)
			}
			if file.cells != nil {
				rasters = append(rasters, gdal.Parts(file.file.File)...)
			}
		})
		if due && err == nil && e.heights != nil {
			err = p.convertHeights(ctx, e)
		}
		for _, path := range rasters {
			delete(e.inputs, path) // the task reads only the copy, so a raster's size says nothing of its memory
		}
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case folder.IsFull(err):
			return fmt.Errorf("%w: %w", task.ErrNoRoom, err)
		case err != nil:
			e.failure = err.Error()
		}
	}
	return nil
}

// copyOf returns the converted copy in dir, and makes it first if it is missing or damaged. It returns nil
// for a file that needs no conversion.
func (p *Planner) copyOf(ctx context.Context, e *entry, what conversion, dir string) (*rule.Copy, error) {
	if found, err := gdal.Open(dir); err == nil && !p.Force {
		return found, nil
	}
	file := gdal.Input(*what.file)
	convert := func(temp string) error {
		return p.converter.Raster(ctx, file, *what.cells, func() ([]orb.Bound, error) {
			boxes, err := p.boxes(ctx, e, p.extentKey(e), scenario.Extent)
			return gdal.Widen(boxes, what.margin), err
		}, temp)
	}
	if what.cells == nil {
		cause, err := needsGDAL(ctx, file)
		if cause == nil {
			return nil, err
		}
		convert = func(temp string) error { return p.converter.Vector(ctx, file, cause, temp) }
	}
	return p.makeCopy(dir, filepath.Base(file.Path), func(temp string) error {
		if err := convert(temp); err != nil {
			return err
		}
		return p.Env.Hasher.CheckUnchanged(e.inputs, gdal.Parts(file.Path)...)
	})
}

// needsGDAL returns why a file of features must be converted, or nil if package input reads it.
func needsGDAL(ctx context.Context, file input.File) (*input.GDALError, error) {
	if gdal.IsRaster(file.Path) {
		return nil, fmt.Errorf("%s: this is a raster, which serves only as haul.from, as people.from or as an exclusion, "+
			"as in exclude: {steep: {raster: PATH, slope_above: 15}}", file.Path)
	}
	cause, _ := errors.AsType[*input.GDALError](input.Probe(ctx, file))
	return cause, nil
}

// makeCopy replaces dir by what convert writes into a temporary folder.
func (p *Planner) makeCopy(dir, name string, convert func(temp string) error) (*rule.Copy, error) {
	step := p.Env.Start("convert " + name)
	defer step(1)
	if err := os.RemoveAll(dir); err != nil {
		return nil, err
	}
	if err := p.Out.Keep(dir, convert); err != nil {
		return nil, err
	}
	return gdal.Open(dir)
}

// boxes calls find to get boxes around the roads of an entry's source. It caches them under the key, among the
// converted files.
func (p *Planner) boxes(ctx context.Context, e *entry, key string, find func(context.Context, []string, []string) ([]orb.Bound, error)) ([]orb.Bound, error) {
	const name = "boxes.json"
	p.copies = append(p.copies, key)
	dir := filepath.Join(p.Out.Converted(), key)
	if boxes, err := checked.ReadJSON[[]orb.Bound](filepath.Join(dir, name)); err == nil {
		return boxes, nil
	}
	boxes, err := find(ctx, e.local, e.job.Roads.Highway)
	if err == nil {
		err = errors.Join(p.Env.Hasher.CheckUnchanged(e.inputs, e.local.With(Absolute)...), os.RemoveAll(dir))
	}
	if err != nil {
		return nil, err
	}
	return boxes, p.Out.Keep(dir, func(temp string) error { return checked.WriteJSON(filepath.Join(temp, name), boxes) })
}

// pruneCopies drops the converted files that the job no longer uses.
func (p *Planner) pruneCopies() {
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
