package measure

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph"
)

// The job decides which fields [Nearby] has. A stored result keeps only their names, so all else follows from the name.

// Incomplete is set where the first ring may hold people whom the data does not show. Each further ring has a flag of its own.
var Incomplete = Field{Name: "people_incomplete", Label: "count incomplete", Unit: "flag"}

// incompleteSuffix ends the name of a further ring's flag.
const incompleteSuffix = "incomplete"

var (
	word     = regexp.MustCompile(`[\pL\pM\pN]+`)
	ringName = regexp.MustCompile(`^(people|homes)_(\d{1,9})m(?:_(.+))?$`)
)

// GroupSuffix returns the suffix for the names of a group's fields: the words of its column's name, in lower case and
// joined by underscores. It returns "" if that would be empty, too long, or the suffix of a ring's flag.
func GroupSuffix(column string) string {
	suffix := strings.Join(word.FindAllString(strings.ToLower(column), -1), "_")
	if suffix == incompleteSuffix || len([]rune(suffix)) > 60 {
		return ""
	}
	return suffix
}

// ringField returns the field of a ring's count if suffix is "". Otherwise it returns the field of the group, or of the
// flag, that has this suffix.
func ringField(homes bool, radius float64, suffix string) Field {
	who, label := "people", "People"
	if homes {
		who, label = "homes", "Homes"
	}
	name, within := fmt.Sprintf("%s_%.0fm", who, math.Round(radius)), " within "+words.GivenLength(math.Round(radius))
	switch suffix {
	case "":
		return Field{Name: name, Label: label + within, Noun: "number of " + who + within, Unit: "count", Headline: true}
	case incompleteSuffix:
		return Field{Name: name + "_" + suffix, Label: Incomplete.Label + within, Unit: "flag"}
	}
	return Field{Name: name + "_" + suffix, Label: label + within + ": " + suffix, Unit: "count"}
}

// ringFieldNamed returns the field of a ring with the given name, if any job could have such a field.
func ringFieldNamed(name string) (Field, bool) {
	match := ringName.FindStringSubmatch(name)
	if match == nil {
		return Incomplete, name == Incomplete.Name
	}
	radius, _ := strconv.Atoi(match[2]) // it has only digits
	return ringField(match[1] == "homes", float64(radius), match[3]), true
}

// fieldsOfRing returns the fields of ring i: its count, those of its groups, and its flag.
func fieldsOfRing(rings *osmgraph.Rings, i int) []Field {
	fields := []Field{ringField(rings.Homes, rings.Within[i], "")}
	for _, group := range rings.Groups {
		fields = append(fields, ringField(rings.Homes, rings.Within[i], GroupSuffix(group)))
	}
	if i == 0 {
		return append(fields, Incomplete)
	}
	return append(fields, ringField(rings.Homes, rings.Within[i], incompleteSuffix))
}

// A Ring holds the people or the homes within some metres of a place.
type Ring struct {
	Radius, Count float64
	// Incomplete says that it may hold more, whom the data does not show.
	Incomplete bool
	// Groups is in the order of [osmgraph.Rings.Groups].
	Groups []Group
}

// A Group is a part of a ring's people. Its Name is that of its column.
type Group struct {
	Name  string
	Count float64
}

// RingsOf returns, in the job's order, each ring of a graph whose fields are all among the figures.
func RingsOf(info *osmgraph.Info, figures []Figure) (rings []Ring) {
	for i := 0; info.Rings != nil && i < len(info.Rings.Within); i++ {
		fields := fieldsOfRing(info.Rings, i)
		var values []float64
		for _, field := range fields {
			if k := slices.IndexFunc(figures, func(f Figure) bool { return f.Name == field.Name }); k >= 0 {
				values = append(values, figures[k].Value)
			}
		}
		if len(values) < len(fields) {
			continue
		}
		ring := Ring{Radius: info.Rings.Within[i], Count: values[0], Incomplete: values[len(values)-1] != 0}
		for k, name := range info.Rings.Groups {
			ring.Groups = append(ring.Groups, Group{name, values[1+k]})
		}
		rings = append(rings, ring)
	}
	return rings
}

// HasTotal reports whether a field is also measured for all of a plan's new facilities together.
func HasTotal(f Field) bool {
	_, isRing := ringFieldNamed(f.Name)
	return isRing
}
