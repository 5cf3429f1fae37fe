package job

import (
	"cmp"
	"reflect"
	"strings"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// download is the value of the key terrain that asks for public tiles, which is a [rule.Terrain] without a file.
const download = "download"

// readTerrain replaces the terrain. --set can change one of its keys.
func (f field) readTerrain(terrain **rule.Terrain) {
	var t rule.Terrain
	if f.value.partial && *terrain != nil {
		t = **terrain
	}
	switch {
	case strings.EqualFold(f.value.text, download):
	case f.value.kind == scalar && f.value.text != "":
		t.File = f.path()
	case f.expect(mapping, "a file or a folder of heights, download, off, or {file: PATH}"):
		if f.readKeys(reflect.ValueOf(&t).Elem()); t.File == "" {
			f.fail("has no file; add one, or write terrain: download")
		}
	}
	*terrain = &t
}

// terrainFlag returns --terrain as a document.
func (f Flags) terrainFlag() (documents []document, err error) {
	if f.Terrain == "" {
		return nil, nil
	}
	given := &value{kind: scalar, text: f.Terrain}
	if !strings.EqualFold(f.Terrain, download) && !(field{value: given}).isOff() {
		_, err = stat(f.Terrain)
	}
	return []document{{origin: "--terrain", root: nested([]string{"terrain"}, given)}}, err
}

// finishTerrain turns off the limit on slope if the job has no plot. If the job has no terrain, it turns off a limit
// that came from a preset, and refuses one that the user gave.
func (b *builder) finishTerrain() error {
	const key = "plot.max_slope"
	j := b.job
	if j.PlotArea == 0 || j.Terrain == nil && !b.given.has(key) {
		j.MaxSlope = 0
	}
	if j.Terrain == nil {
		return require(j.MaxSlope == 0, key, "needs the heights of the ground; add --terrain download, or terrain with a file of heights")
	}
	j.Measured = append(j.Measured, measure.Slope.Name)
	return oneOf("terrain.height_unit", cmp.Or(j.Terrain.HeightUnit, "metres"))
}
