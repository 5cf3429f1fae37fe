package input

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// maxHeaderRows bounds the rows of one header.
const maxHeaderRows = 4

// unitHeading matches a heading that gives only a unit.
var unitHeading = regexp.MustCompile(`(?i)^([(\[].*[)\]]|(in )?(°[ENSW]?|deg|(decimal )?degrees?( \w+)?|dd|wgs ?84|` +
	`k?m|(kilo)?met(re|er)s?|ft|feet|foot|yds?|yards?|mi|miles?))$`)

// joinHeader handles a header of several rows. The table starts with the one row that names the position columns, and
// joinHeader adds the rows above and below it that also belong to the header. Each column is then called by its lowest
// heading, and has the others as aliases. So under "Waste", the column "2020" is also "Waste 2020" and "Waste". A
// heading that is only a unit is appended to the heading above it.
func (t *table) joinHeader(above []string) {
	rows := [][]string{trimRecord(slices.Clone(t.headings))}
	if above = trimRecord(slices.Clone(above)); isUpperHeader(above, rows[0]) {
		rows = [][]string{above, rows[0]}
	}
	below, positions := 0, t.positionColumns()
	for _, row := range t.first() {
		if row = trimRecord(slices.Clone(row)); len(rows) == maxHeaderRows || !t.isLowerHeader(row, positions) {
			break
		}
		rows, below = append(rows, row), below+1
	}
	if len(rows) == 1 {
		return
	}
	stacks := stackHeadings(rows, len(t.headings))
	t.headings, t.header, t.aliases = make([]string, len(stacks)), make([]string, len(stacks)), make([][]string, len(stacks))
	count := map[string]int{}
	for i, stack := range stacks {
		t.headings[i] = at(stack, len(stack)-1)
		count[t.headings[i]]++
	}
	for i, stack := range stacks {
		if whole := strings.Join(stack, " "); len(stack) > 1 && !slices.Contains(positions, i) {
			if t.aliases[i] = append(stack, whole); count[t.headings[i]] > 1 {
				t.headings[i] = whole
			}
		}
		t.header[i] = columnName(t.headings[i])
	}
	t.skipRows(below)
}

// at returns a row's cell, or "" if it has none there.
func at(row []string, column int) string {
	if column < 0 || column >= len(row) {
		return ""
	}
	return row[column]
}

// positionColumns returns the columns that may hold positions.
func (t *table) positionColumns() []int {
	plain, projected := t.findPair(false), t.findPair(true)
	return slices.Concat(plain.east, plain.north, projected.east, projected.north, t.columnsOfWKT())
}

// isUpperHeader reports whether the row above a header belongs to that header, and is not a title or a note. It does if
// one of its headings spans several columns, or covers both rows, or has its unit below it.
func isUpperHeader(row, header []string) bool {
	filled, fits := 0, false
	for i, cell := range row {
		if strings.HasSuffix(cell, ":") || strings.HasPrefix(cell, "#") {
			return false
		}
		if lower := at(header, i); cell != "" {
			fits = fits || filled > 0 && row[i-1] == "" || lower == "" || lower == cell || unitHeading.MatchString(lower)
			filled++
		}
	}
	return fits
}

// isLowerHeader reports whether a row below the header belongs to that header, and is not data. Such a row holds no
// coordinates. It also repeats the headings of the position columns, as merged cells do, or gives a unit, or has a
// heading in a column where the header has none.
func (t *table) isLowerHeader(row []string, positions []int) bool {
	fits := false
	for _, i := range positions {
		cell := at(row, i)
		repeats := columnName(cell) == t.header[i]
		// If a coordinate's heading spans several columns, they hold its degrees, minutes and seconds. A unit such as
		// "deg" below it is then no reason to accept the row.
		if spans := at(t.header, i+1) == "" && at(row, i+1) != ""; cell != "" && !repeats && (spans || !isUnit(cell)) {
			return false
		}
		fits = fits || cell != ""
	}
	for i, cell := range row {
		isSubheading := i > 0 && at(t.header, i) == "" && cell != "" && row[i-1] != ""
		fits = fits || isSubheading || at(t.header, i) != "" && isUnit(cell)
	}
	return fits
}

// isUnit reports whether a cell holds only a unit. A number in brackets is not one: it is how accountants write a
// negative number.
func isUnit(cell string) bool {
	_, isNumber := parseNumber(strings.Trim(cell, "()[]"))
	return !isNumber && unitHeading.MatchString(cell)
}

// stackHeadings returns the headings of each column, from the top down. A heading also applies to the empty cells on
// its right, as long as each of those has a heading below it.
func stackHeadings(rows [][]string, width int) [][]string {
	for _, row := range rows {
		width = max(width, len(row))
	}
	stacks := make([][]string, width)
	for r, row := range rows {
		group := ""
		for i, stack := range stacks {
			cell, lower := at(row, i), ""
			if r+1 < len(rows) {
				lower = at(rows[r+1], i)
			}
			if lower == "" || lower == cell {
				group = ""
			} else {
				group = cmp.Or(cell, group)
				cell = group
			}
			switch last := len(stack) - 1; {
			case cell == "" || cell == at(stack, last):
			case last >= 0 && isUnit(cell):
				stack[last] += " (" + strings.Trim(cell, "()[]") + ")"
			default:
				stacks[i] = append(stack, cell)
			}
		}
	}
	return stacks
}

// skipRows leaves out the table's first n rows.
func (t *table) skipRows(n int) {
	rows, first := t.rows, t.first
	t.first = func() [][]string { return first()[n:] }
	t.rows = func(visit rowVisitor) error {
		seen := 0
		return rows(func(place int, cells []string) error {
			if seen++; seen <= n {
				return nil
			}
			return visit(place, cells)
		})
	}
}
