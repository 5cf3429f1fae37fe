package task

import (
	"os"

	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
)

// withTerrain opens a terrain's file of slopes, and calls use with a copy of the terrain that can read them. If given
// is nil, it calls use with nil.
func withTerrain(given *rule.Terrain, use func(*rule.Terrain) error) error {
	if given == nil {
		return use(nil)
	}
	file, err := os.Open(given.Copy.Path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // nothing was written
	t := *given
	if t.File == "" {
		t.Credit = fetch.TerrainCredit
	}
	if t.Slopes, err = osmgraph.OpenTerrain(file, fetch.SourceSize(t.Copy.Path)); err != nil {
		return err
	}
	if err := use(&t); err != nil {
		return err
	}
	return t.Slopes.Err()
}
