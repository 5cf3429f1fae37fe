package ingest

import (
	"cmp"
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// loadParcels reads the places to assess, and numbers them from 0 in the order of the job.
func loadParcels(ctx context.Context, places []job.Place) (all []osmgraph.Parcel, warnings []string, err error) {
	for _, place := range places {
		parcels, raised, err := readPlace(ctx, place)
		if err != nil {
			return nil, nil, err
		}
		for _, p := range parcels {
			all = append(all, osmgraph.Parcel{ID: len(all), Name: cmp.Or(p.Name, fmt.Sprint("place ", len(all)+1)), Shape: p.Geometry})
		}
		warnings = append(warnings, raised...)
	}
	return all, warnings, nil
}

func readPlace(ctx context.Context, place job.Place) ([]input.Parcel, []string, error) {
	if place.File == "" {
		at := orb.Point{*place.Lon, *place.Lat}
		return []input.Parcel{{Name: cmp.Or(place.Name, fmt.Sprintf("%v, %v", at[0], at[1])), Geometry: at}}, nil, nil
	}
	parcels, warnings, err := input.ReadParcels(ctx, place.Input(), place.Name)
	return parcels, withoutFolder(warnings, place.File), err
}
