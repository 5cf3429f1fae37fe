package decode

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

// DBF reads the records of a .dbf file in turn.
type DBF struct {
	Columns []string
	Rows    int // as the header states it, deleted ones included

	r      io.Reader
	decode Decoder
	fields []field
	record []byte
	read   int
}

type field struct {
	kind     byte
	from, to int // in a record
}

var errTableHeader = errors.New("the .dbf is damaged: it lacks a dBase header")

// A Decoder turns a cell into UTF-8. isFull says that the cell fills its field.
type Decoder func(cell []byte, isFull bool) (string, error)

// NewDBF reads the header of a .dbf. Call Next to move to the first record.
func NewDBF(dbf io.Reader, decode Decoder) (*DBF, error) {
	const entrySize = 32 // of the header's start, and of each field's description after it
	r := bufio.NewReader(dbf)
	var start [entrySize]byte
	if _, err := io.ReadFull(r, start[:]); err != nil {
		return nil, errTableHeader
	}
	entries := make([]byte, max(0, int(binary.LittleEndian.Uint16(start[8:]))-entrySize))
	t := &DBF{
		Rows: int(binary.LittleEndian.Uint32(start[4:])), r: r,
		decode: decode, record: make([]byte, binary.LittleEndian.Uint16(start[10:])),
	}
	if _, err := io.ReadFull(r, entries); err != nil || len(t.record) == 0 {
		return nil, errTableHeader
	}
	for from := 1; len(entries) >= entrySize && entries[0] != '\r'; entries = entries[entrySize:] {
		f := field{entries[11], from, from + int(entries[16])}
		if from = f.to; f.to > len(t.record) {
			return nil, errTableHeader
		}
		name, err := t.text(entries[:10+min(entries[10], 1)]) // Ten bytes and a zero, but some writers use all eleven.
		if err != nil {
			return nil, err
		}
		t.fields, t.Columns = append(t.fields, f), append(t.Columns, name)
	}
	return t, nil
}

// Next moves to the next record. It returns io.EOF after the last.
func (t *DBF) Next() error {
	if t.read++; t.read > t.Rows {
		return io.EOF
	}
	if _, err := io.ReadFull(t.r, t.record); err != nil {
		return errors.New("the .dbf is cut short")
	}
	return nil
}

// IsText reports whether a column is declared to hold text.
func (t *DBF) IsText(column int) bool { return t.fields[column].kind == 'C' }

// Deleted reports whether the current record is marked as deleted.
func (t *DBF) Deleted() bool { return t.record[0] == '*' }

// Value returns a cell of the current record: "" for null, a number without trailing zeros, a
// date as 2024-01-31, and a logical value as true or false.
func (t *DBF) Value(column int) (string, error) {
	f := t.fields[column]
	text, err := t.text(t.record[f.from:f.to])
	if err != nil {
		return "", fmt.Errorf("row %d of the .dbf: %w", t.read, err)
	}
	return plain(text, f.kind), nil
}

func plain(text string, kind byte) string {
	switch kind {
	case 'N', 'F':
		if strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
			return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
		return strings.Trim(text, "*")
	case 'D':
		if strings.Trim(text, "0") == "" {
			return ""
		} else if len(text) == 8 && strings.Trim(text, "0123456789") == "" {
			return text[:4] + "-" + text[4:6] + "-" + text[6:]
		}
	case 'L':
		switch strings.ToUpper(text) {
		case "T", "Y":
			return "true"
		case "F", "N":
			return "false"
		}
		return ""
	}
	return text
}

// text decodes a cell, which is padded with spaces or zero bytes.
func (t *DBF) text(field []byte) (string, error) {
	cell, _, _ := bytes.Cut(field, []byte{0})
	return t.decode(bytes.Trim(cell, " "), len(bytes.TrimRight(cell, " ")) == len(field))
}
