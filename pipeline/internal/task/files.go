package task

import (
	"context"
	"fmt"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// A File is a file of features, or a raster, that a key of the rules names.
type File struct {
	// Named is that key. Role and Columns say how the file is read, since a job may read one file in several ways.
	Named, Role string
	Columns     []string
	rule.UserFile
	// Raster is set if the key names a raster instead of a file of features. It is the raster's path, and Cells says
	// what is taken from it.
	Raster string
	Cells  gdal.Cells
	// Read reads the file into the rules. A raster must first be converted.
	Read func(context.Context, input.File) ([]words.Warning, error)

	// wanted says that the file's content is not yet loaded into the rules. owner is the site rule or exclusion that
	// names the file, or nil for any other key.
	wanted bool
	owner  *rule.Rule
}

// Files returns a copy of some rules, and all the files that they name except the terrain's. An ingest loads the files
// from this list, and --check opens them from it, so a new key that names a file must be added here.
func Files(given job.Rules) (*rule.Set, []File) {
	rules := given.Clone()
	var files []File
	add := func(f File) {
		if f.File != "" || f.Raster != "" {
			files = append(files, f)
		}
	}
	for i := range rules.Sites {
		add(featuresOf("sites.", &rules.Sites[i]))
	}
	for i := range rules.Exclude {
		add(featuresOf("exclude.", &rules.Exclude[i]))
	}
	if h := rules.Haul; h != nil {
		add(File{
			Named: "haul.from", Role: "demand", Columns: []string{h.From.Amount}, UserFile: h.From.UserFile, Raster: rasterOf(h.From), wanted: h.Demand == nil,
			Read: func(ctx context.Context, f input.File) (warnings []words.Warning, err error) {
				h.Demand, warnings, err = input.ReadDemand(ctx, f, h.From.Amount)
				return warnings, err
			},
		})
	}
	if p := rules.People; p != nil {
		add(File{
			Named: "people.from", Role: "people", Columns: append([]string{p.From.Amount}, p.From.Groups...), UserFile: p.From.UserFile,
			Raster: rasterOf(p.From.Origin), wanted: p.Residents == nil,
			Read: func(ctx context.Context, f input.File) (warnings []words.Warning, err error) {
				p.Residents, warnings, err = input.ReadPeople(ctx, f, p.From.Amount, p.From.Groups)
				return warnings, err
			},
		})
	}
	if all := rules.Facilities; all != nil {
		add(File{
			Named: "facilities.existing", Role: "facilities", Columns: []string{all.Existing.Name}, UserFile: all.Existing.UserFile, wanted: all.Places == nil,
			Read: func(ctx context.Context, f input.File) (warnings []words.Warning, err error) {
				all.Places, warnings, err = input.ReadFacilities(ctx, f, all.Existing.Name)
				return warnings, err
			},
		})
	}
	for i, p := range given.Assess { // the rules do not hold these; see [Ingest.loadParcels]
		add(File{
			Named: fmt.Sprint("assess.", i+1), Role: "places", Columns: []string{p.Name}, UserFile: p.UserFile,
			Read: func(ctx context.Context, f input.File) ([]words.Warning, error) {
				_, warnings, err := input.ReadParcels(ctx, f, p.Name)
				return warnings, err
			},
		})
	}
	return rules, files
}

func featuresOf(list string, r *rule.Rule) File {
	return File{
		Named: list + r.Name, Role: "features", UserFile: r.UserFile, wanted: r.Features == nil, owner: r,
		Raster: r.Raster, Cells: gdal.Cells{SlopeAbove: r.SlopeAbove, HeightUnit: r.HeightUnit},
		Read: func(ctx context.Context, f input.File) (warnings []words.Warning, err error) {
			r.Features, warnings, err = input.ReadFeatures(ctx, f)
			return warnings, err
		},
	}
}

func rasterOf(o rule.Origin) string {
	if gdal.IsRaster(o.File) {
		return o.File
	}
	return o.Raster
}
