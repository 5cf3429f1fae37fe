package run

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"

	"github.com/paulmach/orb"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/gdal"
)

const (
	// maxTiles is the most tiles that are downloaded for one source.
	maxTiles = 200
	// terrainMargin is how many metres of terrain are read beyond the plots, since assessed places may lie there.
	terrainMargin = 2000
)

// heights are the part of the job's terrain that one source needs.
type heights struct {
	boxes []orb.Bound
	paths []string
	// sums maps the files, and their sidecars, to their checksums. key is a hash of everything that the slopes depend
	// on.
	sums map[string]string
	key  string
	err  error
	// slopes is nil until an entry needs them.
	slopes *rule.Copy
}

// findHeights finds the terrain for each entry that has a key, and mixes the terrain's key into the entry's. Only the
// files near the source's roads count, so a large folder of tiles costs no more than a small one.
func (p *Planner) findHeights(ctx context.Context, entries []*entry) error {
	found := map[string]*heights{} // by the source and the job's keys that affect the terrain
	for _, active := range []bool{true, false} {
		for _, e := range entries {
			if e.active != active || e.job.Terrain == nil {
				continue
			}
			key := checked.Key([]string{checked.Key(e.local), checked.Key(e.job.Terrain), checked.Key(e.job.PlotArea), checked.Key(e.job.Roads.Highway)})
			if found[key] == nil && e.key != "" && (active || e.job.Terrain.File != "") {
				found[key] = new(heights)
				found[key].err = p.readHeights(ctx, e, found[key])
			}
			h := found[key]
			if h != nil && h.err == nil && e.key != "" {
				e.heights, e.key = h, checked.Key([]string{e.key, h.key})
				continue
			}
			e.key, p.tilesUnknown = "", true
			if h != nil && h.err != nil && active {
				e.failure = cmp.Or(e.failure, h.err.Error())
			}
		}
	}
	return ctx.Err()
}

func (p *Planner) readHeights(ctx context.Context, e *entry, h *heights) error {
	patches, err := p.boxes(ctx, e, "patches-"+p.extentKey(e), scenario.Patches)
	if err != nil {
		return err
	} else if len(patches) == 0 {
		return fmt.Errorf("%s: no roads, so no terrain can be found for them; check the extract and roads.highway", e.spec.Source)
	}
	plots := 2*measure.GroundRadius(e.job.PlotArea) + exclusionMargin
	var needed []orb.Bound
	for _, b := range patches {
		needed, h.boxes = append(needed, gdal.Widen([]orb.Bound{b}, plots)...), append(h.boxes, gdal.Widen([]orb.Bound{b}, plots+terrainMargin)...)
	}
	keys := *e.job.Terrain
	if keys.File == "" {
		h.paths, err = p.downloadTiles(ctx, gdal.Tiles(needed))
	} else {
		h.paths, err = gdal.TerrainFiles(keys.File, h.boxes)
	}
	if err != nil {
		return err
	}
	keys.File, h.sums = "", map[string]string{}
	parts := []string{p.Version, checked.Key(keys), checked.Key(h.boxes)}
	for _, path := range withParts(h.paths) {
		if h.sums[path], err = p.Env.Hasher.Sum(path); err != nil {
			return fetch.Unreadable(path, err)
		}
		parts = append(parts, filepath.Base(path), h.sums[path])
	}
	h.key = checked.Key(parts)
	p.copies = append(p.copies, h.key)
	return nil
}

// downloadTiles returns the paths of the local copies of some tiles. It downloads only those that have no copy yet.
func (p *Planner) downloadTiles(ctx context.Context, tiles []gdal.Tile) (paths []string, err error) {
	if len(tiles) > maxTiles {
		return nil, fmt.Errorf("the roads need %d tiles of terrain, and at most %d are downloaded; use smaller extracts, or give --terrain a folder of tiles", len(tiles), maxTiles)
	}
	urls := make([]string, len(tiles))
	for i, t := range tiles {
		if urls[i], err = fetch.TileURL(t.String()); err != nil {
			return nil, err
		}
	}
	p.tiles, paths = append(p.tiles, urls...), make([]string, len(tiles))
	return paths, work.Each(ctx, len(urls), downloadsAtOnce, func(i int) (err error) {
		if paths[i] = fetch.Held(p.Out.Downloads(), urls[i]); paths[i] != "" {
			return nil
		}
		step := p.Env.Start("fetch " + fetch.Redact(urls[i]))
		defer step(1)
		if paths[i], err = fetch.Get(ctx, p.Out.Downloads(), urls[i], gdal.CheckTile, step); err != nil {
			return fmt.Errorf("the terrain's tile %s: %w, or give --terrain a folder of tiles, or name a mirror in %s", tiles[i], err, fetch.TerrainMirror)
		}
		return nil
	})
}

// convertHeights puts the slopes of an entry's terrain into its rules. It computes the slopes first if their stored
// copy is missing or damaged.
func (p *Planner) convertHeights(ctx context.Context, e *entry) error {
	h, dir := e.heights, filepath.Join(p.Out.Converted(), e.heights.key)
	if h.slopes == nil && !p.Force {
		h.slopes, _ = gdal.Open(dir) // nil unless it is whole
	}
	if h.slopes == nil {
		var err error
		if h.slopes, err = p.makeCopy(dir, "the terrain", func(temp string) error {
			if err := p.converter.Terrain(ctx, h.paths, *e.job.Terrain, h.boxes, temp); err != nil {
				return err
			}
			return p.Env.Hasher.CheckUnchanged(h.sums, withParts(h.paths)...)
		}); err != nil {
			return err
		}
	}
	e.rules.Terrain.Copy = h.slopes
	maps.Copy(e.inputs, h.slopes.Sums)
	return nil
}
