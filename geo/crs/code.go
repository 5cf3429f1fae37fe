package crs

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	// codeForms capture the authority and the code.
	codeForms = []*regexp.Regexp{
		regexp.MustCompile(`^()(\d+|CRS84H?)$`),
		regexp.MustCompile(`^(EPSG|ESRI|OGC|CRS|IGNF|NKG|IAU_2015) ?::? ?([\w.+]+)$`),
		regexp.MustCompile(`^URN:(?:X-)?OGC:DEF:CRS:(\w+):(?:[\d.]*:)?([\w.]+)$`),
		regexp.MustCompile(`^HTTPS?://(?:WWW\.)?OPENGIS\.NET/DEF/CRS/(\w+)/[\d.]+/([\w.]+)$`),
		regexp.MustCompile(`^HTTPS?://(?:WWW\.)?OPENGIS\.NET/GML/SRS/(EPSG)\.XML#(\d+)$`),
	}
	// otherNotation matches PROJ strings, compound URNs and the .prj files of ArcInfo.
	otherNotation = regexp.MustCompile(`^(\+PROJ=|\+INIT=|URN:OGC:DEF:CRS,|PROJECTION\s+[A-Z])`)
	epsgCode      = regexp.MustCompile(`^\d+(\+\d+)?$`)

	geographicCodes = map[int]string{4326: "WGS 84", 4258: "ETRS89", 4269: "NAD83"}
)

// A code names a system in an authority's register, as EPSG:4326 does.
type code struct{ authority, id string }

// parseCode reads a code in capitals, in any of its forms.
func parseCode(upper string) (code, bool) {
	// EPSG's own numbers end at 32767. ArcGIS servers write Esri's numbers above that as EPSG's too.
	const lastEPSG, google = 32767, 900913
	for _, form := range codeForms {
		m := form.FindStringSubmatch(upper)
		if m == nil || m[1] == "EPSG" && !epsgCode.MatchString(m[2]) {
			continue
		}
		c := code{cmp.Or(m[1], "EPSG"), m[2]}
		horizontal, _, _ := strings.Cut(c.id, "+")
		if n, err := strconv.Atoi(horizontal); err != nil && m[1] == "" {
			c.authority = "OGC"
		} else if c.authority == "EPSG" && n > lastEPSG && n != google {
			c.authority = "ESRI"
		}
		return c, true
	}
	return code{}, false
}

// ForPROJ returns a code as PROJ knows it: "27700" becomes "EPSG:27700", and "EPSG:102718" becomes
// "ESRI:102718". It returns any other text unchanged.
func ForPROJ(text string) string {
	if c, ok := parseCode(strings.ToUpper(text)); ok {
		return c.authority + ":" + c.id
	}
	return text
}

// fromCode reads a system that is not given as WKT.
func fromCode(text string) (*System, error) {
	upper := strings.ToUpper(text)
	if c, ok := parseCode(upper); ok {
		if s := knownCode(c); s != nil {
			return s, nil
		}
		return nil, unsupported("it is not known by its code alone").in(text)
	}
	if otherNotation.MatchString(upper) {
		return nil, unsupported("it is written neither as WKT nor as a single code").in(text)
	}
	return nil, fmt.Errorf("not a coordinate system: %.60q is neither WKT nor a code such as EPSG:4326", text)
}

// knownCode returns the system with the given code, or nil.
func knownCode(c code) *System {
	switch c.authority + ":" + c.id {
	case "OGC:CRS84", "OGC:CRS84H", "CRS:84":
		return &System{name: "WGS 84 (CRS84)", unit: 1}
	case "EPSG:3857", "EPSG:3785", "EPSG:900913", "ESRI:102100", "ESRI:102113":
		return &System{name: "WGS 84 / Pseudo-Mercator", unit: 1, inverse: webMercator}
	}
	n, err := strconv.Atoi(c.id)
	if err != nil || c.authority != "EPSG" {
		return nil
	}
	if name, ok := geographicCodes[n]; ok {
		return &System{name: name, unit: 1}
	}
	zone := n % 100
	if n/100 != 326 && n/100 != 327 || zone < 1 || zone > 60 {
		return nil
	}
	o, hemisphere := origin{lon: float64(6*zone-183) * degree, east: 500e3}, "N"
	if n/100 == 327 {
		o.north, hemisphere = 10000e3, "S"
	}
	return &System{
		name: fmt.Sprintf("WGS 84 / UTM zone %d%s", zone, hemisphere), unit: 1,
		origin: o, inverse: transverseMercator(wgs84, 0, 0.9996),
	}
}
