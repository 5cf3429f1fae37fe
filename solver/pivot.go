package solver

import (
	"context"
	"math/rand/v2"

	"outskirts/solver/internal/network"
)

// This file finds a center by the randomized search of Cabello and Rote, "Obnoxious Centers in Graphs"
// (Figure 1, Theorem 3.1). Each round draws one span at random, the pivot, solves it, and makes one
// covering test. On m spans the expected number of rounds is at most 1 + ln m.
//
// It departs from the figure in two ways, both to withstand rounding: the pivot is closed at once, and the
// test runs at a time slightly above the pivot's score.

// tieSlack lets one test close all spans that tie with the pivot. Without it, rounding could make each of them need a
// round of its own. It is also the largest factor by which the result can fall short of the best score.
const tieSlack = 1 + 1e-12

// A pivotOracle holds the open spans, and solves and tests them with some shortest-path algorithm. Its methods have the
// same meaning as those of [network.Coverer].
type pivotOracle interface {
	Open() []network.Span
	Close(i int)
	Best(ctx context.Context, s network.Span) (network.Point, error)
	Covers(ctx context.Context, t float64) (bool, error)
}

// pivotSearch returns the best point of the open spans. At least one span must be open.
func pivotSearch(ctx context.Context, o pivotOracle, seed uint64) (network.Point, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	best := network.Point{Score: -1}
	for len(o.Open()) > 0 {
		i := random.IntN(len(o.Open()))
		p, err := o.Best(ctx, o.Open()[i])
		if err != nil {
			return network.Point{}, err
		}
		o.Close(i)
		if p.Score <= best.Score {
			continue
		}
		best = p
		covered, err := o.Covers(ctx, best.Score*tieSlack)
		if err != nil {
			return network.Point{}, err
		}
		if covered {
			break
		}
	}
	return best, nil
}
