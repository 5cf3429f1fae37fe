package input

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"outskirts/internal/words"
)

// filter keeps the features that have, in each of its columns, one of the wanted values.
type filter struct {
	columns    []string
	conditions []condition // one for each column
	passed     bool        // whether any feature has passed
}

// condition is what a filter asks of one column.
type condition struct {
	wanted         []string
	texts, numbers map[string]bool // the wanted values, as textKey and numberKey return them
	isText         bool            // whether the column holds text, so that 12.1 is not 12.10

	// These record what has been read, so that an error can explain why no feature passed.
	met  bool            // whether any feature had a wanted value
	seen map[string]bool // the first distinct values, up to a limit
}

func newFilter(where map[string][]string) filter {
	f := filter{columns: slices.Sorted(maps.Keys(where))}
	for _, column := range f.columns {
		c := condition{wanted: where[column], texts: map[string]bool{}, numbers: map[string]bool{}, seen: map[string]bool{}}
		for _, value := range c.wanted {
			text := textKey(value)
			c.texts[text] = true
			if number, ok := numberKey(text); ok {
				c.numbers[number] = true
			}
		}
		f.conditions = append(f.conditions, c)
	}
	return f
}

// setText records whether a column holds text, for the features that are read from here on. wanted is an index in the
// list that Layer.wanted returns. The call does nothing for a column that is not one of the filter's.
func (f *filter) setText(wanted int, isText bool) {
	if wanted < len(f.conditions) {
		f.conditions[wanted].isText = isText
	}
}

// textColumns tells the filter which columns the file declares to be text. isText takes an index in Columns.
func (l *Layer) textColumns(isText func(column int) bool) {
	for i, name := range l.filter.columns {
		if found := l.findAttribute(name); found != nil {
			l.filter.setText(i, isText(found[0]))
		}
	}
}

// passes reports whether a feature is to be kept. Its values must start with those of the filter's
// columns.
func (f *filter) passes(values []string) bool {
	const mostSeen = 1000
	passes := true
	for i := range f.conditions {
		c := &f.conditions[i]
		if !f.passed && len(c.seen) < mostSeen {
			c.seen[strings.Clone(values[i])] = true
		}
		ok := c.allows(values[i])
		passes, c.met = passes && ok, c.met || ok
	}
	f.passed = f.passed || passes
	return passes
}

func (c *condition) allows(value string) bool {
	text := textKey(value)
	if c.texts[text] || c.isText || len(c.numbers) == 0 {
		return c.texts[text]
	}
	number, ok := numberKey(text)
	return ok && c.numbers[number]
}

// textKey returns the same key for texts that users regard as equal. It ignores letter case, extra spaces and a full
// stop at the end. It turns true and false into 1 and 0, which is how databases and workbooks store them.
func textKey(value string) string {
	value = strings.ToLower(words.OneLine(plainForms(value)))
	if len(value) > 1 {
		value = strings.TrimSuffix(value, ".")
	}
	switch value {
	case "true":
		return "1"
	case "false":
		return "0"
	}
	return value
}

// numberKey returns the same key for equal numbers, such as 1, 01 and 1.0.
func numberKey(text string) (key string, isNumber bool) {
	x, ok := parseNumber(text)
	if !ok || math.Abs(x) >= 1e15 { // Longer numbers are identifiers, which a float64 would not tell apart.
		return strings.TrimSuffix(text, ".0"), ok
	}
	return strconv.FormatFloat(x+0, 'g', 15, 64), true
}

// findTextColumns decides which of the filter's columns hold text, in a table that declares no types. columns[i] is the
// index in the table of the filter's column i.
//
// A column is text if a sheet stores one of its cells as text, or if it has a value that is no number, or if it has two
// spellings of a wanted number, such as 12.1 and 12.10. Two spellings show text because a program writes each number in
// one way only. The exception is that data frames may add .0 to a whole number.
func (l *Layer) findTextColumns(t *table, columns []int) error {
	for i := range l.filter.conditions {
		c := &l.filter.conditions[i]
		if len(c.numbers) == 0 || l.purpose == toProbe {
			continue
		}
		spellings := map[string]string{}
		dropped := "" // a value that is a wanted number, but not a wanted text
		err := t.eachRow(columns[i:i+1], func(_ int, cells []string) error {
			if isNull(cells[0]) {
				return nil
			}
			text := strings.Clone(textKey(cells[0]))
			number, ok := numberKey(text)
			if spelling := strings.TrimSuffix(text, ".0"); ok && c.numbers[number] {
				c.isText = c.isText || cmp.Or(spellings[number], spelling) != spelling
				if spellings[number] = spelling; !c.texts[text] {
					dropped = text
				}
			}
			c.isText = c.isText || !ok && text != "nan" || t.isText(columns[i])
			return nil
		})
		if err != nil {
			return err
		}
		if c.isText && dropped != "" {
			l.warnf("where_as_text", "the column %.40q is compared as text, so %.40q is not kept; add it to where if it should be", l.filter.columns[i], dropped)
		}
	}
	return nil
}

// checkWhereColumns returns an error if the filter names a column that the file lacks.
func (l *Layer) checkWhereColumns() error {
	for _, column := range l.filter.columns {
		if l.findAttribute(column) == nil {
			return l.noColumn(column, "name one of these in where")
		}
	}
	return nil
}

// checkFilter returns an error if the file has features but none has passed. Otherwise a typing mistake in
// where would silently drop all of the file's sites or exclusions.
func (l *Layer) checkFilter() error {
	f := l.filter
	if f.passed || l.rows == 0 {
		return nil
	}
	i := slices.IndexFunc(f.conditions, func(c condition) bool { return !c.met })
	if i < 0 {
		return l.errorf(0, "no feature meets all conditions of where at once, though each is met by some (%s); drop or widen one", listed(f.columns))
	}
	return l.errorf(0, "no feature has %s in the %s %q, whose values include %s; mend where",
		strings.Trim(fmt.Sprintf("%.40q", f.conditions[i].wanted), "[]"), l.columnWord(), f.columns[i], listed(slices.Sorted(maps.Keys(f.conditions[i].seen))))
}
