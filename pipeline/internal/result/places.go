package result

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
)

// Repeats says for each row whether an earlier one has the same name, shape and verdict. A register may
// list one place on several rows, such as a landfill with each of its projects.
func Repeats(rows []Assessed) []bool {
	type identity struct {
		name  string
		bound orb.Bound
	}
	repeats, earlier := make([]bool, len(rows)), map[identity][]*Assessed{}
	for i := range rows {
		a := &rows[i]
		key := identity{a.Name, a.Shape.Bound()}
		repeats[i] = slices.ContainsFunc(earlier[key], func(b *Assessed) bool {
			return a.Stale == b.Stale && slices.Equal(a.Fails, b.Fails) && orb.Equal(a.Shape, b.Shape)
		})
		if !repeats[i] {
			earlier[key] = append(earlier[key], a)
		}
	}
	return repeats
}

// Distinct returns the rows that repeat no earlier one, and counts their verdicts.
func Distinct(rows []Assessed) (places []Assessed, verdicts words.Verdicts) {
	for i, repeats := range Repeats(rows) {
		if !repeats {
			places = append(places, rows[i])
		}
		verdicts.Add(words.Verdict{Repeats: repeats, Stale: rows[i].Stale, Passes: rows[i].Passes(), LandUnchecked: rows[i].LandUnchecked})
	}
	return places, verdicts
}

// DescribePlaces counts the run's assessed places and those that pass, or returns "" if there are none.
func (run *Run) DescribePlaces() string {
	if len(run.Assessed) == 0 {
		return ""
	}
	_, verdicts := Distinct(run.Assessed)
	return verdicts.Describe(run.Count(Failed) > 0)
}

// Land describes the place's free land, or returns "" if the job asks for none.
func (a *Assessed) Land() string { return words.Land(a.Free, a.LandUnchecked, a.OwnBuildings) }
