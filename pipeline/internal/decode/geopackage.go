// Package decode reads GeoPackages, Shapefiles and workbooks.
package decode

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// The files geopackage*.go read the layers of a GeoPackage. They never write to the user's file or into its folder.

// GeoPackageMagic starts every SQLite database.
const GeoPackageMagic = "SQLite format 3\x00"

const (
	maxLayers   = 10_000
	maxCellSize = 256 << 20

	// A view runs a query, which may never end.
	maxViewTime     = 2 * time.Minute
	maxContentsTime = 10 * time.Second
)

var (
	// ErrOtherDatabase is the error for an SQLite database that is no GeoPackage.
	ErrOtherDatabase = errors.New("this is an SQLite database but no GeoPackage")
	// ErrLog is the error for a file that cannot be copied with its write-ahead log.
	ErrLog = errors.New("it has edits in its -wal file, and the two cannot be copied to the temporary folder")
	// ErrFunctions is the error for a view that calls spatial functions.
	ErrFunctions = errors.New("its layer is a view that calls spatial functions")
)

// GeoPackage is an open GeoPackage.
type GeoPackage struct {
	db      *sql.DB
	conn    *sql.Conn
	scratch string // the temporary folder with the file's copy, if it needed one
}

// GeoPackageLayer is a table or view of features, or of attributes alone.
type GeoPackageLayer struct {
	Name           string
	GeometryColumn string // "" for attributes alone
	srs            int64
	isView         bool
}

// OpenGeoPackage opens a file without locking it. One with edits in its write-ahead log is read from a temporary copy.
func OpenGeoPackage(ctx context.Context, path string) (*GeoPackage, error) {
	if Log(path) == "" {
		return open(ctx, path, "mode=ro&immutable=1")
	}
	scratch, err := os.MkdirTemp("", "outskirts-")
	target := filepath.Join(scratch, "copy.gpkg")
	if err == nil {
		err = CopyWithLog(path, target)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%w (%w)", ErrLog, err), os.RemoveAll(scratch))
	}
	f, err := open(ctx, target, "mode=ro")
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(scratch))
	}
	f.scratch = scratch
	return f, nil
}

func open(ctx context.Context, path, mode string) (*GeoPackage, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	name := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: mode + "&_pragma=trusted_schema(0)",
	}
	if strings.HasPrefix(path, `\\`) { // a Windows share
		name.Path = filepath.ToSlash(path)
	}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		return nil, err
	}
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	f := &GeoPackage{db: db, conn: conn}
	if _, err := sqlite.Limit(conn, sqlite3.SQLITE_LIMIT_LENGTH, maxCellSize); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close releases the file.
func (f *GeoPackage) Close() {
	_, _, _ = f.conn.Close(), f.db.Close(), os.RemoveAll(f.scratch) // Nothing of the user's was written.
}

// Layers returns the layers that are not rasters, sorted by name.
func (f *GeoPackage) Layers(ctx context.Context) ([]GeoPackageLayer, error) {
	ctx, cancel := context.WithTimeout(ctx, maxContentsTime)
	defer cancel()
	kinds := map[string]string{}
	err := f.query(ctx, "SELECT name, type FROM sqlite_master WHERE type IN ('table', 'view')", func(row []cell) error {
		kinds[strings.ToLower(string(row[0]))] = string(row[1])
		return nil
	})
	if err != nil {
		return nil, err
	}
	if kinds["gpkg_contents"] != "table" {
		return nil, ErrOtherDatabase
	}
	query := "SELECT table_name, '', 0 FROM gpkg_contents WHERE data_type IN ('attributes', 'aspatial') ORDER BY 1"
	if kinds["gpkg_geometry_columns"] == "table" {
		query = "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns UNION ALL " + query
	}
	var layers []GeoPackageLayer
	err = f.query(ctx, query, func(row []cell) error {
		if len(layers) == maxLayers {
			return fmt.Errorf("more than the limit of %d layers", maxLayers)
		}
		if kind := kinds[strings.ToLower(string(row[0]))]; kind != "" {
			srs, _ := strconv.ParseInt(string(row[2]), 10, 64) // 0 is the undefined system.
			layers = append(layers, GeoPackageLayer{string(row[0]), string(row[1]), srs, kind == "view"})
		}
		return nil
	})
	return layers, err
}

// System returns the layer's coordinate system as WKT or as a code, or "" if it states none.
func (f *GeoPackage) System(ctx context.Context, l GeoPackageLayer) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, maxContentsTime)
	defer cancel()
	columns, _, err := f.Columns(ctx, GeoPackageLayer{Name: "gpkg_spatial_ref_sys"})
	if err != nil {
		return "", err
	}
	// A system that WKT 1 cannot express is stored as WKT 2, in an optional column.
	newer := "''"
	if slices.Contains(columns, "definition_12_063") {
		newer = "definition_12_063"
	}
	system := ""
	query := "SELECT definition, " + newer + ", upper(organization), organization_coordsys_id FROM gpkg_spatial_ref_sys WHERE srs_id = ? LIMIT 1"
	err = f.query(ctx, query, func(row []cell) error {
		if string(row[2]) == "EPSG" {
			system = "EPSG:" + string(row[3])
		}
		for _, wkt := range []string{string(row[1]), string(row[0])} {
			if strings.Contains(wkt, "[") && !strings.Contains(wkt[:min(len(wkt), 24)], `["Undefined`) {
				system = wkt
			}
		}
		return nil
	}, l.srs)
	return system, err
}

// Columns returns the names of the layer's attributes, and whether each is declared to hold text.
func (f *GeoPackage) Columns(ctx context.Context, l GeoPackageLayer) (names []string, isText []bool, _ error) {
	const query = "SELECT name, type LIKE '%TEXT%' OR type LIKE '%CHAR%' OR type LIKE '%CLOB%' FROM pragma_table_xinfo(?)"
	err := f.query(ctx, query, func(row []cell) error {
		if !strings.EqualFold(string(row[0]), l.GeometryColumn) {
			names, isText = append(names, string(row[0])), append(isText, string(row[1]) == "1")
		}
		return nil
	}, l.Name)
	return names, isText, err
}

// IsEmpty reports whether a table has no rows. A view counts as having some, since finding out may take long.
func (f *GeoPackage) IsEmpty(ctx context.Context, l GeoPackageLayer) (empty bool, err error) {
	if !l.isView {
		err = f.conn.QueryRowContext(ctx, "SELECT NOT EXISTS (SELECT 1 FROM "+quote(l.Name)+")").Scan(&empty)
	}
	return empty, explain(ctx, err)
}

// Rows calls visit for each row of a layer. It passes the row's number from 1, its geometry for [GeoPackageGeometry] to
// decode, and its values in the given columns, with "" for null. Both slices are reused for the next row.
func (f *GeoPackage) Rows(ctx context.Context, l GeoPackageLayer, columns []string, visit func(number int, geometry []byte, values []string) error) error {
	if l.isView {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, maxViewTime, fmt.Errorf("its view takes longer than the limit of %v", maxViewTime))
		defer cancel()
	}
	selected := "NULL"
	if l.GeometryColumn != "" {
		selected = "t." + quote(l.GeometryColumn)
	}
	for _, name := range columns {
		// A blob, such as a photograph, is read as null. The expression also hides the column's type, so the driver
		// leaves dates as text.
		selected += fmt.Sprintf(", iif(typeof(t.%[1]s) = 'blob', NULL, t.%[1]s)", quote(name))
	}
	query := "SELECT " + selected + " FROM " + quote(l.Name) + " AS t"
	if l.isView {
		// The driver can cancel a query only until it yields its first row, so have the whole view
		// computed before that.
		query = "WITH gpkg_rows AS MATERIALIZED (" + query + ") SELECT * FROM gpkg_rows"
	}
	number, values := 0, make([]string, len(columns))
	return f.query(ctx, query, func(row []cell) error {
		for i := range values {
			values[i] = string(row[i+1])
		}
		number++
		return visit(number, row[0], values)
	})
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func (f *GeoPackage) query(ctx context.Context, query string, visit func([]cell) error, args ...any) error {
	rows, err := f.conn.QueryContext(ctx, query, args...)
	if err != nil {
		return explain(ctx, err)
	}
	defer func() { _ = rows.Close() }() // Err reports what matters.
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	row := make([]cell, len(columns))
	targets := make([]any, len(columns))
	for i := range row {
		targets[i] = &row[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return explain(ctx, err)
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return explain(ctx, rows.Err())
}

func explain(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case strings.Contains(err.Error(), "no such function"):
		return ErrFunctions
	}
	return err
}

// cell holds a value of any type as bytes. Unlike sql.RawBytes, it writes a million without an exponent.
type cell []byte

// Scan implements sql.Scanner.
func (c *cell) Scan(value any) error {
	switch v := value.(type) {
	case nil:
		*c = (*c)[:0]
	case []byte:
		*c = append((*c)[:0], v...)
	case float64:
		*c = strconv.AppendFloat((*c)[:0], v, 'f', -1, 64)
	default:
		*c = fmt.Append((*c)[:0], v)
	}
	return nil
}
