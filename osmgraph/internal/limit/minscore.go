package limit

import (
	"context"
	"fmt"
	"math"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/keys"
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

func (minScore) Terms(k keys.All) []Term {
	return termIf(k.MinScore > 0, Term{Sentence: "Its score is at least " + words.GroupedScore(k.MinScore) + "."})
}

func (minScore) Check(k keys.All) (key, problem string) {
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
	}, byMinScore, func(_ []graph.Span, posed []solver.Span) string {
		best := 0.0
		for _, span := range posed {
			c, _ := s.Scores.Best(span)
			best = max(best, c.Score)
		}
		if best >= 10 {
			return fmt.Sprintf("min_score: %.0f would leave some", math.Ceil(best)-1)
		}
		return fmt.Sprintf("min_score: %.2g would leave some", best*0.95)
	})
	return nil
}

func (minScore) Assess(_ context.Context, s *Search, parcels []Assessment) error {
	for i := range parcels {
		if p := &parcels[i]; p.Score < s.MinScore {
			p.Fails = append(p.Fails, byMinScore)
		}
	}
	return nil
}
