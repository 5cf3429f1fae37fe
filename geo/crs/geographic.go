package crs

import (
	_ "embed"
	"regexp"
	"strings"
	"sync"
)

// geographicList has the codes of the geographic systems. Each line starts with its codes' authority.
// scripts/crs/geographic.py writes it.
//
//go:embed geographic.txt
var geographicList string

var listedAsGeographic = sync.OnceValue(func() map[code]bool {
	listed := map[code]bool{}
	for line := range strings.Lines(geographicList) {
		fields := strings.Fields(line)
		for _, id := range fields[1:] {
			listed[code{fields[0], id}] = true
		}
	}
	return listed
})

// These match a system's definition in capitals: as WKT, as a PROJ string or in ArcInfo's form.
var (
	definesAngles = regexp.MustCompile(`\bGEO(GCS|GCRS|GRAPHICCRS)\s*[\[(]|\bCS\s*[\[(]\s*ELLIPSOIDAL|\+PROJ=(LONG?LAT|LATLON)|^PROJECTION\s+GEOGRAPHIC`)
	definesPlane  = regexp.MustCompile(`\bPROJ(CS|CRS|ECTEDCRS)\s*[\[(]`)
)

// IsGeographic reports whether a system's coordinates are longitude and latitude. Unlike
// [System.Geographic], it also answers for the systems that [Parse] leaves to PROJ.
func IsGeographic(text string) bool {
	upper := strings.ToUpper(strings.TrimSpace(text))
	if c, ok := parseCode(upper); ok {
		c.id, _, _ = strings.Cut(c.id, "+") // What follows the plus is the code of a vertical system.
		return listedAsGeographic()[c]
	}
	if first := firstCode.FindStringSubmatch(upper); first != nil {
		return IsGeographic(first[1] + ":" + first[2])
	}
	return definesAngles.MatchString(upper) && !definesPlane.MatchString(upper)
}

// firstCode captures the horizontal system of a compound URN, or the one that a PROJ string refers to.
var firstCode = regexp.MustCompile(`^(?:URN:OGC:DEF:CRS,CRS:|\+INIT=)(\w+):(?:[\d.]*:)?(\w+)`)
