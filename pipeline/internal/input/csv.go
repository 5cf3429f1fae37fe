package input

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
)

const (
	maxRows     = 5_000_000
	maxLineSize = 1 << 20

	maxLongLineCells = 1 << 20 // the most cells in a line longer than maxLineSize, which only WKT may cause
)

// csvTable is a CSV file whose header has been found.
type csvTable struct {
	*table
	separator rune
	body      string
	above     []string // the cells of the line above the header
}

func (l *Layer) readCSV(ctx context.Context) error {
	t := l.findTable((*table).hasPositions)
	if t == nil {
		if t = l.findTable(func(t *table) bool { return t.has(wktColumn) }); t == nil {
			return l.noHeader("lon and lat, or WKT", "lon,lat,sensitivity,name")
		}
	}
	if err := l.refuseLayer(); err != nil {
		return err
	}
	t.joinHeader(t.above)
	l.byLine, l.marks.separator = true, t.separator
	if l.purpose == toUse && l.filter.columns == nil {
		l.Records = make([]Record, 0, min(strings.Count(t.body, "\n")+1, maxRows))
	}
	return l.readTable(ctx, t.table)
}

var errNoHeader = errors.New("no header row")

func (f *file) noHeader(wanted, example string) error {
	first, _, _ := strings.Cut(strings.TrimSpace(f.text), "\n")
	return fileError{fmt.Errorf("%s: %w names %s (the file starts with %.60q); add one such as %s", f.path, errNoHeader, wanted, first, example)}
}

// findTable looks for the first line that isHeader accepts when it is split at a comma, a semicolon, a tab
// or a bar. It returns nil if there is none.
func (f *file) findTable(isHeader func(*table) bool) *csvTable {
	line, rest := "", f.text
	for n := 1; n <= maxTitleLines && rest != ""; n++ {
		previous, from := line, rest
		line, rest, _ = strings.Cut(rest, "\n")
		if len(line) > maxLineSize {
			return nil
		}
		var best *csvTable
		for _, separator := range ",;\t|" {
			headings := splitLine(line, separator)
			t, last := &csvTable{separator: separator, body: rest}, n
			if strings.Count(line, `"`)%2 == 1 { // A heading may go on in the next line.
				r := newReader(from[:min(len(from), maxLineSize)], separator)
				if whole, err := r.Read(); err == nil {
					headings, t.body = whole, from[r.InputOffset():]
					last += strings.Count(strings.Join(whole, ""), "\n")
				}
			}
			t.table = f.newTable(headings, last, t.records)
			t.first = t.firstRecords
			if headings != nil && (best == nil || len(headings) > len(best.header)) && isHeader(t.table) {
				best = t
			}
		}
		if best != nil {
			best.above = splitLine(previous, best.separator)
			return best
		}
	}
	return nil
}

// splitLine returns the cells of a line, or nil if it has none.
func splitLine(line string, separator rune) []string {
	r := newReader(line, separator)
	r.LazyQuotes = true
	cells, _ := r.Read() // With lazy quotes, the only error is the end of the text.
	return cells
}

func newReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = separator != '\t'
	r.ReuseRecord = true
	return r
}

// firstRecords returns the first rows, as a sample. It ignores errors, because the separator may still be
// the wrong one. Real errors are reported later, by records.
func (t *csvTable) firstRecords() [][]string {
	r := newReader(t.body[:min(len(t.body), maxLineSize)], t.separator)
	r.LazyQuotes, r.ReuseRecord = true, false
	first := make([][]string, sampleRows)
	for i := range first {
		first[i], _ = r.Read()
	}
	return first
}

func (t *csvTable) records(visit rowVisitor) error {
	if err := t.checkSize(); err != nil {
		return err
	}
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
		if len(record) > len(t.header) {
			if record = trimRecord(record); len(record) > len(t.header) && !t.isFiller(record) {
				return t.errorf(line, "the row has %d cells but the header has %d; quote any cell that holds %q, such as a decimal comma",
					len(record), len(t.header), t.separator)
			}
		}
		if err := visit(line, record); err != nil {
			return err
		}
	}
}

func (t *csvTable) checkSize() error {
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
func (t *csvTable) countCells(line string) int {
	n, quoted := 1, false
	for part := range strings.SplitSeq(line, `"`) {
		if !quoted {
			n += strings.Count(part, string(t.separator))
		}
		quoted = !quoted
	}
	return n
}

// reread parses a record that the strict CSV reader has refused. It accepts quotation marks that are part
// of the text, as in `5" pipe`, and spaces after a closing mark. It returns nil if the record spans
// several lines or leaves a quotation open, because that may have swallowed other cells.
func (t *csvTable) reread(text string) []string {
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
	// A quoted cell that is still open at the end of the line swallows the added line break, which gives it away.
	r := newReader(strings.Join(cells, separator)+"\n", t.separator)
	r.LazyQuotes = true
	record, err := r.Read()
	if err != nil || strings.HasSuffix(record[len(record)-1], "\n") {
		return nil
	}
	return record
}
