package fetch

import (
	"cmp"
	"fmt"
	"os"
	"strings"
)

// The Terrain Tiles are a public data set of heights. Their address, format and credit are from the documents of
// github.com/tilezen/joerd.
const (
	terrainTiles = "https://s3.amazonaws.com/elevation-tiles-prod/skadi"
	// TerrainMirror names the environment variable that may hold another address.
	TerrainMirror = "OUTSKIRTS_TERRAIN_URL"
	// TerrainCredit is the notice that must go with anything derived from the Terrain Tiles.
	TerrainCredit = "Heights from Mapzen's Terrain Tiles: " +
		"ArcticDEM terrain data DEM(s) were created from DigitalGlobe, Inc., imagery and funded under National Science Foundation awards 1043681, 1559691, and 1542736; " +
		"Australia terrain data © Commonwealth of Australia (Geoscience Australia) 2017; " +
		"Austria terrain data © offene Daten Österreichs – Digitales Geländemodell (DGM) Österreich; " +
		"Canada terrain data contains information licensed under the Open Government Licence – Canada; " +
		"Europe terrain data produced using Copernicus data and information funded by the European Union - EU-DEM layers; " +
		"Global ETOPO1 terrain data U.S. National Oceanic and Atmospheric Administration; " +
		"Mexico terrain data source: INEGI, Continental relief, 2016; " +
		"New Zealand terrain data Copyright 2011 Crown copyright (c) Land Information New Zealand and the New Zealand Government (All rights reserved); " +
		"Norway terrain data © Kartverket; " +
		"United Kingdom terrain data © Environment Agency copyright and/or database right 2015. All rights reserved; " +
		"United States 3DEP (formerly NED) and global GMTED2010 and SRTM terrain data courtesy of the U.S. Geological Survey."
)

// TileURL returns the address of a tile, given its name, such as N42E001.
func TileURL(name string) (string, error) {
	base := cmp.Or(strings.TrimSpace(os.Getenv(TerrainMirror)), terrainTiles)
	if !hasScheme(base) || strings.ContainsAny(base, "?#") {
		return "", fmt.Errorf("%s is no http or https URL of a folder; give the one that holds %s/%s.hgt.gz, or unset it", TerrainMirror, name[:3], name)
	}
	return fmt.Sprintf("%s/%s/%s.hgt.gz", strings.TrimRight(base, "/"), name[:3], name), nil
}

// Held returns the path of a URL's cached copy, or "" if there is no whole copy. It does not ask the server, so it
// suits only files that never change.
func Held(dir, url string) string {
	s, err := slotOf(dir, url)
	if err != nil || s.readRecord() == (record{}) {
		return ""
	}
	return s.path(s.name)
}
