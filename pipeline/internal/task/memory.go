package task

import (
	"maps"
	"path/filepath"
	"slices"

	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
	"outskirts/solver"
)

// Peak memory for each byte of input, and for each task, fitted to measured runs; see docs/operations.md.
const (
	perPlain    = 12 // users' files
	perGraph    = 5
	perIngest   = 80e6
	perSolve    = 50e6
	siting      = 2 // the factor for a source with haul or plots
	largeTables = 3 // the factor for a plan, and for the algorithms that keep more than the default does
)

// perByte is the peak memory for each byte of a source.
var perByte = map[fetch.SourceFormat]int64{fetch.PBF: 8, fetch.XML: 2, fetch.CompressedXML: 13, fetch.DIMACS: 4, fetch.Unknown: perPlain}

// memory estimates the task's peak from the sizes of its files.
func (t Task) memory() int64 {
	if t.Solve != nil {
		return solveMemory(t.Solve, t.GraphFiles)
	}
	total := int64(perIngest)
	for path := range t.Ingest.Inputs {
		factor := int64(perPlain)
		if slices.Contains(t.Ingest.Source, path) {
			factor = perByte[fetch.DetectFormat(path)]
			if rules := t.Ingest.Rules; rules.Haul != nil || rules.PlotArea > 0 {
				factor *= siting
			}
		} else if terrain := t.Ingest.Rules.Terrain; terrain != nil && path == terrain.Copy.Path {
			continue // it stays on the disk
		}
		total += factor * fetch.SourceSize(path)
	}
	if len(t.Ingest.Variants) > 0 {
		total += total / 2
	}
	return total
}

func solveMemory(t *Solve, names []string) int64 {
	var total int64
	for _, name := range names {
		total += perGraph * fetch.SourceSize(filepath.Join(t.Graph, name))
	}
	isLarge := func(s job.Settings) bool {
		return s.Algorithm == string(solver.Treewidth) || s.Tables == string(solver.PaperTables) || s.Plan != nil
	}
	if isLarge(t.Settings) || slices.ContainsFunc(slices.Collect(maps.Values(t.Scenarios)), isLarge) {
		total *= largeTables
	}
	return perSolve + total
}
