package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var plainMarks = strings.NewReplacer(",", ".", "−", "-", "–", "-")

// parseNumber reads a finite number whose decimal mark is a point or a comma. Its minus may be a hyphen or a
// typographic sign.
func parseNumber(text string) (float64, bool) {
	plain := true
	for _, r := range text {
		switch {
		case '0' <= r && r <= '9', r == '.', r == '-', r == '+', r == 'e', r == 'E':
		case r == ',', r == '−', r == '–', '０' <= r && r <= '９', r == '．', r == '－':
			plain = false
		default:
			return 0, false
		}
	}
	if !plain {
		text = plainMarks.Replace(plainForms(text))
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// markSet is a set of marks. A mark is a point or a comma, and either may be a decimal mark or a thousands separator.
type markSet uint8

const (
	pointMark markSet = 1 << iota
	commaMark
	bothMarks = pointMark | commaMark
)

func marksIn(text string) (set markSet) {
	if strings.Contains(text, ".") {
		set |= pointMark
	}
	if strings.Contains(text, ",") {
		set |= commaMark
	}
	return set
}

var (
	// grouped matches a number such as 1,250 or 1.250, which could mean 1250 or 1.25.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

	// groupings match a number that has thousands separators. They capture its whole part and its decimals. The second
	// also accepts the Indian form, 12,00,000.
	groupings = []struct {
		form *regexp.Regexp
		mark markSet
	}{
		{regexp.MustCompile(`^([-+]?\d{1,3}(?:[\p{Zs}'’]\d{3})+)([.,]\d+)?$`), 0},
		{regexp.MustCompile(`^([-+]?[1-9](?:\d{0,2}(?:,\d{3})+|\d?(?:,\d\d)+,\d{3}))(\.\d+)?$`), commaMark},
		{regexp.MustCompile(`^([-+]?[1-9]\d{0,2}(?:\.\d{3})+)(,\d+)?$`), pointMark},
	}
	groupMark = regexp.MustCompile(`[^-+\d]`)
)

// quantity is a number, and what its spelling shows about the marks.
type quantity struct {
	value              float64 // with a doubtful mark taken as decimal
	decimal, thousands markSet
	doubtful           markSet // the mark of a number such as 1,250
}

// parseQuantity is like parseNumber, but also accepts thousands separators, as in 12 500 or 1.200,5.
func parseQuantity(text string) (quantity, bool) {
	if x, ok := parseNumber(text); ok {
		if n := len(text); n > 4 && (text[n-4] == '.' || text[n-4] == ',') && grouped.MatchString(text) {
			return quantity{value: x, doubtful: marksIn(text)}, true
		}
		return quantity{value: x, decimal: marksIn(text)}, true
	}
	for _, g := range groupings {
		if m := g.form.FindStringSubmatch(text); m != nil {
			x, ok := parseNumber(groupMark.ReplaceAllString(m[1], "") + m[2])
			q := quantity{value: x, decimal: marksIn(m[2]), thousands: g.mark}
			if g.mark != 0 {
				q.decimal = bothMarks &^ g.mark
			}
			return q, ok
		}
	}
	return quantity{}, false
}

// marks records how a file and one of its columns write numbers, so that one such as 1,250 can be
// understood.
type marks struct {
	inFile    markSet // the decimal marks of the coordinates and the other numbers
	elsewhere markSet // the thousands separators seen in any column, in a number such as 1.250,5
	fixed     bool    // the format stores numbers with a point, whatever its user sees
	separator rune    // between the cells of a CSV file
	// typed is nil unless the table is a sheet. It holds the ambiguous numbers, such as 1.250, that the sheet stores as
	// text.
	typed map[string]bool

	decimal, thousands markSet // the decimal marks and the thousands separators seen in the column
	hasWhole           bool    // whether the column has a number without a mark
}

var fixedMarks = marks{inFile: pointMark, fixed: true}

// seeCoordinate notes the decimal mark of a coordinate.
func (m *marks) seeCoordinate(text string) {
	set := marksIn(text)
	if set&^m.inFile == 0 || m.fixed {
		return
	}
	if q, ok := parseQuantity(text); ok && q.thousands != 0 {
		set = q.decimal
	}
	m.inFile |= set
}

// seeRows notes which mark is the thousands separator in a table's first rows. Only numbers with both marks count,
// since 1.200.000 may be a parcel's number.
func (m *marks) seeRows(rows [][]string) {
	for _, cell := range slices.Concat(rows...) {
		if marksIn(cell) == bothMarks {
			q, _ := parseQuantity(cell) // A cell that is no number has no marks set.
			m.elsewhere |= q.thousands
		}
	}
}

// see notes the decimal mark and the thousands separator that one of the column's values uses.
func (m *marks) see(text string) {
	number, _ := CutUnit(text)
	if q, ok := parseQuantity(number); ok {
		m.decimal, m.thousands = m.decimal|q.decimal, m.thousands|q.thousands
		m.hasWhole = m.hasWhole || q.decimal|q.doubtful == 0
	}
}

// decimalMarks returns the marks for parsing the attribute with this index. others are the indices of further
// attributes that hold numbers, whose decimal marks count as evidence about the whole file.
func (l *Layer) decimalMarks(attribute int, others ...int) marks {
	m := l.marks
	var beside marks
	for _, r := range l.Records {
		if r.Values[attribute] != "" {
			m.see(r.Values[attribute])
		}
		for _, i := range others {
			if r.Values[i] != "" {
				beside.see(r.Values[i])
			}
		}
	}
	if !m.fixed {
		m.inFile |= m.decimal | beside.decimal
	}
	return m
}

// number reads one of the column's values. It returns an error for a number such as 1,250, unless the
// column or the file shows what its mark means:
//
//   - 1,250 and 1.250 are 1250 if the column uses that mark as a thousands separator, as in 1.200.000. They
//     also are if another column does so in its first rows, and no number in the file has it as a decimal mark.
//   - 1,250 is 1.25 if the file has decimal commas and no decimal point.
//   - 1.250 is 1.25 if the file has no decimal comma, and the column has a number such as 2.5. A GIS file or
//     a file separated by commas needs no such number. Nor does a file separated by tabs or bars, if the
//     column has no whole number.
//   - In a sheet, 1.250 is 1.25 if it is stored as a number, and never if it is stored as text.
func (m marks) number(name, text string) (x float64, isNumber bool, err error) {
	q, ok := parseQuantity(text)
	if q.doubtful == 0 || q.doubtful == pointMark && m.typed != nil && !m.typed[text] {
		return q.value, ok, nil
	}
	whole := groupMark.ReplaceAllString(text, "")
	switch {
	case m.decimal&q.doubtful == 0 && cmp.Or(m.thousands, m.elsewhere&^m.inFile) == q.doubtful:
		x, _ = parseNumber(whole)
		return x, true, nil
	case m.thousands&q.doubtful == 0 && m.isDecimal(q.doubtful):
		return q.value, true, nil
	}
	return 0, true, fmt.Errorf("%s %q is ambiguous, as it could mean %s or %g; write thousands without a separator, or decimals with a fourth digit",
		name, text, whole, q.value)
}

// isDecimal reports whether a mark before three digits can be trusted to be decimal.
func (m marks) isDecimal(mark markSet) bool {
	switch {
	case mark == commaMark:
		return m.inFile == commaMark
	case m.inFile&commaMark != 0 || m.typed != nil:
		return false
	case m.decimal == pointMark:
		return true
	case m.elsewhere&pointMark != 0:
		return false
	}
	// Where the decimal mark is a comma, spreadsheets separate cells with something else, and write thousands with
	// points. So a separator other than the comma is a warning sign. Decimal points in the coordinates prove nothing,
	// since those are often pasted in from a map.
	return m.separator != ';' && (m.separator != '\t' && m.separator != '|' || !m.hasWhole)
}
