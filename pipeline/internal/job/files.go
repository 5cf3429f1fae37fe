package job

import (
	"cmp"

	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// validateFile checks the keys that say how to read the file, or the raster that is given in its place.
func validateFile(f rule.UserFile, key, raster string) error {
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

func validateThresholds(t rule.Thresholds, key, raster string) error {
	return cmp.Or(
		require(raster == "" || t.Describe() != "", key, "does not say which cells of its raster to exclude; add above, below or slope_above"),
		require(raster != "" || t == rule.Thresholds{}, key, "has keys for the cells of a raster, but no raster; write raster: PATH in place of file or tags"),
		require(t.SlopeAbove == nil || *t.SlopeAbove >= 0, key+".slope_above", "is negative; give a slope in per cent, such as 15"),
		require(t.Above == nil || t.Below == nil || *t.Below <= *t.Above, key,
			"would exclude every cell, since each is either above the one value or below the other; make below the smaller"),
		require(t.HeightUnit == "" || t.SlopeAbove != nil, key+".height_unit", "applies only to slope_above; remove it"),
		oneOf(key+".height_unit", cmp.Or(t.HeightUnit, "metres")),
	)
}
