package job

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// The most rings and groups that a job may have, and the widest radius in metres.
const mostRings, mostGroups, widestRing = 5, 20, 50_000

func defaultPeople() rule.People { return rule.People{Within: []float64{1000, 3000}} }

// readCensus replaces the file of the people. --set can change one of its keys.
func (f field) readCensus(c *rule.Census) {
	if !f.value.partial || f.find("raster") >= 0 {
		c.Groups = nil
	}
	f.readOrigin(&c.Origin, reflect.ValueOf(c).Elem())
}

// numbers reads a list of numbers, or one by itself.
func (f field) numbers() []float64 {
	if f.value.kind == scalar {
		return []float64{f.number()}
	}
	return each(f, func(entry field) float64 { entry.unit = f.unit; return entry.number() })
}

// finishPeople counts the homes for an objective that needs a count, unless the job says who is counted.
func (b *builder) finishPeople() {
	if j := b.job; j.People == nil && j.Objective == measure.FewestPeople && !b.given.has("people") {
		j.People = new(defaultPeople())
	}
	b.job.Rings = b.job.People.Rings()
}

func (j *Job) validatePeople() error {
	p := j.People
	if p == nil {
		return require(j.Objective != measure.FewestPeople, "objective", "is fewest_people, but people is off; write people: {} to count the homes")
	}
	err := cmp.Or(
		validateOrigin(p.From.Origin, "people.from"),
		require(len(p.From.Groups) == 0 || p.From.Amount != "", "people.from.groups", "are parts of the amount, but there is no such column; add file and amount, or remove the groups"),
		require(len(p.From.Groups) <= mostGroups, "people.from.groups", "lists %d columns; give at most %d", len(p.From.Groups), mostGroups),
		require(len(p.Within) >= 1 && len(p.Within) <= mostRings, "people.within", "lists %d radii; give 1 to %d, such as [1 km, 3 km]", len(p.Within), mostRings),
	)
	if err != nil {
		return err
	}
	if j.MaxPeople != nil {
		err = require(*j.MaxPeople >= 0, "people.max", "is %g; give a number, 0 or more, or off for no limit", *j.MaxPeople)
	}
	for i, radius := range p.Within {
		repeats := slices.ContainsFunc(p.Within[:i], func(other float64) bool { return math.Round(other) == math.Round(radius) })
		err = cmp.Or(err,
			require(radius >= 1 && radius <= widestRing, item("people.within", i), "is %g m; give a radius from 1 m to %d km", radius, widestRing/1000),
			require(!repeats, item("people.within", i), "is %.0f m, as an earlier radius is; remove one of them", radius))
	}
	for i, group := range p.From.Groups {
		key, suffix := item("people.from.groups", i), measure.GroupSuffix(group)
		repeats := slices.ContainsFunc(p.From.Groups[:i], func(other string) bool { return measure.GroupSuffix(other) == suffix })
		err = cmp.Or(err,
			require(suffix != "", key, "is %s, which cannot end a property's name; rename the column to 1 to 60 letters and digits, other than incomplete", quote(group)),
			require(!repeats, key, "is %s, and its properties would end in _%s, as those of an earlier group do; remove one, or rename its column", quote(group), suffix))
	}
	return err
}
