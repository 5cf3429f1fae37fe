package job

import (
	"cmp"
	"fmt"
	"strings"

	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
)

// A UserFile holds the keys that say which of the user's files to read, and how.
type UserFile struct {
	File     string              `job:"file,path"`
	Layer    string              `job:"layer" json:",omitzero"`
	Where    map[string][]string `job:"where,where" json:",omitzero"`
	CRS      string              `job:"crs" json:",omitzero"`
	Encoding string              `job:"encoding,word" json:",omitzero"`
	// Key is the file's key for --set, if a flag may have named the file. It is filled in when a task is made.
	Key string `json:",omitzero"`
	// Copy is GDAL's conversion of the file, if it needed one. It is filled in when a task is made.
	Copy *gdal.Copy `json:",omitzero"`
}

// Input returns the file, or its copy, as package input takes it.
func (f UserFile) Input() input.File {
	file := input.File{Path: f.File, Layer: f.Layer, Where: f.Where, CRS: f.CRS, Encoding: f.Encoding, Key: f.Key}
	if f.Copy != nil {
		return f.Copy.Input(file)
	}
	return file
}

// validate checks the keys that say how to read the file, or the raster that is given in its place.
func (f UserFile) validate(key, raster string) error {
	const noFile = "says how to read a file, but there is no file; add one, or remove it"
	named := f.File != "" || raster != ""
	return cmp.Or(
		require(f.File == "" || raster == "", key, "has both file and raster; give one of them"),
		require(named || f.Layer == "", key+".layer", noFile),
		require(named || f.Where == nil, key+".where", noFile),
		require(named || f.CRS == "", key+".crs", noFile),
		require(f.File != "" || f.Encoding == "", key+".encoding", noFile),
		require(f.Encoding == "" || input.IsEncoding(f.Encoding), key+".encoding",
			"%.40q is unknown; give a name such as windows-1252, windows-1250, iso-8859-2, cp850 or shift_jis", f.Encoding),
		require(raster == "" || f.Where == nil, key+".where", "selects features, and a raster has none; remove it"),
	)
}

// Thresholds say which cells of a raster an exclusion takes: those that pass any one of them.
type Thresholds struct {
	Above      *float64 `job:"above,off"`
	Below      *float64 `job:"below,off"`
	SlopeAbove *float64 `job:"slope_above,off"` // per cent
	HeightUnit string   `job:"height_unit,word"`
}

// Describe puts the thresholds into words, as in "slope above 15%". It is "" if there are none.
func (t Thresholds) Describe() string {
	var parts []string
	for i, value := range []*float64{t.Above, t.Below, t.SlopeAbove} {
		if value != nil {
			parts = append(parts, fmt.Sprintf([]string{"above %g", "below %g", "slope above %g%%"}[i], *value))
		}
	}
	return strings.Join(parts, " or ")
}

func (t Thresholds) validate(key, raster string) error {
	return cmp.Or(
		require(raster == "" || t.Describe() != "", key, "does not say which cells of its raster to exclude; add above, below or slope_above"),
		require(raster != "" || t == Thresholds{}, key, "has keys for the cells of a raster, but no raster; write raster: PATH in place of file or tags"),
		require(t.SlopeAbove == nil || *t.SlopeAbove >= 0, key+".slope_above", "is negative; give a slope in per cent, such as 15"),
		require(t.Above == nil || t.Below == nil || *t.Below <= *t.Above, key,
			"would exclude every cell, since each is either above the one value or below the other; make below the smaller"),
		require(t.HeightUnit == "" || t.SlopeAbove != nil, key+".height_unit", "applies only to slope_above; remove it"),
		oneOf(key+".height_unit", cmp.Or(t.HeightUnit, "metres"), "metres", "meters", "feet"),
	)
}
