package task

import (
	"context"
	"path/filepath"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// An Outcome is what one scenario gives in one region: a Brief or an Error.
type Outcome struct {
	Brief *result.Brief `json:",omitempty"`
	Error string        `json:",omitempty"`
}

// Outcomes holds outcomes by their [OutcomeKey].
type Outcomes map[string]Outcome

// OutcomeKey identifies the outcome of some settings on the graph with a given key.
func OutcomeKey(graph string, s job.Settings) string {
	return checked.Key([]string{graph, checked.Key(s.ForScenario())})
}

const outcomesFile = "scenarios.json"

// Outcomes returns the outcomes of the scenarios that the task has solved.
func (t Task) Outcomes() (Outcomes, error) {
	if t.Ingest != nil && len(t.Ingest.Variants) == 0 || t.Solve != nil && len(t.Solve.Scenarios) == 0 {
		return Outcomes{}, nil
	}
	return checked.ReadJSON[Outcomes](filepath.Join(t.Dir(), outcomesFile))
}

// outcome solves a scenario with the searcher of a graph. Any failure, even a panic, is recorded in the Outcome and
// affects no other scenario.
func outcome(ctx context.Context, q *decide.Searcher, g *osmgraph.Graph, s job.Settings) (o Outcome) {
	err := work.Guard(func() error {
		found, err := q.Brief(ctx, s.Goal())
		if err == nil {
			o.Brief = newSolution(g, s, "", found).Brief()
		}
		return err
	})
	if err != nil {
		o.Error = err.Error()
	}
	return o
}
