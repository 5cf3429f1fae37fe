package rule

import (
	"regexp"
	"strconv"
	"strings"

	"outskirts/osmgraph"
)

// A Terrain says where the heights of the ground come from.
type Terrain struct {
	// File is a raster, a tile or a folder of tiles. It is "" if the tiles are downloaded.
	File       string `job:"file,path" help:"The path of a raster of heights, a tile, or a folder of them."`
	Layer      string `job:"layer" help:"The raster's layer, where the file has several."`
	CRS        string `job:"crs" help:"The coordinate system, such as 'EPSG:27700', in place of any that the file states."`
	HeightUnit string `job:"height_unit,word" help:"The unit of the heights."`

	// Copy holds the slopes that were made from the heights. It is filled in when a task is made.
	Copy *Copy `json:",omitzero"`
	// Slopes gives access to the slopes in Copy. Credit is the attribution that the height data requires, if it is
	// known.
	Slopes *osmgraph.Terrain `json:"-"`
	Credit string            `json:"-"`
}

// HeightKey is the tag that gives a mapped height.
const HeightKey = "ele"

var (
	mappedHeight = regexp.MustCompile(`^(?:ca?\.? *|~ *)?(-?(?:\d{1,2}[, ]\d{3}\b|\d+)(?:[.,]\d+)?) *(ft|feet|foot|'|km)?`)
	groupedBy    = regexp.MustCompile(`^(-?\d{1,2})[, ](\d{3})\b`)
	unsureMark   = regexp.MustCompile(`^\d\.\d{3}$`)
)

// Height reads a mapped height such as "1913.2", "1,234 m", "2599 m ü. M." or "4500 ft", and returns it in metres. From
// a list it reads the first value. ok is false for a height that no land has. It is also false for 0, which devices
// write when they do not know the height, and for a value like "2.583", which could be under 3 m or over 2 km.
func Height(value string) (metres float64, ok bool) {
	match := mappedHeight.FindStringSubmatch(primes.Replace(strings.ToLower(strings.TrimSpace(value))))
	if match == nil || unsureMark.MatchString(match[1]) && match[2] != "km" {
		return 0, false
	}
	metres, err := strconv.ParseFloat(strings.Replace(groupedBy.ReplaceAllString(match[1], "$1$2"), ",", ".", 1), 64)
	if match[2] == "km" {
		metres *= 1000
	} else if match[2] != "" {
		metres *= foot
	}
	const lowest, highest = -440, 8850
	return metres, err == nil && metres != 0 && metres >= lowest && metres <= highest
}
