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

	"outskirts/pipeline/internal/export/internal/bulk"
	"outskirts/pipeline/internal/layer"
)

// The code in the files gpkg*.go writes layers as a GeoPackage 1.2, with spatial indexes, QGIS styles and a QGIS project.
//
// SQLite creates the tables and fills the small ones. For speed, package bulk fills the tables of
// features.

var (
	//go:embed schema.sql
	schema string
	//go:embed index.sql
	indexSchema string
)

// changed is written as the time of the last change. It is fixed, so that the same layers give the same
// bytes.
const changed = "2000-01-01T00:00:00.000Z"

var columnTypes = map[layer.Type]string{layer.Text: "TEXT", layer.Integer: "INTEGER", layer.Real: "REAL", layer.Boolean: "BOOLEAN"}

// writePackage creates a GeoPackage of the layers. The first layer is drawn on top.
func writePackage(path string, layers []*layer.Layer) error {
	roots := map[string]uint32{}
	if err := edit(path, func(db *database) { createTables(db, layers, roots) }); err != nil {
		return err
	}
	file, err := bulk.Open(path)
	if err != nil {
		return err
	}
	surveys := make([]*layer.Survey, len(layers))
	for i := 0; i < len(layers) && err == nil; i++ {
		surveys[i], err = fill(file, roots, layers[i])
	}
	if err := cmp.Or(err, file.Close()); err != nil {
		return err
	}
	return edit(path, func(db *database) { describe(db, filepath.Base(path), surveys) })
}

// A database runs statements until one fails.
type database struct {
	tx  *sql.Tx
	err error
}

func (db *database) exec(statements string, values ...any) {
	if db.err == nil {
		_, db.err = db.tx.Exec(statements, values...)
	}
}

// edit changes a database in one transaction. It keeps no journal, since a file that fails is thrown away.
func edit(path string, change func(*database)) error {
	address := url.URL{Scheme: "file", Opaque: url.PathEscape(filepath.ToSlash(path)), RawQuery: url.Values{
		"_pragma": {fmt.Sprintf("page_size(%d)", bulk.PageSize), "journal_mode(off)", "synchronous(off)"},
	}.Encode()}
	pool, err := sql.Open("sqlite", address.String())
	if err != nil {
		return err
	}
	db := new(database)
	if db.tx, db.err = pool.Begin(); db.err == nil {
		change(db)
		db.err = cmp.Or(db.err, db.tx.Commit())
	}
	if err := cmp.Or(db.err, pool.Close()); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	return nil
}

// createTables makes the empty tables, and notes the root page of each that fill needs.
func createTables(db *database, layers []*layer.Layer, roots map[string]uint32) {
	db.exec(schema)
	for _, l := range layers {
		columns := "fid INTEGER PRIMARY KEY NOT NULL, geom " + strings.ToUpper(l.Geometry)
		for _, f := range l.Fields {
			columns += fmt.Sprintf(", %q %s", f.Name, columnTypes[f.Type])
		}
		db.exec(fmt.Sprintf("CREATE TABLE %q (%s)", l.Name, columns))
		db.exec(strings.NewReplacer("{table}", l.Name, "{has shape}", "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))", "{add}",
			`INSERT OR REPLACE INTO "`+indexOf(l)+`" VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom))`,
		).Replace(indexSchema))
		for _, name := range []string{l.Name, indexOf(l) + "_node", indexOf(l) + "_rowid", indexOf(l) + "_parent"} {
			var root uint32
			db.err = cmp.Or(db.err, db.tx.QueryRow("SELECT rootpage FROM sqlite_master WHERE name = ?", name).Scan(&root))
			roots[name] = root
		}
	}
}

func indexOf(l *layer.Layer) string { return "rtree_" + l.Name + "_geom" }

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
