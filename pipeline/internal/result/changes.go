package result

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
)

// The kinds of change.
const (
	Added            = "added"
	Dropped          = "dropped"
	NewlyFailed      = "newly_failed"
	Recovered        = "recovered"
	LostCandidates   = "lost_candidates"
	GainedCandidates = "gained_candidates"
	Moved            = "moved"
	Rescored         = "rescored"
	HaulChanged      = "haul_changed"
)

// A Change says how a region differs from the previous run.
type Change struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
	// Shift is nil unless there is a best center both before and now.
	*Shift
}

// A Shift compares two best centers.
type Shift struct {
	Distance      float64 `json:"moved_m"`
	PreviousScore float64 `json:"previous_score"`
	ScoreChange   float64 `json:"score_change"`
	// HaulShift is nil unless both centers have a mean haul.
	*HaulShift
}

// A HaulShift compares the mean hauls of two centers.
type HaulShift struct {
	PreviousHaul float64 `json:"previous_haul_mean_m"`
	HaulChange   float64 `json:"haul_mean_change_m"`
}

const (
	// A center has moved when it is more than this many metres away, which is the accuracy of setbacks.
	leastMove = 0.1
	// A score has changed when it differs by more than the certificate allows.
	leastChange = 1e-9
	// A mean haul has changed when it differs by more than a center that has not moved could explain.
	leastHaulChange = leastMove
)

// CompareWith fills in how the run differs from the one before it. Both need their Assessed.
func (run *Run) CompareWith(before *Run) {
	run.Previous, run.Changes = before.Started, Compare(before.Regions, run.Regions)
}

// Compare lists the regions that differ between two runs. Regions of one name are paired in order.
// A region that failed before may hold its last good answer, which then stands for it.
func Compare(before, now []Region) []Change {
	earlier := map[string][]Region{}
	for _, r := range before {
		earlier[r.Name] = append(earlier[r.Name], r)
	}
	changes := []Change{}
	for _, r := range now {
		c := Change{Name: r.Name, Kind: Added}
		if same := earlier[r.Name]; len(same) > 0 {
			c.Shift = shift(same[0].Answer, r.Answer)
			c.Kind, earlier[r.Name] = kind(same[0].Status, r.Status, c.Shift), same[1:]
		} else if r.Status == Failed {
			c.Kind = NewlyFailed
		}
		if c.Kind != "" {
			changes = append(changes, c)
		}
	}
	for _, r := range before {
		if rest := earlier[r.Name]; len(rest) > 0 {
			changes, earlier[r.Name] = append(changes, Change{Name: r.Name, Kind: Dropped}), rest[1:]
		}
	}
	return changes
}

func shift(before, now *Answer) *Shift {
	if before == nil || now == nil || len(before.Centers) == 0 || len(now.Centers) == 0 {
		return nil
	}
	a, b := before.Centers[0], now.Centers[0]
	s := &Shift{Distance: geo.Distance(orb.Point{a.Lon, a.Lat}, orb.Point{b.Lon, b.Lat}), PreviousScore: a.Score, ScoreChange: b.Score - a.Score}
	previous, had := a.MeanHaul()
	if haul, has := b.MeanHaul(); had && has {
		s.HaulShift = &HaulShift{previous, haul - previous}
	}
	return s
}

func kind(before, now string, s *Shift) string {
	switch {
	case before == now && s == nil:
		return ""
	case now == Failed:
		return NewlyFailed
	case before == Failed:
		return Recovered
	case now == NoCandidate:
		return LostCandidates
	case s == nil:
		return GainedCandidates
	case s.moved():
		return Moved
	case s.rescored():
		return Rescored
	case s.haulChanged():
		return HaulChanged
	}
	return ""
}

func (s *Shift) moved() bool    { return s.Distance > leastMove }
func (s *Shift) rescored() bool { return math.Abs(s.ScoreChange) > leastChange*s.PreviousScore }

func (s *Shift) haulChanged() bool {
	return s.HaulShift != nil && math.Abs(s.HaulChange) > leastHaulChange
}

func roseOrFell(change float64) string {
	if change < 0 {
		return "fell"
	}
	return "rose"
}

var sentences = map[string]string{
	Added:            "New in this run.",
	Dropped:          "No longer in the job.",
	NewlyFailed:      "Newly failed.",
	Recovered:        "No longer fails.",
	LostCandidates:   "Has lost all its candidates.",
	GainedCandidates: "Has candidates now.",
}

// Describe puts the change into words, without the region's name.
func (c Change) Describe() string {
	if c.Shift == nil {
		return sentences[c.Kind]
	}
	place, score := "stayed", "is unchanged"
	if c.moved() {
		place = "moved " + words.Length(math.Max(1, c.Distance))
	}
	if c.rescored() {
		score = fmt.Sprintf("%s by %s to %s", roseOrFell(c.ScoreChange), words.Score(math.Abs(c.ScoreChange)), words.Score(c.PreviousScore+c.ScoreChange))
	}
	text := "The best center " + place + ", and its score " + score + "."
	if c.haulChanged() {
		text += fmt.Sprintf(" Its mean haul %s by %s to %s.",
			roseOrFell(c.HaulChange), words.Length(max(1, math.Abs(c.HaulChange))), words.Length(c.PreviousHaul+c.HaulChange))
	}
	if c.Kind == Recovered {
		return sentences[Recovered] + " " + text
	}
	return text
}
