package solver_test

import (
	"errors"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func TestTamirRefusesALargeGraphAndNamesABetterChoice(t *testing.T) {
	r := testgraph.Random(1)
	_, err := solver.New(t.Context(), &testgraph.Grid(r, 160*160).Scatter(r, 10, 1).Graph, solver.Options{Algorithm: solver.Tamir})
	if !errors.Is(err, solver.ErrTooLarge) {
		t.Fatalf("got %v", err)
	}
	wantError(t, err, "25600 vertices")
	wantError(t, err, "use the planar or randomized algorithm")
}
