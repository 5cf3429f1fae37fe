package pipeline

import (
	"encoding/json"

	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// JobSchema returns a JSON Schema of the job file, for editors.
func JobSchema() (string, error) { return indented(job.Schema()) }

// RunSchema returns a JSON Schema of the run.json that this version writes.
func RunSchema() (string, error) { return indented(result.Schema()) }

func indented(schema json.Marshaler) (string, error) {
	text, err := json.MarshalIndent(schema, "", "  ")
	return string(text) + "\n", err
}

// JobKeys maps the keys that Options.Set can change to the fixed words that each takes, for a shell to complete.
func JobKeys() map[string][]string { return job.SetKeys() }
