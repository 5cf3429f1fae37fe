// Package pipeline runs a job, from its sources to the centers in an output folder.
// docs/architecture.md follows a run from start to end.
package pipeline

import (
	"context"

	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// Options say what to run. Only Input is required. Each other field is the flag of the same name, and is
// left zero where the flag is not given. docs/go.md lists them.
type Options job.Flags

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
	// Notices has the warnings with their codes, and also those about things far from every result.
	Notices []words.Warning
	// Reused says that the region was up to date.
	Reused bool
	// Material says that its result has changed materially. The first region also stands for a region that was dropped,
	// and for the assessed places that lie in none.
	Material bool
	// Folder is the path of the region's files, or "" if it has none.
	Folder                 string
	Vertices, Edges, Sites int
	// Centers is in order of rank: by falling score, or by the rising measure that RankedBy names.
	Centers  []Center
	RankedBy string
	// Plan is nil unless the job has facilities and a plan was found. Centers then has its new facilities, if any,
	// by falling amount.
	Plan *Plan
	// Assessed has the assessed places that lie in the region. The first region also has those that lie in
	// no region. The function Assessments collects the places of all regions.
	Assessed []Assessment
	// Scenarios are in the job's order. The base is not among them, since the Region itself describes it.
	Scenarios []Scenario
}

// A Plan sums up the choice of several facilities together. run.json has its figures.
type Plan struct {
	// Summary gives the answer for people to read, and says whether it is proven best.
	Summary string
	// Gap is the share by which a plan could be better. Optimal says that it is at most 0.01%.
	Gap     float64
	Optimal bool
}

// A Center is a ranked point that has passed its certificate.
type Center struct {
	Lon, Lat, Score float64
	Algorithm       string
	// Road and Site name its road and its limiting site, for people to read.
	Road, Site string
	// Measures holds the figures that the job's limits give it, in the order of its properties.
	Measures []Measure
	// Robustness is nil unless the job has scenarios, and for a scenario's own centers.
	Robustness *Robustness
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
