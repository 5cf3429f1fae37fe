// Package run plans a run and publishes its results.
//
// A [Planner] decides which graphs and results are out of date, and has tasks make only those. It reads the output
// folder, but changes no published file. [Publish] then moves the new files into the folder as one batch. [Check] opens
// a job's inputs without running the job.
package run

import (
	"cmp"
	"path/filepath"
	"sync"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// A Planner holds what stays the same throughout a run.
type Planner struct {
	Flags job.Flags
	Job   *job.Job
	// Inputs are the user's files that the run reads.
	Inputs []string
	// Only holds the names that --region gave, with each subfolder of the output replaced by its region's name.
	Only    job.Selection
	Force   bool
	Version string
	// Out is the locked output folder, and Old describes what earlier runs left in it.
	Out *folder.Folder
	Old *Manifest
	Run task.Runner
	Env task.Env

	converter gdal.Converter
	// copies names the folders of converted files that the job may use.
	copies []string
	// tiles are the URLs of the terrain tiles that the job uses. tilesUnknown says that this list may be incomplete.
	tiles        []string
	tilesUnknown bool

	// earlier holds the scenarios' outcomes from earlier runs, and cached holds their results by key. fresh holds the
	// outcomes from this run's tasks, and lock guards fresh while the tasks run.
	earlier []outcome
	cached  map[string]*result.Brief
	fresh   task.Outcomes
	lock    sync.Mutex
}

// A Plan says what the output folder should hold.
type Plan struct {
	// terms are the job's terms as this run uses them. own holds the terms of the entries that have their own, by entry
	// ID. remembered are the job's terms as the folder keeps them for `solve DIR`, and Entries keeps the entries' own
	// terms in the same way. The flags of a run on stored graphs change terms and own, but not what the folder keeps.
	terms
	own        map[string]*terms
	remembered terms
	Entries    []manifestEntry
	Regions    []Region
	// Provenances has the provenance of every stamp in Regions, old or new, by its key.
	Provenances map[string]*result.Provenance
	// Partial is true if the run was narrowed to some regions. The other regions in the folder are then
	// kept.
	Partial bool
	// Solved says that the regions have their results, and not only their graphs.
	Solved bool

	outcomes map[place]outcome
}

// terms are the settings and the scenarios that a region is solved with.
type terms struct {
	Settings  job.Settings     `json:"settings"`
	Scenarios []scenarioRecord `json:"scenarios,omitempty"`
}

func termsOf(j *job.Job) terms { return terms{j.Settings, scenarioRecords(j)} }

// termsFor returns the terms in effect for the entry with an ID.
func (plan *Plan) termsFor(entry string) *terms { return cmp.Or(plan.own[entry], &plan.terms) }

// A Region is one region of a Plan.
type Region struct {
	Name, Folder string
	// ID is the region's region_id, which stays the same when the region is renamed.
	ID string
	// Previous describes the files that the output folder already holds for the region, perhaps under another name.
	// They lie in Folder, except that a region which gets a Result may move to a new Folder.
	Previous Record
	// Skipped says that --region leaves the region out.
	Skipped bool
	// GraphKey and ResultKey are the keys that the graph and the result must have to be up to date.
	// ResultKey is "" if it is not known.
	GraphKey, ResultKey string
	// Graph and Result are nil if the region has none from this run, whether new or reused.
	Graph                   *Graph
	Result                  *Result
	IngestError, SolveError string
	// entry is the ID of the job entry that the region comes from. It may be "" if that entry has no terms of its own.
	entry string
	// home is the subfolder that the region moves to once it has a Result.
	home string
	// variants identifies the region's graph in each scenario that needs graphs of its own, by the scenario's index.
	variants map[int]variantGraph
}

// Failure returns the reason why the region failed in this run, or "" if it did not.
func (r *Region) Failure() string { return cmp.Or(r.IngestError, r.SolveError) }

// Status returns one of the statuses of package result.
func (r *Region) Status() string {
	switch {
	case r.Failure() != "":
		return result.Failed
	case r.Result == nil:
		return result.Ingested
	case !r.Result.Answer.Found():
		return result.NoCandidate
	}
	return result.Solved
}

// Warnings returns the warnings of the region's result, which include those of its graph. If there is no
// result, it returns those of the graph.
func (r *Region) Warnings() []words.Warning {
	switch {
	case r.Result != nil:
		return append([]words.Warning{}, r.Result.Warnings...)
	case r.Graph != nil:
		return append([]words.Warning{}, r.Graph.Info.Warnings...)
	}
	return []words.Warning{}
}

// Reused reports whether the region was up to date, so that nothing was computed.
func (r *Region) Reused() bool {
	return r.Failure() == "" && r.Graph != nil && r.Graph.Reused && (r.Result == nil || r.Result.Reused)
}

func (r *Region) lacksGraph() bool { return !r.Skipped && r.Graph == nil && r.IngestError == "" }

// Prune deletes the downloads and the converted files that the job no longer uses. A run on stored graphs
// cannot tell which those are, and deletes none.
func (p *Planner) Prune() {
	if len(p.Job.Regions) > 0 {
		p.pruneDownloads()
		p.pruneCopies()
	}
}

func (p *Planner) subfolder(name string) string { return filepath.Join(p.Out.Dir, name) }

func namesOf(regions []Region) []string {
	names := make([]string, len(regions))
	for i, r := range regions {
		names[i] = r.Name
	}
	return names
}

// Absolute returns a path that does not depend on the working folder.
func Absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}
