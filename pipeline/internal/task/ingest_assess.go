package task

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// loadParcels reads the places to assess, and numbers them from 0 in the order of the job.
func (t *Ingest) loadParcels(ctx context.Context, rules job.Rules) (all []osmgraph.Parcel, warnings []words.Warning, err error) {
	if len(rules.Assess) == 0 {
		return nil, nil, nil
	}
	roads, err := scenario.Extent(ctx, t.Source, rules.Roads.Highway)
	if err != nil {
		return nil, nil, err
	}
	for _, place := range rules.Assess {
		parcels, raised, err := readPlace(ctx, place)
		if err != nil {
			return nil, nil, err
		}
		warning, err := checkOrder(place, parcels, gdal.Widen(roads, farFromRoads))
		if err != nil {
			return nil, nil, err
		}
		for _, p := range parcels {
			all = append(all, osmgraph.Parcel{ID: len(all), Name: cmp.Or(p.Name, fmt.Sprint("place ", len(all)+1)), Shape: p.Geometry})
		}
		warnings = slices.Concat(warnings, raised, warning)
	}
	return all, warnings, nil
}

// farFromRoads is the distance in metres past which a place is taken to belong to some other source.
const farFromRoads = 50_000

// checkOrder looks for places whose longitude and latitude are swapped: those that lie in the boxes only
// when the two are exchanged. It returns an error if that is true of most places, and a warning if it is
// true of a few.
func checkOrder(place job.Place, parcels []input.Parcel, boxes []orb.Bound) (warnings []words.Warning, _ error) {
	near, swapped := 0, 0
	for _, p := range parcels {
		b := p.Geometry.Bound()
		if slices.ContainsFunc(boxes, b.Intersects) {
			near++
		} else if slices.ContainsFunc(boxes, orb.Bound{Min: orb.Point{b.Min[1], b.Min[0]}, Max: orb.Point{b.Max[1], b.Max[0]}}.Intersects) {
			swapped++
		}
	}
	far := fmt.Sprintf("over %d km from any road", farFromRoads/1000)
	switch {
	case swapped == 0:
		return nil, nil
	case place.File == "":
		return nil, fmt.Errorf("assess: %v,%v lies %s, but fits with lon and lat swapped; write %[2]v,%[1]v", *place.Lon, *place.Lat, far)
	case swapped > near:
		return nil, fmt.Errorf("%s: %d of its %d features lie %s, but fit with lon and lat swapped; check the order of the coordinates", place.File, swapped, len(parcels), far)
	}
	return []words.Warning{words.Warnf("coordinates_swapped", "%s: %d of its %d features lie %s, but fit with lon and lat swapped; check those rows", filepath.Base(place.File), swapped, len(parcels), far)}, nil
}

func readPlace(ctx context.Context, place job.Place) ([]input.Parcel, []words.Warning, error) {
	if place.File == "" {
		at := orb.Point{*place.Lon, *place.Lat}
		return []input.Parcel{{Name: cmp.Or(place.Name, fmt.Sprintf("%v, %v", at[0], at[1])), Geometry: at}}, nil, nil
	}
	parcels, warnings, err := input.ReadParcels(ctx, gdal.Input(place.UserFile), place.Name)
	return parcels, warningsOf(place.UserFile, warnings), err
}
