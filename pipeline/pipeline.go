// Package pipeline runs a job, from its sources to the centers in an output folder.
// docs/architecture.md follows a run from start to end.
package pipeline

import (
	"context"
	"encoding/json"

	"outskirts/internal/work"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// Options say what to run. Only Input is required.
type Options struct {
	// Input is a job file, an extract, its URL, or a DIMACS graph; for Solve also a folder that Ingest wrote.
	Input string

	// These override the job, unless they are zero. Each is the flag of the same name.
	Out, Algorithm, Tables, Placement, Crossings, Sites string
	Centers, Split                                      int
	// Preset names the preset to start from, in place of the job's own. "none" starts from the defaults.
	Preset string
	// Assess names the places to assess, in place of the job's own. Each is a file, or a position as LON,LAT.
	Assess []string
	// GeoPackage also writes every layer to outskirts.gpkg.
	GeoPackage bool
	// Set changes keys of the job, each as KEY=VALUE with a value in YAML. They are applied last, in order.
	Set []string

	// Regions, unless empty, names the only regions to work on, whatever their letter case and accents.
	// The others' results stay, and are marked as stale unless they are known to be up to date.
	Regions []string
	// Jobs limits how many sources and regions are worked on at once. Zero means one for each core.
	Jobs int
	// Memory limits the estimated memory, in bytes, of the sources and regions that are worked on at once.
	// Zero means DefaultMemory.
	Memory int64
	// Force computes every region again, even if it is up to date. It also accepts data that is older than
	// the last run's, or has lost over a quarter of a region's sites or road, which would otherwise fail the region.
	Force bool
	// Queue, unless empty, is the address of a PostgreSQL database, as a URL or as key=value pairs.
	// The tasks are then done by the processes that call Work on it. It is never shown or stored.
	Queue string
	// Progress may be nil.
	Progress Progress
}

func (o Options) flags() job.Flags {
	return job.Flags{
		Input: o.Input, Out: o.Out, Algorithm: o.Algorithm, Tables: o.Tables, Placement: o.Placement,
		Crossings: o.Crossings, Sites: o.Sites, Centers: o.Centers, Split: o.Split, Preset: o.Preset, Set: o.Set,
		Assess: o.Assess, GeoPackage: o.GeoPackage,
	}
}

// DefaultMemory returns three quarters of the memory of the machine, or of its container.
func DefaultMemory() int64 { return task.DefaultMemory() }

// A Status says how a region's work ended.
type Status string

// After Ingest, a region is Ingested or Failed. After Solve, it is Solved, NoCandidate or Failed.
const (
	Solved      Status = result.Solved
	NoCandidate Status = result.NoCandidate
	Ingested    Status = result.Ingested
	Failed      Status = result.Failed
)

// A Region is the outcome for one region. The output folder holds the details.
type Region struct {
	Name   string
	Status Status
	// Error says why the region failed.
	Error    string
	Warnings []string
	// Reused says that the region was up to date.
	Reused bool
	// Folder is the path of the region's files, or "" if it has none.
	Folder                 string
	Vertices, Edges, Sites int
	// Centers is in order of rank: by falling score, or if RankedByHaul is true, by rising mean haul.
	Centers      []Center
	RankedByHaul bool
	// Assessed has the assessed places that lie in the region. The first region also has those that lie in
	// no region. The function Assessments collects the places of all regions.
	Assessed []Assessment
}

// A Center is a ranked point that has passed its certificate.
type Center struct {
	Lon, Lat, Score float64
	Algorithm       string
	// Road and Site name its road and its limiting site, for people to read.
	Road, Site string
	// measures is kept as JSON, so that centers can be compared with ==.
	measures string
}

// A Measure is a figure that one of the job's limits gives a center, such as its mean haul.
type Measure struct {
	// Name is that of the property in centers.geojson, such as haul_mean_m.
	Name  string
	Value float64
	// Label is its heading for people, and Text its value with a unit, such as "12.3 km".
	Label, Text string
	// Headline says that it belongs in a short table.
	Headline bool
}

// Measures returns the center's measures, in the order of its properties.
func (c Center) Measures() (measures []Measure) {
	_ = json.Unmarshal([]byte(c.measures), &measures) // a center without any has no JSON
	return measures
}

// ErrUsage marks an error as a wrong call or a wrong job file. An output folder in which the run would
// overwrite the user's files is a wrong call.
var ErrUsage = job.ErrUsage

// Ingest writes each region's graph to the output folder. If a region fails, its Region says why, and the
// other regions go on. If Ingest returns an error, the folder holds what it held before.
func Ingest(ctx context.Context, o Options) ([]Region, error) { return start(ctx, o, false) }

// Solve brings the graphs up to date as Ingest does, solves every region, and exports the results.
func Solve(ctx context.Context, o Options) ([]Region, error) { return start(ctx, o, true) }

func start(ctx context.Context, o Options, solving bool) (regions []Region, err error) {
	err = work.Guard(func() error {
		regions, err = execute(ctx, o, solving)
		return err
	})
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return regions, err
}
