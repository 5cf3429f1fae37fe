package decode

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	maxRows, maxColumns = 1 << 20, 1 << 14 // as in Excel
	maxCells            = 200_000_000      // in a sheet, with the empty ones to the left of a filled one
)

// Kind says what a cell stores.
type Kind uint8

// The kinds of cell. A formula has the kind of its result.
const (
	Empty    Kind = iota
	Number        // also a date's day number, and true and false as 1 and 0
	Text          // also an error, such as #N/A
	NoResult      // a formula that was never worked out
)

// Cell is one cell of a sheet. Every cell of a merged range has the range's value.
type Cell struct {
	Text string // a number in its shortest form; a formula with no result as it is typed
	Kind Kind

	// Up and Left count the rows and columns to the first cell of its merged range.
	Up, Left int
}

// Sheet is an unpacked sheet.
type Sheet struct {
	file   *Workbook
	part   string
	data   []byte
	merges []merge // by their first rows
}

// merge is a range of merged cells. Rows count from 1, and columns from 0.
type merge struct {
	top, left, bottom, right int
	value                    Cell
}

var mergedRange = regexp.MustCompile(`<(?:\w+:)?mergeCell\s[^>]*\bref\s*=\s*["']([$\w]+):([$\w]+)["']`)

// Sheet unpacks the sheet with this index in Sheets.
func (f *Workbook) Sheet(index int) (*Sheet, error) {
	s := &Sheet{file: f, part: f.sheetParts[index]}
	var err error
	if s.data, err = f.unpack(s.part, MaxSize); err != nil {
		return nil, err
	}
	// The ranges are listed after the rows, but are needed first. Looking for them here saves parsing
	// the rows twice.
	for _, match := range mergedRange.FindAllSubmatch(s.data[bytes.LastIndex(s.data, []byte("sheetData"))+1:], -1) {
		left, top, ok := parseName(string(match[1]))
		right, bottom, alsoOK := parseName(string(match[2]))
		if ok && alsoOK {
			s.merges = append(s.merges, merge{top: top, left: left, bottom: bottom, right: right})
		}
	}
	slices.SortStableFunc(s.merges, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
	return s, nil
}

// Rows calls visit with each row up to the last that is stored, and its number from 1. The slice of cells
// is reused for the next row.
func (s *Sheet) Rows(ctx context.Context, visit func(number int, cells []Cell) error) error {
	r := rowReader{Sheet: s, decoder: newDecoder(s.data), waiting: s.merges}
	for {
		start, err := next(r.decoder, "row")
		if errors.Is(err, io.EOF) && len(s.data) > 0 {
			return nil
		} else if err != nil {
			return damaged(s.part)
		}
		number, err := strconv.Atoi(cmp.Or(attribute(start, "r"), strconv.Itoa(r.number+1)))
		if err != nil || number <= r.number {
			return damaged(s.part)
		}
		for r.number < number {
			if r.number, r.cells = r.number+1, r.cells[:0]; r.number == number && r.readCells() != nil {
				return damaged(s.part)
			}
			r.fillMerges()
			if r.total += len(r.cells); r.total > maxCells || number > maxRows {
				return fmt.Errorf("a sheet has more than the limit of %d cells or %d rows", maxCells, maxRows)
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := visit(r.number, r.cells); err != nil {
				return err
			}
		}
	}
}

// rowReader is one pass over a sheet's rows.
type rowReader struct {
	*Sheet
	decoder         *xml.Decoder
	number          int // of the current row
	cells           []Cell
	waiting, active []merge // those that start below the current row, and those that reach it
	total           int     // counts the cells so far
}

func (r *rowReader) set(column int, c Cell) {
	for len(r.cells) <= column {
		r.cells = append(r.cells, Cell{})
	}
	r.cells[column] = c
}

// readCells reads to the end of a row.
func (r *rowReader) readCells() error {
	for column := -1; ; {
		token, err := r.decoder.Token()
		if _, ended := token.(xml.EndElement); ended || err != nil {
			return err
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		var stored storedCell
		if err := r.decoder.DecodeElement(&stored, &start); err != nil {
			return err
		}
		if column++; stored.Name != "" {
			column, _, ok = parseName(stored.Name)
		}
		c, err := r.file.cell(stored)
		if err != nil || !ok || column >= maxColumns {
			return errors.New("not a cell")
		}
		if c.Kind != Empty {
			r.set(column, c)
		}
	}
}

// fillMerges gives the current row's cells the values of the ranges that they lie in.
func (r *rowReader) fillMerges() {
	for ; len(r.waiting) > 0 && r.waiting[0].top == r.number; r.waiting = r.waiting[1:] {
		if m := r.waiting[0]; m.left < len(r.cells) && r.cells[m.left].Kind != Empty {
			m.value = r.cells[m.left]
			r.active = append(r.active, m)
		}
	}
	r.active = slices.DeleteFunc(r.active, func(m merge) bool { return m.bottom < r.number || m.right < m.left })
	for _, m := range r.active {
		for column := m.left; column <= m.right && r.total <= maxCells; column++ {
			r.set(column, Cell{m.value.Text, m.value.Kind, r.number - m.top, column - m.left})
			r.total++ // This bounds the work on a damaged file whose ranges overlap.
		}
	}
}

// storedCell is a cell as the sheet's XML has it.
type storedCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Value   *string   `xml:"v"`
	Formula *string   `xml:"f"`
	Inline  *richText `xml:"is"`
}

func (f *Workbook) cell(c storedCell) (Cell, error) {
	value := ""
	if c.Value != nil {
		value = strings.TrimSpace(*c.Value)
	}
	switch {
	case c.Inline != nil:
		return textCell(c.Inline.plain()), nil
	// Only a formula of the type "str" can have an empty result.
	case c.Formula != nil && (c.Value == nil || value == "" && c.Type != "str" || value == "0" && c.Type != "s" && f.recalculates):
		return Cell{Text: "=" + strings.TrimPrefix(*c.Formula, "="), Kind: NoResult}, nil
	case value == "":
		return Cell{}, nil
	case c.Type == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(f.strings) {
			return Cell{}, errors.New("no such text")
		}
		return textCell(f.strings[i]), nil
	}
	if x, err := strconv.ParseFloat(value, 64); err == nil && c.Type != "str" && c.Type != "inlineStr" {
		if strings.ContainsAny(value, ".eE") { // A long whole number keeps all of its digits.
			value = strconv.FormatFloat(x, 'f', -1, 64)
		}
		return Cell{Text: value, Kind: Number}, nil
	}
	return textCell(unescape(value)), nil
}

func textCell(text string) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{Text: text, Kind: Text}
}

func attribute(element *xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// parseName reads a cell's name, such as C2, as a column from 0 and a row from 1.
func parseName(name string) (column, row int, ok bool) {
	name = strings.ToUpper(strings.ReplaceAll(name, "$", ""))
	for ; name != "" && 'A' <= name[0] && name[0] <= 'Z' && column <= maxColumns; name = name[1:] {
		column = 26*column + int(name[0]-'A') + 1
	}
	row, err := strconv.Atoi(name)
	return column - 1, row, err == nil && row > 0 && column > 0 && column <= maxColumns
}

// CellName returns the name of a cell, such as C2. Columns count from 0, and rows from 1.
func CellName(column, row int) string {
	name := strconv.Itoa(row)
	for ; column >= 0; column = column/26 - 1 {
		name = string(rune('A'+column%26)) + name
	}
	return name
}
