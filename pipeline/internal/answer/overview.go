package answer

import (
	"outskirts/pipeline/internal/output"
	"outskirts/pipeline/internal/result"
)

// RunFile is [output.RunFile].
const RunFile = output.RunFile

// WriteOverview is [output.WriteRun].
func WriteOverview(dir string, whole *result.Run, folders []string) ([]string, error) {
	return output.WriteRun(dir, whole, folders)
}
