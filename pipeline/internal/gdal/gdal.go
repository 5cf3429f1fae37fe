// Package gdal runs GDAL's programs to turn the files that package input cannot read, rasters included,
// into ones that it can. docs/files.md describes what users see.
//
// GDAL runs without a shell and with a time limit, in a scratch folder. It may load only the drivers
// that read local files, and its HTTP client is turned off. Every error and warning names the user's file.
package gdal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// The limits on a conversion; see docs/files.md.
const (
	defaultTimeLimit = 20 * time.Minute // for each program
	maxCopy          = 256 << 20        // bytes, the same as package input's limit for a text file
	maxMembers       = 100_000          // of a zip
	maxDatasets      = 200              // in a zip
	maxUnpacked      = 16 << 30
	// A zip archive may unpack to alwaysUnpacked bytes plus maxCompression times its own size.
	alwaysUnpacked, maxCompression = 256 << 20, 200
)

// A Converter converts users' files with GDAL, which it looks for when a file first needs it. It is not safe for
// concurrent use. Its zero value is ready to use.
type Converter struct {
	// TimeLimit bounds each of GDAL's programs. Zero means 20 minutes.
	TimeLimit time.Duration
	found     *installation
}

// A conversion is the work on one file.
type conversion struct {
	input.File
	gdal      *installation
	timeLimit time.Duration
	// name is what errors call the file. The copy is written to dir, and temporary files to scratch.
	name, dir, scratch string
	warnings           []words.Warning
}

// convert runs do on a file, and leaves its copy in dir. reason says why the file needs GDAL.
func (v *Converter) convert(ctx context.Context, file input.File, reason, dir string, do func(*conversion) (rule.Copy, error)) error {
	var made rule.Copy
	warnings, err := v.with(ctx, file, reason, dir, func(c *conversion) (err error) {
		made, err = do(c)
		return err
	})
	if err != nil {
		return err
	}
	made.Warnings = warnings
	return record(&made, dir)
}

// with sets up the conversion of a file, with a scratch folder inside dir, and calls do on it. It then removes the
// scratch folder, and returns the warnings that were raised.
func (v *Converter) with(ctx context.Context, file input.File, reason, dir string, do func(*conversion) error) (_ []words.Warning, err error) {
	c := &conversion{File: file, timeLimit: cmp.Or(v.TimeLimit, defaultTimeLimit), name: cmp.Or(file.Name, file.Path), dir: dir}
	if v.found == nil {
		if v.found, err = findInstallation(ctx); err != nil {
			return nil, c.errorf("%s, which needs GDAL, %w", reason, err)
		}
	}
	if c.Path, err = filepath.Abs(c.Path); err != nil {
		return nil, err
	}
	if c.scratch, err = os.MkdirTemp(dir, "scratch-"); err != nil {
		return nil, err
	}
	c.gdal = v.found
	err = do(c)
	return c.warnings, cmp.Or(err, os.RemoveAll(c.scratch))
}

func (c *conversion) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", c.name, fmt.Errorf(format, args...))
}

func (c *conversion) warnf(code, format string, args ...any) {
	c.warnings = append(c.warnings, words.Warnf(code, "%s: %s", filepath.Base(c.name), fmt.Sprintf(format, args...)))
}

// run runs a program in the scratch folder. If the program writes an output file, any error that it logs
// counts as a failure, because GDAL may leave out a damaged feature and go on.
func (c *conversion) run(ctx context.Context, program call) (printed, error) {
	program.dir, program.limit = c.scratch, c.timeLimit
	out, err := c.gdal.run(ctx, program)
	if err == nil && program.output != "" && out.firstError() != "" {
		err = errors.New(out.firstError())
	}
	const clip = "save the part that you need as a GeoPackage or a GeoTIFF"
	switch {
	case err == nil:
		return out, nil
	case ctx.Err() != nil:
		return out, ctx.Err()
	case errors.Is(err, errTimeLimit):
		return out, c.errorf("GDAL was stopped after %v; %s", c.timeLimit, clip)
	case errors.Is(err, errTooLarge):
		return out, c.errorf("its features take over %d MiB when converted; %s, in WGS84", maxCopy>>20, clip)
	case strings.Contains(out.text+out.log, "Unable to open datasource"), strings.Contains(out.log, "not recognized as"):
		if said := out.firstError(); said == "" || strings.Contains(said, "not recognized as") {
			return out, c.errorf("GDAL has no reader for it, or it only points to other data, as a VRT or a web service does; " +
				"check that the file is whole and has its sidecars, or save the data as a GeoPackage or a GeoTIFF")
		}
	}
	said := strings.NewReplacer(c.scratch+string(filepath.Separator), "", inbox+string(filepath.Separator), "").Replace(err.Error())
	return out, c.errorf("GDAL cannot read it (%s); check that the file is whole, and that its coordinate system is right", said)
}

// listed quotes the first few names.
func listed(names []string) string { return words.FirstFew(names, 20, "%.80q") }
