package gdal

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
)

// A band is one band of a raster, as gdalinfo describes it.
type band struct {
	Band                            int
	Type, Unit, ColorInterpretation string
	Scale                           *float64
	Offset                          float64
	// These are nil if every cell has data.
	NoDataValue, Mask json.RawMessage
	Metadata          struct {
		Structure struct{ PixelType string } `json:"IMAGE_STRUCTURE"`
	}
}

// hugeFill is below the fill values of floating-point rasters, such as 1e20 and 3.4e38, and far above any
// height or count.
const hugeFill = 1e19

// usualFills are the values that are taken to mean no data in a band that declares no such value. The last ones are the
// limits of the integer types. typeFills adds those that apply only to a band of one type.
var (
	usualFills = []float32{-9999, -99999, -999999, -32767, math.MinInt16, math.MinInt32, math.MaxInt32, math.MaxUint32}
	typeFills  = map[string][]float32{"Int16": {math.MaxInt16}, "UInt16": {math.MaxUint16}}
)

// An encoding says what the numbers that a band stores mean.
type encoding struct {
	signedBytes   bool // which GDAL before 3.7 reads as unsigned
	scale, offset float64
	noData        float32   // NaN unless the band has signed bytes
	fills         []float32 // values that mean no data although the band does not declare them
}

func (b band) encoding() encoding {
	e := encoding{signedBytes: b.Metadata.Structure.PixelType == "SIGNEDBYTE", scale: 1, offset: b.Offset, noData: float32(math.NaN())}
	if b.Scale != nil {
		e.scale = *b.Scale
	}
	if declared, err := strconv.ParseFloat(string(b.NoDataValue), 32); err == nil && e.signedBytes {
		e.noData = float32(declared) // GDAL's mask misses a negative no-data value.
	}
	// A band with an offset holds packed values, which use the whole range of their type. So none of them can be
	// assumed to be a fill.
	if b.NoDataValue == nil && e.offset == 0 {
		e.fills = slices.Concat(usualFills, typeFills[b.Type])
	}
	return e
}

// value returns what a stored number means, or NaN for no data. isFill reports that the number was taken for no data
// although the band does not declare it so. Thresholds are compared with this 32-bit value, after the scale and offset.
func (e *encoding) value(stored float32) (v float32, isFill bool) {
	if e.signedBytes && stored > math.MaxInt8 {
		stored -= 256
	}
	size := math.Abs(float64(stored))
	isFill = size >= 9999 && (size > hugeFill || slices.Contains(e.fills, stored))
	if isFill || stored == e.noData {
		return float32(math.NaN()), isFill
	}
	return float32(float64(stored)*e.scale + e.offset), false
}
