package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// columnName reduces a heading such as "Longitude (deg)" or "POINT_X" to its lower-case letters
// and digits, without the unit.
func columnName(heading string) string {
	heading = plainForms(heading)
	if i := strings.IndexAny(heading, "(["); i > 0 && !strings.ContainsAny(heading[i:], ",;\t|") {
		heading = heading[:i]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(",;\t|", r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimSpace(heading))
}

// column lists the names that one column may have. The names come in groups, the most preferred group
// first.
type column [][]string

// in returns the indices of the headings that match, using only the first group of names that has a match.
func (c column) in(header []string) []int {
	var found []int
	for _, names := range c {
		for i, heading := range header {
			if slices.Contains(names, heading) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// otherNames lists the other headings that are accepted for an attribute, as columnName returns them.
var otherNames = map[string][]string{
	"setback":     {"setbackm", "setbackmetres", "setbackmeters", "setbackme"},
	"sensitivity": {"sensitivit"},
}

// findAttribute returns the indices in Columns of the headings that match the name best.
func (l *Layer) findAttribute(name string) []int {
	var best []int
	bestMatch := noMatch
	for i, heading := range l.Columns {
		m := l.matchHeading(heading, name)
		if m == noMatch && i < len(l.aliases) && slices.ContainsFunc(l.aliases[i], func(alias string) bool { return l.matchHeading(alias, name) != noMatch }) {
			m = aliasMatch
		}
		if m > bestMatch {
			best, bestMatch = []int{i}, m
		} else if m == bestMatch && m != noMatch {
			best = append(best, i)
		}
	}
	return best
}

// match says how well a heading fits an attribute's name.
type match int

const (
	noMatch    match = iota
	aliasMatch       // one of the column's aliases fits; see joinHeader
	cutMatch         // the name cut to ten letters, as in a Shapefile
	looseMatch       // equal apart from punctuation and a unit, or one of otherNames
	fullMatch        // equal apart from letter case
)

func (f *file) matchHeading(heading, name string) match {
	reduced := columnName(heading)
	switch {
	case name != "" && strings.EqualFold(strings.TrimSpace(heading), name):
		return fullMatch
	case reduced == "":
		return noMatch
	// A name with its own brackets, such as "Waste (2020)", must not find "Waste (2010)".
	case reduced == columnName(name) && !strings.ContainsAny(name, "(["), slices.Contains(otherNames[name], reduced):
		return looseMatch
	case f.shortNames && len(heading) == 10 && len(name) > 10 && strings.EqualFold(heading, name[:10]):
		return cutMatch
	}
	return noMatch
}

// columnWord returns what the file's users call an attribute.
func (l *Layer) columnWord() string {
	if l.hasProperties {
		return "property"
	}
	return "column"
}

// listColumns lists the file's columns for a message.
func (l *Layer) listColumns() string { return "present: " + listed(l.Columns) }

// noColumn returns the error about a column that the job names and the file lacks.
func (l *Layer) noColumn(name, advice string) error {
	return l.errorf(0, "no %s is named %q (%s); %s", l.columnWord(), name, l.listColumns(), advice)
}

// listed quotes names for a message.
func listed(names []string) string {
	const most = 60
	if len(names) > most {
		return fmt.Sprintf("%.100q and %d more", names[:most], len(names)-most)
	}
	return fmt.Sprintf("%.100q", names)
}

// selectColumns returns the index in Columns of each wanted column, or -1 for one that the file lacks.
func (l *Layer) selectColumns(headerLine int) ([]int, error) {
	if err := l.checkWhereColumns(); err != nil {
		return nil, err
	}
	var columns []int
	for _, name := range l.wanted() {
		column, err := l.singleColumn(headerLine, name, l.findAttribute(name))
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// singleColumn returns the column that was found for a name, or -1 if none was. Finding several is an
// error.
func (l *Layer) singleColumn(headerLine int, name string, found []int) (int, error) {
	switch len(found) {
	case 0:
		return -1, nil
	case 1:
		return found[0], nil
	}
	return 0, l.errorf(headerLine, "columns %d and %d could both be %s (%.40q and %.40q); rename or remove one",
		found[0]+1, found[1]+1, name, l.Columns[found[0]], l.Columns[found[1]])
}

// otherNameColumn returns the first heading that ends in "name", if the file has no column "name" itself.
// Otherwise it returns "". A heading that occurs twice is passed over, since it names no one column.
func (l *Layer) otherNameColumn() string {
	if l.findAttribute("name") != nil {
		return ""
	}
	for _, heading := range l.Columns {
		if heading = strings.TrimSpace(heading); strings.HasSuffix(columnName(heading), "name") && len(l.findAttribute(heading)) == 1 {
			return heading
		}
	}
	return ""
}

// warnOfUnread warns when the file lacks the attribute, but has a column with a similar name that may be a
// misspelling of it.
func (l *Layer) warnOfUnread(attribute string) {
	if l.findAttribute(attribute) != nil {
		return
	}
	meaning := attribute
	if attribute == "setback" {
		meaning += " in metres"
	}
	for _, heading := range l.Columns {
		switch name := columnName(heading); {
		case attribute == "sensitivity" && (name == "weight" || name == "weights"):
			l.warnf("column_ignored", "the %s %q is ignored; %s", l.columnWord(), name, WeightAdvice)
		case len(name) < 20 && (strings.HasPrefix(name, attribute) || levenshtein.ComputeDistance(name, attribute) <= 2):
			l.warnf("column_ignored", "the %s %q is ignored; rename it if it means %s", l.columnWord(), heading, meaning)
		}
	}
}

var otherUnit = regexp.MustCompile(`(?i)[(\[].*\b(ft|ftus|feet|foot|yds?|yards?|km|kilomet\w+|mi|miles?)\b`)

// checkSetbackUnit refuses a heading such as "Setback (ft)", whose numbers would be taken for metres.
func (l *Layer) checkSetbackUnit() error {
	for _, i := range l.findAttribute("setback") {
		if otherUnit.MatchString(l.Columns[i]) || i < len(l.aliases) && slices.ContainsFunc(l.aliases[i], otherUnit.MatchString) {
			return l.errorf(0, "the %s %.40q is not in metres; convert its values, and name it setback", l.columnWord(), l.Columns[i])
		}
	}
	return nil
}
