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

// joinHeader widens a header of one row, which names the positions, to the rows above and below that belong
// to it. Each column is then called by its lowest heading, and has the others as aliases. So under "Waste",
// the column "2020" is also "Waste 2020" and "Waste". A unit is added to the heading above it.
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

// isUpperHeader tells the upper row of a header from a title or a note. One of its headings spans several
// columns, or stands for both rows, or has its unit below it.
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

// isLowerHeader tells the lower row of a header from a row of data. It has no position. Instead it repeats
// the positions' headings, as merged cells do, or gives a unit, or has a heading where the header has none.
func (t *table) isLowerHeader(row []string, positions []int) bool {
	fits := false
	for _, i := range positions {
		cell := at(row, i)
		repeats := columnName(cell) == t.header[i]
		// A coordinate that spans several columns has its degrees, minutes and seconds apart.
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

// isUnit is false for a number in brackets, which is how accounts write a negative one.
func isUnit(cell string) bool {
	_, isNumber := parseNumber(strings.Trim(cell, "()[]"))
	return !isNumber && unitHeading.MatchString(cell)
}

// stackHeadings returns the headings of each column, from the top down. A heading reaches to the right over
// the empty cells that have a heading below them.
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
