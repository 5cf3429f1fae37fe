package input

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

const (
	maxRows       = 5_000_000
	maxLineSize   = 1 << 20
	maxTitleLines = 100 // above the header
)

// table is a CSV file whose header has been found.
type table struct {
	*file
	separator  rune
	header     []string // as columnName returns them
	headerLine int
	body       string
}

// findTable looks for the first line that, cut at one of the usual separators, is a header.
// It returns nil if there is none.
func (f *file) findTable(isHeader func(names []string) bool) *table {
	rest := f.text
	for n := 1; n <= maxTitleLines && rest != ""; n++ {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		if len(line) > maxLineSize {
			return nil
		}
		var best *table
		for _, separator := range ",;\t|" {
			r := newReader(line, separator)
			r.LazyQuotes = true
			names, err := r.Read()
			for i := range names {
				names[i] = columnName(names[i])
			}
			if err == nil && isHeader(names) && (best == nil || len(names) > len(best.header)) {
				best = &table{file: f, separator: separator, header: names, headerLine: n, body: rest}
			}
		}
		if best != nil {
			return best
		}
	}
	return nil
}

func newReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = separator != '\t'
	r.ReuseRecord = true
	return r
}

// columnName reduces a heading such as "Longitude (deg)" or "POINT_X" to its lower-case letters
// and digits, without the unit.
func columnName(heading string) string {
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

// column lists the names that one column goes by, in groups of falling preference.
type column [][]string

// in returns the indices of the headings that bear the column's most preferred names.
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

// locate returns the index of each column, or -1 where the table lacks it.
func (t *table) locate(columns ...column) ([]int, error) {
	indices := make([]int, len(columns))
	for i, c := range columns {
		switch found := c.in(t.header); len(found) {
		case 0:
			indices[i] = -1
		case 1:
			indices[i] = found[0]
		default:
			return nil, t.errorf(t.headerLine, "columns %d and %d could both be %s; rename or remove one",
				found[0]+1, found[1]+1, c[0][0])
		}
	}
	return indices, nil
}

// row holds the wanted cells of one record, trimmed; a cell that the record lacks is "".
type row struct {
	line  int
	cells []string
}

// rows returns the given columns of every record that holds data.
func (t *table) rows(columns ...column) ([]row, error) {
	indices, err := t.locate(columns...)
	if err != nil {
		return nil, err
	}
	if err := t.checkSize(); err != nil {
		return nil, err
	}
	var rows []row
	r := newReader(t.body, t.separator)
	for start := int64(0); ; start = r.InputOffset() {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		var line int
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			line = t.headerLine + bad.StartLine
			if record = t.reread(t.body[start:r.InputOffset()]); record == nil {
				return nil, t.errorf(line, "a quotation mark is not closed; close or remove it")
			}
		} else {
			line, _ = r.FieldPos(0)
			line += t.headerLine
		}
		if record = trimRecord(record); t.isFiller(record) {
			continue
		}
		if len(record) > len(t.header) {
			return nil, t.errorf(line, "the row has %d cells but the header has %d; quote any cell that holds %q, such as a decimal comma",
				len(record), len(t.header), t.separator)
		}
		rows = append(rows, row{line, pick(record, indices)})
	}
}

func (t *table) checkSize() error {
	n := 0
	for line := range strings.Lines(t.body) {
		if n++; n > maxRows {
			return t.errorf(0, "more than the limit of %d rows; keep only what this job needs", maxRows)
		}
		if len(line) > maxLineSize {
			return t.errorf(t.headerLine+n, "the line is longer than the limit of %d MiB; remove the columns that are not needed", maxLineSize>>20)
		}
	}
	return nil
}

// reread accepts a record of one line whose quotation marks are typed text, as in `5" pipe`, or
// have spaces after them. It returns nil if a mark opens a cell and may have swallowed others.
func (t *table) reread(text string) []string {
	text = strings.Trim(text, "\n")
	if strings.Contains(text, "\n") {
		return nil
	}
	separator := string(t.separator)
	cells := strings.Split(text, separator)
	for i := range cells {
		if trimmed := strings.TrimSpace(cells[i]); strings.HasSuffix(trimmed, `"`) {
			cells[i] = strings.TrimRightFunc(cells[i], unicode.IsSpace)
		}
	}
	// A cell that is still open at the end of the line takes in the line break.
	r := newReader(strings.Join(cells, separator)+"\n", t.separator)
	r.LazyQuotes = true
	record, err := r.Read()
	if err != nil || strings.HasSuffix(record[len(record)-1], "\n") {
		return nil
	}
	return record
}

// trimRecord removes the space around each cell, and empty cells from the end.
func trimRecord(record []string) []string {
	end := 0
	for i, cell := range record {
		record[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
		if record[i] != "" {
			end = i + 1
		}
	}
	return record[:end]
}

// isFiller reports whether a record is blank, a comment, or the header again.
func (t *table) isFiller(record []string) bool {
	if len(record) == 0 || len(record) == 1 && strings.HasPrefix(record[0], "#") {
		return true
	}
	for i, heading := range t.header {
		if heading != "" && (i >= len(record) || columnName(record[i]) != heading) {
			return false
		}
	}
	return true
}

func pick(record []string, indices []int) []string {
	cells := make([]string, len(indices))
	for i, index := range indices {
		if index >= 0 && index < len(record) {
			cells[i] = record[index]
		}
	}
	return cells
}
