package task

import (
	"maps"
	"path/filepath"
	"slices"

	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
	"outskirts/solver"
)

// Peak memory for each byte of input, and for each task, fitted to measured runs; see docs/operations.md.
// Only the factors for PBF, DIMACS and Arrow files are fitted closely; the others are rougher. A task can do
// with less than its estimate, since the garbage collector then works harder.
const (
	perPlain  = 12 // users' files
	perGraph  = 5
	perIngest = 45e6
	perSolve  = 50e6
)

// These factors raise the estimate for work that needs more memory than a default job.
const (
	siting      = 1.5 // a source with haul or plots
	varying     = 1.5 // an ingest with variants
	planning    = 1.5
	largeTables = 3 // treewidth, and the paper's tables
)

// When a source is split into districts, only a third of its estimated memory stays in use. The other two thirds are
// garbage and the few regions that are being worked on. Under a budget the garbage is collected sooner, so at most
// mostSpare bytes are reserved for those two thirds.
const (
	liveShare = 1.0 / 3
	mostSpare = 700e6
)

// perByte is the peak memory for each byte of a source.
var perByte = map[fetch.SourceFormat]float64{fetch.PBF: 12, fetch.XML: 2, fetch.CompressedXML: 13, fetch.DIMACS: 4, fetch.Unknown: perPlain}

// memory estimates the task's peak from the sizes of its files.
func (t Task) memory() int64 {
	if t.Solve != nil {
		return int64(solveMemory(t.Solve, t.GraphFiles))
	}
	return int64(ingestMemory(t.Ingest))
}

func ingestMemory(t *Ingest) float64 {
	onDisk := map[string]bool{} // the files whose size says nothing of the part that is read
	job.WithFiles(t.Rules, func(f *rule.UserFile) { onDisk[f.File] = f.Layer != "" })
	if t.Rules.Terrain != nil {
		onDisk[t.Rules.Terrain.Copy.Path] = true
	}
	total, source := perIngest, 0.0
	for path := range t.Inputs {
		if slices.Contains(t.Source, path) {
			source += perByte[fetch.DetectFormat(path)] * float64(fetch.SourceSize(path))
		} else if !onDisk[path] {
			total += perPlain * float64(fetch.SourceSize(path))
		}
	}
	if t.Rules.Haul != nil || t.Rules.PlotArea > 0 {
		source *= siting
	}
	if len(t.Entries) > 0 && !slices.ContainsFunc(t.Entries, func(e Entry) bool { return e.Spec.Split == nil }) {
		source = min(source, liveShare*source+mostSpare)
	}
	if total += source; len(t.Variants) > 0 {
		total *= varying
	}
	return total
}

func solveMemory(t *Solve, names []string) float64 {
	var size int64
	for _, name := range names {
		size += fetch.SourceSize(filepath.Join(t.Graph, name))
	}
	factor := 1.0
	for _, s := range append(slices.Collect(maps.Values(t.Scenarios)), t.Settings) {
		if s.Algorithm == string(solver.Treewidth) || s.Tables == string(solver.PaperTables) {
			factor = largeTables
		} else if s.Plan != nil {
			factor = max(factor, planning)
		}
	}
	return perSolve + factor*perGraph*float64(size)
}
