package plane

import (
	"context"
	"slices"

	"outskirts/internal/flat"
)

// An event is a spot that the sweep stops at. Its upper bits hold the spot's X, shifted to be 0 or more,
// and its lower bits the spot's id. So events sort by X.
type event uint64

const idBits = 30 // and 34 for X

func (e event) id() int32 { return int32(e & (1<<idBits - 1)) }

// sortedEvents returns all spots from left to right.
func sortedEvents(ctx context.Context, l *lineSet, g *geometry) ([]event, error) {
	events := make([]event, l.spots())
	for id := range events {
		events[id] = event(l.spot(int32(id)).X+MaxCoordinate)<<idBits | event(id)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	events = flat.RadixSort(events, idBits)
	for from, to := 0, 0; from < len(events); from = to {
		for to < len(events) && events[to]>>idBits == events[from]>>idBits {
			to++
		}
		if to-from == 1 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slices.SortFunc(events[from:to], func(a, b event) int { return g.compareNudges(a.id(), b.id()) })
	}
	return events, nil
}
