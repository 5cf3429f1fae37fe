package result

import (
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// RankedBy returns the field by which the centers are ranked, or the zero Field if they are ranked by score. It also
// returns the zero Field for a plan, whose centers are ranked by falling Amount.
func (a *Answer) RankedBy() measure.Field {
	if a.Settings.Plan != nil {
		return measure.Field{}
	}
	return measure.Objectives(&a.Graph)[a.Settings.Objective]
}

// Ranking names what the center of rank 1 is best at, as in "least mean haul". It returns "" if the centers are ranked
// by score.
func (a *Answer) Ranking() string { return Superlative(a.RankedBy()) }

// Ranking returns the Ranking that all regions without a plan share. It returns "" if they rank by score, or if their
// rankings differ.
func (run *Run) Ranking() string {
	if all := run.rankings(); len(all) == 1 {
		return all[0]
	}
	return ""
}

// RankingsDiffer reports whether the regions rank their centers by different figures.
func (run *Run) RankingsDiffer() bool { return len(run.rankings()) > 1 }

func (run *Run) rankings() (all []string) {
	for _, r := range run.Regions {
		if r.Answer != nil && r.Settings.Plan == nil && !slices.Contains(all, r.Ranking()) {
			all = append(all, r.Ranking())
		}
	}
	return all
}

// Superlative names the best value of a field, as in "greatest clearance". It returns "" for the zero Field.
func Superlative(f measure.Field) string {
	switch {
	case f.Name == "":
		return ""
	case f == measure.Score:
		return "highest score"
	case f.Greatest:
		return "greatest " + f.Noun
	case f.Unit == layer.Count:
		return "fewest " + inSentence(f.Label)
	}
	return "least " + f.Noun
}

// Traded returns the field that the answer's trade-off sets against haul.
func (a *Answer) Traded() measure.Field { return measure.Traded(&a.Graph, a.Settings.Objective) }

// Figure returns the center's value of a field, which may be the score. It is 0 if there is none.
func (c Center) Figure(f measure.Field) float64 {
	if f == measure.Score {
		return c.Score
	}
	return c.Measure(f.Name).Real
}

// Words formats the center's value of a field. A score is followed by the clearance, so that nobody mistakes the score
// for a straight distance.
func (c Center) Words(f measure.Field) string {
	if f == measure.Score {
		return withClearance(words.GroupedScore(c.Score), "clearance", c.Clearance())
	}
	return c.Cell(MeasureField(f))
}

// Clearance formats the center's clearance. It returns "" in a DIMACS graph, and for a result of an earlier release.
func (c Center) Clearance() string { return c.Cell(MeasureField(measure.Clearance)) }

func inSentence(label string) string { return strings.ToLower(label[:1]) + label[1:] }

func withClearance(score, noun, clearance string) string {
	if clearance == "" {
		return score
	}
	return score + " (" + noun + " " + clearance + ")"
}
