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
	// Notices has the same warnings with their codes. It also has the warnings about things far from every result,
	// which Warnings leaves out.
	Notices []words.Warning
	// Reused says that the region was up to date.
	Reused bool
	// Material says that the region's result has changed materially. It is also set on the first region for a material
	// change that belongs to none of the returned regions: a dropped region, or an assessed place outside them all.
	Material bool
	// Folder is the path of the region's files, or "" if it has none.
	Folder                 string
	Vertices, Edges, Sites int
	// Centers is in order of rank: by falling score, or by the rising measure that RankedBy names.
	Centers  []Center
	RankedBy string
	// Plan is nil unless the job has facilities and a plan was found. Centers then has the plan's new facilities, if
	// any, starting with the one that serves the most demand.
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
	// Gap is the most by which another plan could be better, as a share. Optimal says that Gap is at most 0.01%.
	Gap     float64
	Optimal bool
}

// A Center is a ranked point that has passed its certificate.
type Center struct {
	Lon, Lat, Score float64
	Algorithm       string
	// Road and Site name its road and its limiting site, for people to read.
	Road, Site string
	// Measures holds the center's figures, such as its haul, in the order of its properties in centers.geojson.
	Measures []Measure
	// Robustness is nil if the job has no scenarios. It is also nil for the centers of a Scenario.
	Robustness *Robustness
}

// A Measure is one figure of a center or an assessed place, such as its mean haul.
type Measure struct {
	// Name is that of the property in centers.geojson, such as haul_mean_m.
	Name  string
	Value float64
	// Label is its heading for people, and Text its value with a unit, such as "12.3 km".
	Label, Text string
	// Headline says that it belongs in a short table.
	Headline bool
}

// ErrUsage marks an error that is caused by wrong options or a wrong job file. That includes an output folder in which
// the run would overwrite the user's files.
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
