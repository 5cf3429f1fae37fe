package input

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"unicode"
)

const (
	maxRows       = 5_000_000
	maxLineSize   = 1 << 20
	maxTitleLines = 100 // above the header

	maxLongLineCells = 1 << 20 // in a line that may pass maxLineSize
)

// table is a CSV file whose header has been found.
type table struct {
	*file
	separator  rune
	headings   []string // as the file spells them
	header     []string // as columnName returns them
	headerLine int
	body       string
	longCells  bool // whether a line may pass maxLineSize, as a WKT polygon does
}

// findTable looks for the first line that, cut at one of the usual separators, is a header.
// It returns nil if there is none.
func (f *file) findTable(isHeader func(*table) bool) *table {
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
			headings, err := r.Read()
			t := &table{file: f, separator: separator, headings: headings, headerLine: n, body: rest}
			for _, heading := range headings {
				t.header = append(t.header, columnName(heading))
			}
			if err == nil && (best == nil || len(headings) > len(best.header)) && isHeader(t) {
				best = t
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

// has reports whether the table has the column.
func (t *table) has(c column) bool { return c.in(t.header) != nil }

// selection is the headings that were found for one wanted column.
type selection struct {
	name  string
	found []int
}

func (t *table) column(c column) selection { return selection{c[0][0], c.in(t.header)} }

func (t *table) attribute(name string) selection {
	return selection{name, findAttribute(t.headings, name)}
}

// eachRow calls visit with the wanted cells of every record that holds data. The cells are trimmed,
// and "" where the record lacks one. Their slice is reused for the next record.
func (t *table) eachRow(wanted []selection, visit func(line int, cells []string) error) error {
	for _, s := range wanted {
		if len(s.found) > 1 {
			return t.errorf(t.headerLine, "columns %d and %d could both be %s; rename or remove one", s.found[0]+1, s.found[1]+1, s.name)
		}
	}
	if err := t.checkSize(); err != nil {
		return err
	}
	cells := make([]string, len(wanted))
	r := newReader(t.body, t.separator)
	for start := int64(0); ; start = r.InputOffset() {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		var line int
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			line = t.headerLine + bad.StartLine
			if record = t.reread(t.body[start:r.InputOffset()]); record == nil {
				return t.errorf(line, "a quotation mark is not closed; close or remove it")
			}
		} else {
			line, _ = r.FieldPos(0)
			line += t.headerLine
		}
		if record = trimRecord(record); t.isFiller(record) {
			continue
		}
		if len(record) > len(t.header) {
			return t.errorf(line, "the row has %d cells but the header has %d; quote any cell that holds %q, such as a decimal comma",
				len(record), len(t.header), t.separator)
		}
		for i, s := range wanted {
			if cells[i] = ""; s.found != nil && s.found[0] < len(record) {
				cells[i] = record[s.found[0]]
			}
		}
		if err := visit(line, cells); err != nil {
			return err
		}
	}
}

func (t *table) checkSize() error {
	n := 0
	for line := range strings.Lines(t.body) {
		if n++; n > maxRows {
			return t.errorf(0, "more than the limit of %d rows; keep only what this job needs", maxRows)
		}
		if len(line) > maxLineSize && (!t.longCells || t.countCells(line) > maxLongLineCells) {
			return t.errorf(t.headerLine+n, "the line is longer than the limit of %d MiB; remove the columns that are not needed", maxLineSize>>20)
		}
	}
	return nil
}

// countCells counts the cells of a line without splitting it.
func (t *table) countCells(line string) int {
	n, quoted := 1, false
	for part := range strings.SplitSeq(line, `"`) {
		if !quoted {
			n += strings.Count(part, string(t.separator))
		}
		quoted = !quoted
	}
	return n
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
