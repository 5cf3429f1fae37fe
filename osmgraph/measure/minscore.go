package measure

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// minScore removes the road whose score is too low.
type minScore struct {
	unprepared
	unmeasured
}

const byMinScore = "min_score"

func (minScore) Describe() Description {
	return Description{Reasons: map[string]string{byMinScore: "Score too low"}}
}

func (minScore) Terms(k osmgraph.Keys) []Term {
	return termIf(k.MinScore > 0, Term{Sentence: "Its score is at least " + words.GroupedScore(k.MinScore) + "."})
}

func (minScore) Check(k osmgraph.Keys) (key, problem string) {
	if k.MinScore < 0 {
		return byMinScore, fmt.Sprintf("is %g; give a score above 0, or off for no limit", k.MinScore)
	}
	return "", ""
}

func (minScore) Narrow(_ context.Context, s *Search) error {
	if s.MinScore == 0 {
		return nil
	}
	const rounding = 1e-12 // so that a point at a cut has the score when it is measured again
	s.keepOnly(func(edge int32) []geo.Interval {
		return s.Problem.Parts(edge, func(posed int32) (solver.Span, bool) { return s.Scores.AtLeast(posed, s.MinScore*(1+rounding)) })
	}, byMinScore)
	return nil
}

func minScoreDial(b osmgraph.Bounds) Dial {
	return scale{
		key: byMinScore, kind: "the least score", subject: "the least score is", unit: humanize.Commaf,
		off: Change{"any score will do", []string{byMinScore + "=off"}},
	}.dial(b.MinScore, max(b.MinScore/1e12, min(b.MinScore, 1e-20)))
}

func (minScore) Assess(_ context.Context, s *Search, parcels []Assessment) error {
	for i := range parcels {
		if p := &parcels[i]; p.Score+Accuracy < s.MinScore {
			p.Fails = append(p.Fails, byMinScore)
		}
	}
	return nil
}
