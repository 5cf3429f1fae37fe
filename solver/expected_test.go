package solver_test

import (
	"fmt"
	"math/big"
	"os"
	"strings"
	"testing"

	"outskirts/geo/plane"
	"outskirts/internal/fixture"
	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func readLines(t *testing.T, name string) []string {
	t.Helper()
	data, err := os.ReadFile(fixture.Path(t, "expected", "graphs", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(data)), "\n")
}

// readDIMACS keeps one arc of each pair.
func readDIMACS(t *testing.T, name string) *solver.Graph {
	t.Helper()
	var s testgraph.Sketch
	var u, v int32
	var x float64
	for _, line := range readLines(t, name+".co") {
		var p plane.Point
		if _, err := fmt.Sscanf(line, "v %d %d %d", &v, &p.X, &p.Y); err == nil {
			s.Points = append(s.Points, p)
		}
	}
	s.Vertices = len(s.Points)
	for _, line := range readLines(t, name+".gr") {
		if _, err := fmt.Sscanf(line, "a %d %d %g", &u, &v, &x); err == nil && u <= v {
			s.Edges = append(s.Edges, edge(u-1, v-1, x))
		}
	}
	for _, line := range readLines(t, name+".csv")[1:] {
		if _, err := fmt.Sscanf(line, "%d,%g", &v, &x); err != nil {
			t.Fatal(err)
		}
		s.Sites = append(s.Sites, site(v-1, x, 0))
	}
	return embed(t, &s)
}

func TestExactAnswers(t *testing.T) {
	for _, line := range readLines(t, "answers.csv")[1:] {
		row := strings.Split(strings.TrimSpace(line), ",")
		t.Run(row[0], func(t *testing.T) {
			g := readDIMACS(t, row[0])
			forAlgorithms(t, func(t *testing.T, a solver.Algorithm) {
				s := newSolver(t, g, a)
				for i, spans := range [][]solver.Span{testgraph.Anywhere(g), testgraph.AtVertices(g)} {
					exact, ok := new(big.Rat).SetString(row[1+i])
					if !ok {
						t.Fatalf("%q is no fraction", row[1+i])
					}
					want, _ := exact.Float64()
					if c := solve(t, s, g, spans); !near(c.Score, want) {
						t.Errorf("placement %d: got %+v, want %g", i, c, want)
					}
				}
			})
		})
	}
}
