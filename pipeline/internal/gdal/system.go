package gdal

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo/crs"
)

var (
	// systemText matches a code, an OGC name, WKT or a PROJ string. GDAL would take other text for a file or a URL.
	systemText = regexp.MustCompile(`(?is)^(\w+:[\w.+]+|urn:[\w:.,-]+|https?://(www\.)?opengis\.net/def/crs/[\w./]+|\w+\s*\[.*\]|\+proj=.*|CRS84)$`)
	// These match the WKT 2 that GDAL prints.
	noSystem     = regexp.MustCompile(`(?i)^(ENGCRS|LOCAL_CS|\w+\["Undefined )`)
	onWGS84      = regexp.MustCompile(`(DATUM|ENSEMBLE)\["World Geodetic System 1984`)
	planeUnit    = regexp.MustCompile(`(?s)CS\[Cartesian,\s*[23]\].*?LENGTHUNIT\["[^"]*",\s*([\d.eE+-]+)`)
	verticalUnit = regexp.MustCompile(`(?s)CS\[vertical,\s*1\].*?LENGTHUNIT\["[^"]*",\s*([\d.eE+-]+)`)

	chosenShift = regexp.MustCompile(`Using coordinate operation (.*)`)
	knownDatum  = regexp.MustCompile(`\+(datum|towgs84|nadgrids)=`)
)

// system returns the job's crs as WKT 2, or else the system that the file states, which may be "".
func (c *conversion) system(ctx context.Context, stated string) (string, error) {
	text := crs.ForPROJ(strings.TrimSpace(c.CRS))
	switch {
	case text == "" && noSystem.MatchString(stated):
		return "", nil
	case text == "":
		return stated, nil
	}
	if systemText.MatchString(text) {
		if wkt := c.formatSystem(ctx, text, "wkt2"); strings.HasSuffix(wkt, "]") {
			return wkt, nil
		}
	}
	return "", c.errorf("GDAL knows no crs %.60q; give a code such as EPSG:27700, or WKT", c.CRS)
}

// formatSystem returns a coordinate system in another notation, or "" if GDAL cannot read it.
func (c *conversion) formatSystem(ctx context.Context, system, notation string) string {
	out, _ := c.run(ctx, call{program: "gdalsrsinfo", args: []string{"-o", notation, system}}) // after a failure, the output holds no system
	return strings.TrimSpace(out.text)
}

// askForSystem is the error about a file whose positions cannot be placed.
func (c *conversion) askForSystem() error {
	return c.errorf("it states no coordinate system; add the one that it was made in, as in crs: EPSG:25832")
}

// gridUnit returns the metres in one unit of a projected system, or 0 for a geographic one.
func gridUnit(wkt string) float64 { return unitOf(planeUnit, wkt) }

// unitOf returns the metres in the unit that a pattern finds in a system, or 0 if it finds none.
func unitOf(pattern *regexp.Regexp, wkt string) float64 {
	match := pattern.FindStringSubmatch(wkt)
	if match == nil {
		return 0
	}
	metres, _ := strconv.ParseFloat(match[1], 64) // 0 if it is no number
	return metres
}

// checkShift warns if GDAL has no real datum shift to WGS84 at one of the sample positions. Where PROJ can
// choose among several shifts, it logs its choice, and calls the lack of one "Ballpark". Where it logs
// nothing, the system's PROJ string shows whether a shift is known. GDAL uses the shift grids that are
// installed, and downloads none.
func (c *conversion) checkShift(ctx context.Context, system string, samples []orb.Point) {
	if len(samples) == 0 || onWGS84.MatchString(system) {
		return
	}
	args := []string{"--debug", "PROJ", "-s_srs", "EPSG:4326", "-t_srs", system}
	out, _ := c.run(ctx, call{program: "gdaltransform", args: args, stdin: pointLines(samples)}) // a failure logs no choice
	chosen := strings.Join(chosenShift.FindAllString(out.log, -1), "")
	if strings.Contains(chosen, "Ballpark geo") || chosen == "" && !knownDatum.MatchString(c.formatSystem(ctx, system, "proj4")) {
		c.warnf("ballpark_datum", "GDAL had only a ballpark shift from its datum to WGS84, so positions may be 100 m or more off; check them on a map, and that its crs is right")
	}
}

func pointLines(points []orb.Point) string {
	var text strings.Builder
	for _, p := range points {
		fmt.Fprintln(&text, p[0], p[1])
	}
	return text.String()
}
