package input

import (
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
	columns []string
	wanted  [][]string
	allowed []map[string]bool // the wanted values, as normalValue returns them

	// These record what has been read, so that an error can explain why no feature passed.
	passed bool              // whether any feature has passed
	met    []bool            // for each column, whether any feature had a wanted value
	seen   []map[string]bool // for each column, its first values
}

func newFilter(where map[string][]string) filter {
	f := filter{columns: slices.Sorted(maps.Keys(where)), met: make([]bool, len(where))}
	for _, column := range f.columns {
		allowed := map[string]bool{}
		for _, value := range where[column] {
			allowed[normalValue(value)] = true
		}
		f.wanted, f.allowed, f.seen = append(f.wanted, where[column]), append(f.allowed, allowed), append(f.seen, map[string]bool{})
	}
	return f
}

// passes reports whether a feature is to be kept. Its values must start with those of the filter's
// columns.
func (f *filter) passes(values []string) bool {
	const mostSeen = 1000
	passes := true
	for i, allowed := range f.allowed {
		if !f.passed && len(f.seen[i]) < mostSeen {
			f.seen[i][strings.Clone(values[i])] = true
		}
		ok := allowed[normalValue(values[i])]
		passes, f.met[i] = passes && ok, f.met[i] || ok
	}
	f.passed = f.passed || passes
	return passes
}

// normalValue gives one spelling to the values that users take to be equal: it ignores letter case and
// spaces, 01 and 1.0 are 1, and true and false are 1 and 0, as databases and workbooks store them.
func normalValue(value string) string {
	value = strings.ToLower(words.OneLine(value))
	switch value {
	case "true":
		return "1"
	case "false":
		return "0"
	}
	// Longer numbers are identifiers, which a float64 would not tell apart.
	if x, ok := parseNumber(value); ok && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x+0, 'g', 15, 64)
	}
	return strings.TrimSuffix(value, ".0")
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
	i := slices.Index(f.met, false)
	if i < 0 {
		return l.errorf(0, "no feature meets all conditions of where at once, though each is met by some (%s); drop or widen one", listed(f.columns))
	}
	return l.errorf(0, "no feature has %s in the %s %q, whose values include %s; mend where",
		strings.Trim(fmt.Sprintf("%.40q", f.wanted[i]), "[]"), l.columnWord(), f.columns[i], listed(slices.Sorted(maps.Keys(f.seen[i]))))
}
