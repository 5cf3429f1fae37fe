package crs

import (
	"database/sql"
	"os"
	"testing"

	"github.com/paulmach/orb"
	_ "modernc.org/sqlite"
)

func TestIsGeographic(t *testing.T) {
	for want, texts := range map[bool][]string{
		true: {
			"4277", "epsg:4230", "EPSG:4807", "EPSG:6783", "EPSG:4267+5702", "EPSG:5498", "EPSG:104199", "ESRI:37001", "IGNF:RGF93G", "CRS84",
			"urn:ogc:def:crs:EPSG::4314", "urn:ogc:def:crs,crs:EPSG::4277,crs:EPSG::5701", "+init=epsg:4277", "+proj=longlat +ellps=airy",
			"Projection GEOGRAPHIC\nDatum NAD27", esriWGS84, `COMPD_CS["x",` + esriWGS84 + `]`,
		},
		false: {
			"4083", "EPSG:4647", "EPSG:27700+5701", "EPSG:102718", "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::4326", "+init=epsg:4647",
			"+proj=tmerc +x_0=4326", "Projection UTM\nZone 18", utm31,
		},
	} {
		for _, text := range texts {
			if IsGeographic(text) != want {
				t.Errorf("%s: want %v", text, want)
			}
		}
	}
}

// A newer database has geographic codes that the list lacks, so those are only counted.
func TestIsGeographicForEveryCodeOfPROJ(t *testing.T) {
	const path = "/usr/share/proj/proj.db"
	if _, err := os.Stat(path); err != nil {
		t.Skip("PROJ's database is not installed")
	}
	db, err := sql.Open("sqlite", "file:"+path+"?immutable=1")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	rows, err := db.QueryContext(t.Context(), `SELECT auth_name || ':' || code, 0 FROM projected_crs
		UNION ALL SELECT auth_name || ':' || code, 1 FROM geodetic_crs WHERE type LIKE 'geographic%'`)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = rows.Close() })
	var projected, known, unknown int
	for rows.Next() {
		var text string
		var geographic bool
		switch err := rows.Scan(&text, &geographic); {
		case err != nil:
			t.Fatal(err)
		case geographic && IsGeographic(text):
			known++
		case geographic:
			unknown++
		case IsGeographic(text):
			t.Errorf("%s is projected", text)
		default:
			projected++
		}
	}
	t.Logf("%d projected, %d geographic, %d geographic but not listed", projected, known, unknown)
	if rows.Err() != nil || projected < 5000 || unknown > known/4 {
		t.Errorf("too few codes are known (%v)", rows.Err())
	}
}

func TestEsriNumbers(t *testing.T) {
	p := orb.Point{1_000_000, 6_000_000}
	for _, text := range []string{"EPSG:102100", "ESRI:102100", "102100", "EPSG:102113", "EPSG:900913", "EPSG:3785", "urn:ogc:def:crs:EPSG::102100"} {
		if got, want := mustParse(t, text).ToWGS84(p), mustParse(t, "EPSG:3857").ToWGS84(p); got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"27700": "EPSG:27700", "EPSG:102718": "ESRI:102718", "54009": "ESRI:54009", "urn:ogc:def:crs:EPSG::102003": "ESRI:102003",
		"EPSG:27700+5701": "EPSG:27700+5701", "+proj=merc": "+proj=merc",
	} {
		if got := ForPROJ(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
