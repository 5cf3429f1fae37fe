package measure

import (
	"context"

	"github.com/dustin/go-humanize"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
)

// LeastScore limits the score. The search knows the score itself, so this measure has no field to store or show.
type LeastScore struct {
	MinScore float64 `job:"min_score,off" unit:"length" json:"min_score,omitzero" help:"The least score of a candidate, which is a length."`
}

// Score is the field that [LeastScore] limits.
var Score = Field{Name: "score", Label: "Score", Noun: "score", Greatest: true}

// Describe implements [Measure].
func (k LeastScore) Describe(*osmgraph.Info) Description {
	const key = "min_score"
	return Description{Absent: true, Limits: []Limit{{
		Field: Score, Value: k.MinScore, Floor: true, Reason: key, Label: "Score too low",
		Term: Term{Sentence: "The score is at least " + words.GroupedScore(k.MinScore) + "."},
		Scale: advice.Scale{
			Key: key, Kind: "the least score", Subject: "the least score is", Unit: humanize.Commaf,
			Off: advice.Change{Words: "any score will do", Set: []string{key + "=off"}},
		},
		Loosest: max(k.MinScore/1e12, min(k.MinScore, 1e-20)),
	}}}
}

// Prepare implements [Measure].
func (LeastScore) Prepare(context.Context, *Inputs) (Storer, error) { return Storer{}, nil }

// Open implements [Measure].
func (LeastScore) Open(*osmgraph.Graph) (Gauge, error) { return Gauge{}, nil }
