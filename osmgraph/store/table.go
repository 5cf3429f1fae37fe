package store

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"

	"outskirts/internal/work"
)

// The files table*.go move rows between Go slices and Arrow IPC files. One list of columns describes a
// table for both directions, so that the writer and the reader cannot drift apart.

// batchRows bounds the memory that a record batch takes, and keeps its 32-bit offsets in range.
const batchRows = 1 << 13

// An arrowColumn ties one Arrow field to a field of the rows.
type arrowColumn struct {
	field arrow.Field
	// write lays out rows [lo, hi). The next call may reuse the memory.
	write func(lo, hi int) (arrow.ArrayData, error)
	// read fills the rows from lo on. The array has the field's type.
	read func(a arrow.Array, lo int) error
}

// An arrowTable is a list of columns. It holds no rows itself, since each column reads and writes the caller's data.
type arrowTable struct {
	Rows int
	// Resize makes room for this many rows before they are read. It is nil if their number is fixed.
	Resize  func(rows int)
	Columns []arrowColumn
	// Other, unless nil, is called for each field of a file that the table has no column for, after room
	// has been made for the rows. It returns a column to read the field into, or false to skip it.
	Other func(field arrow.Field, rows int) (arrowColumn, bool)
}

// Write writes the table as an uncompressed Arrow IPC file with the given schema metadata.
func (t arrowTable) Write(w io.Writer, metadata map[string]string) error {
	fields := make([]arrow.Field, len(t.Columns))
	for i, c := range t.Columns {
		fields[i] = c.field
	}
	all := map[string]string{}
	maps.Copy(all, metadata)
	if geo := geoMetadata(fields); geo != "" {
		all["geo"] = geo
	}
	meta := arrow.MetadataFrom(all)
	schema := arrow.NewSchema(fields, &meta)
	file, err := ipc.NewFileWriter(&counter{w: w}, ipc.WithSchema(schema))
	if err != nil {
		return err
	}
	for lo := 0; lo == 0 || lo < t.Rows; lo += batchRows {
		hi := min(lo+batchRows, t.Rows)
		columns := make([]arrow.Array, len(t.Columns))
		err := work.All(len(columns), func(i int) error {
			data, err := t.Columns[i].write(lo, hi)
			if err != nil {
				return fmt.Errorf("column %s: %w", fields[i].Name, err)
			}
			columns[i] = array.MakeFromData(data)
			return nil
		})
		if err != nil {
			return err
		}
		if err := file.Write(array.NewRecord(schema, columns, int64(hi-lo))); err != nil {
			return err
		}
	}
	return file.Close()
}

// A counter counts the bytes that are written. The Arrow writer needs an io.Seeker, but only ever seeks to ask for its
// position, which a counter can answer.
type counter struct {
	w       io.Writer
	written int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	c.written += int64(n)
	return n, err
}

func (c *counter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, fmt.Errorf("cannot seek by %d from %d", offset, whence)
	}
	return c.written, nil
}

// Read fills the table from the bytes of an Arrow IPC file. Columns that the table does not know go to Other, or are
// skipped. The Arrow library does not notice damage, so the caller must have verified a checksum.
func (t arrowTable) Read(content []byte) (err error) {
	defer blameData(&err)
	file, err := ipc.NewFileReader(bytes.NewReader(content))
	if err != nil {
		return err
	}
	records, start := make([]arrow.Record, file.NumRecords()), make([]int, file.NumRecords()+1)
	for i := range records {
		if records[i], err = file.RecordAt(i); err != nil {
			return err
		}
		defer records[i].Release()
		start[i+1] = start[i] + int(records[i].NumRows())
	}
	places := make([]int, len(t.Columns))
	for k, c := range t.Columns {
		at := file.Schema().FieldIndices(c.field.Name)
		if len(at) != 1 || !arrow.TypeEqual(file.Schema().Field(at[0]).Type, c.field.Type) {
			return fmt.Errorf("no column %s of type %s", c.field.Name, c.field.Type)
		}
		places[k] = at[0]
	}
	if rows := start[len(records)]; t.Resize != nil {
		t.Resize(rows)
	} else if rows != t.Rows {
		return fmt.Errorf("%d rows in place of %d", rows, t.Rows)
	}
	columns := slices.Clone(t.Columns)
	for at, field := range file.Schema().Fields() {
		if t.Other == nil || slices.Contains(places, at) {
			continue
		}
		if c, ok := t.Other(field, start[len(records)]); ok {
			columns, places = append(columns, c), append(places, at)
		}
	}
	err = work.All(len(records), func(i int) (err error) {
		defer blameData(&err)
		for k, c := range columns {
			if err := c.read(records[i].Column(places[k]), start[i]); err != nil {
				return fmt.Errorf("column %s: %w", c.field.Name, err)
			}
		}
		return nil
	})
	return cmp.Or(err, file.Close())
}

// blameData, when deferred, turns a panic into an error.
func blameData(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("malformed Arrow data: %v", cause)
	}
}
