package export

import (
	"cmp"
	"database/sql"
	_ "embed" // for the SQL
	"encoding/hex"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"outskirts/pipeline/internal/layer"
)

// The files gpkg*.go write layers as a GeoPackage 1.2, with spatial indexes, QGIS styles and a QGIS project.

var (
	//go:embed schema.sql
	schema string
	//go:embed triggers.sql
	triggers string
)

// changed is written as the time of the last change. It is fixed, so that the same layers give the same
// bytes.
const changed = "2000-01-01T00:00:00.000Z"

// writePackage creates a GeoPackage of the layers. The first layer is drawn on top. SQLite's journal is off, since the
// file is thrown away if writing fails.
func writePackage(path string, layers []*layer.Layer) error {
	address := url.URL{Scheme: "file", Opaque: url.PathEscape(filepath.ToSlash(path)), RawQuery: url.Values{
		"_pragma": {"journal_mode(off)", "synchronous(off)"},
	}.Encode()}
	pool, err := sql.Open("sqlite", address.String())
	if err != nil {
		return err
	}
	db := new(database)
	if db.tx, db.err = pool.Begin(); db.err == nil {
		db.exec(schema)
		surveys := make([]*layer.Survey, len(layers))
		for i, l := range layers {
			surveys[i] = addTable(db, l)
		}
		describe(db, filepath.Base(path), surveys)
		db.err = cmp.Or(db.err, db.tx.Commit())
	}
	if err := cmp.Or(db.err, pool.Close()); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	return nil
}

// A database runs statements in one transaction. After one has failed, it keeps the error and skips all later ones.
type database struct {
	tx  *sql.Tx
	err error
}

func (db *database) exec(statements string, values ...any) {
	if db.err == nil {
		_, db.err = db.tx.Exec(statements, values...)
	}
}

// inserter returns a function that adds one row to a table. The transaction closes its statement.
func (db *database) inserter(table string, columns int) func(values ...any) {
	var insert *sql.Stmt
	if db.err == nil {
		insert, db.err = db.tx.Prepare(fmt.Sprintf("INSERT INTO %q VALUES (?%s)", table, strings.Repeat(", ?", columns-1)))
	}
	return func(values ...any) {
		if db.err == nil {
			_, db.err = insert.Exec(values...)
		}
	}
}

// describe lists the layers with their extents, and adds their styles and the project.
func describe(db *database, fileName string, surveys []*layer.Survey) {
	for _, s := range surveys {
		db.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier, description, last_change, srs_id) VALUES (?, 'features', ?, ?, ?, 4326)",
			s.Name, s.Name, s.Description(), changed)
		if b := s.Extent; s.Count > 0 {
			db.exec("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?", b.Min[0], b.Min[1], b.Max[0], b.Max[1], s.Name)
		}
		db.exec("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, 4326, 0, 0)", s.Name, strings.ToUpper(s.Geometry))
		style, err := qgisStyle(s)
		db.err = cmp.Or(db.err, err)
		db.exec("INSERT INTO layer_styles VALUES (NULL, '', '', ?, 'geom', ?, ?, '', 1, ?, '', NULL, ?)", s.Name, s.Name, style, s.Style.Title, changed)
	}
	db.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change) VALUES ('layer_styles', 'attributes', 'layer_styles', ?)", changed)
	project, err := qgisProject(fileName, surveys)
	db.err = cmp.Or(db.err, err)
	db.exec("INSERT INTO qgis_projects VALUES (?, '{}', ?)", qgisProjectName, hex.EncodeToString(project))
}
