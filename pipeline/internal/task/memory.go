package task

import (
	"os"
	"path/filepath"

	"outskirts/pipeline/internal/answer"
	"outskirts/pipeline/internal/source"
	"outskirts/solver"
)

// Peak memory for each byte of input, rounded up from measured runs; see docs/operations.md.
const (
	perPBF      = 40
	perXML      = 3
	perPacked   = 40 // XML in gzip or bzip2
	perPlain    = 12 // DIMACS, and users' files
	perGraph    = 9
	perIngest   = 64 << 20
	perSolve    = 16 << 20
	largeTables = 3 // the factor for the algorithms that keep more than the default does
)

var perByte = map[source.Format]int64{
	source.PBF: perPBF, source.XML: perXML, source.CompressedXML: perPacked, source.DIMACS: perPlain, source.Unknown: perPlain,
}

// memory estimates the task's peak from the sizes of its files.
func (t Task) memory() int64 {
	if t.Solve != nil {
		return solveMemory(t.Solve, t.GraphFiles)
	}
	total := int64(perIngest)
	for path := range t.Ingest.Inputs {
		factor := int64(perPlain)
		if path == t.Ingest.Source {
			factor = perByte[source.Detect(path)]
		}
		total += factor * size(path)
	}
	return total
}

func solveMemory(t *answer.Solve, names []string) int64 {
	var total int64
	for _, name := range names {
		total += perGraph * size(filepath.Join(t.Graph, name))
	}
	if t.Settings.Algorithm == string(solver.Treewidth) || t.Settings.Tables == string(solver.PaperTables) {
		total *= largeTables
	}
	return perSolve + total
}

// size is 0 for a file that is not there, whose task will fail at once.
func size(path string) int64 {
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}
