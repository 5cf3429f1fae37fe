package locate

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func number(tb testing.TB, text string) float64 {
	tb.Helper()
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		tb.Fatal(err)
	}
	return v
}

// orLibrary returns one of Beasley's problems and its published optimum.
func orLibrary(tb testing.TB, file int) (Problem, float64) {
	tb.Helper()
	name := fmt.Sprint("pmed", file)
	var values []int
	for _, word := range strings.Fields(fixture.Read(tb, fixture.Path(tb, "data", "location", name+".txt"))) {
		values = append(values, int(number(tb, word)))
	}
	n := values[0]
	p := Problem{Amount: slices.Repeat([]float64{1}, n), New: values[2]}
	for i := range n {
		p.Cost = append(p.Cost, slices.Repeat([]float64{math.Inf(1)}, n))
		p.Cost[i][i] = 0
	}
	for edge := range slices.Chunk(values[3:], 3) { // of a repeated edge, the last counts
		u, v := edge[0]-1, edge[1]-1
		p.Cost[u][v], p.Cost[v][u] = float64(edge[2]), float64(edge[2])
	}
	for k, via := range p.Cost { // Floyd and Warshall
		for _, from := range p.Cost {
			first := from[k]
			for j, rest := range via {
				if first+rest < from[j] {
					from[j] = first + rest
				}
			}
		}
	}
	optima := strings.Fields(fixture.Read(tb, fixture.Path(tb, "data", "location", "pmedopt.txt")))
	return p, number(tb, optima[slices.Index(optima, name)+1])
}

// sanFrancisco returns the road distances from 205 tracts to 16 places, of which 4 are wanted.
func sanFrancisco(tb testing.TB) Problem {
	tb.Helper()
	text := fixture.Read(tb, fixture.Path(tb, "data", "location", "SF_network_distance_candidateStore_16_censusTract_205_new.csv"))
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	p := Problem{New: 4}
	tracts := map[string]int{}
	for _, r := range records[1:] { // the places come one after another
		i, known := tracts[r[2]]
		if !known {
			i = len(tracts)
			tracts[r[2]] = i
			p.Cost, p.Amount = append(p.Cost, nil), append(p.Amount, number(tb, r[3]))
		}
		p.Cost[i] = append(p.Cost[i], number(tb, r[0]))
	}
	return p
}

// countryside returns road distances in a region of 60 by 120 km. The roads are a grid of 12,800
// junctions with winding links. Half of the demand lies in towns, and amounts vary widely.
func countryside(seed uint64, demand, candidates int) Problem {
	const columns, rows, link = 80, 160, 750
	rng := rand.New(rand.NewPCG(seed, 1))
	var east, north [columns * rows]float64 // the lengths of the links that leave each junction
	for v := range east {
		east[v], north[v] = link*(1+rng.ExpFloat64()), link*(1+rng.ExpFloat64())
		if v%columns == columns-1 {
			east[v] = math.Inf(1)
		}
	}
	places, towns := rng.Perm(len(east))[:candidates], rng.Perm(len(east))[:12]
	var p Problem
	for i := range demand {
		home := rng.IntN(len(east))
		if i%2 == 0 {
			town := towns[rng.IntN(1+rng.IntN(len(towns)))]
			x, y := town%columns+int(5*rng.NormFloat64()), town/columns+int(5*rng.NormFloat64())
			home = max(0, min(columns-1, x)) + columns*max(0, min(rows-1, y))
		}
		distance := slices.Repeat([]float64{math.Inf(1)}, len(east))
		distance[home] = link * rng.Float64()
		for queue := []int{home}; len(queue) > 0; queue = queue[1:] { // Bellman, Ford and Moore
			v := queue[0]
			for _, w := range [...]int{v - 1, v + 1, v - columns, v + columns} {
				if w < 0 || w >= len(east) {
					continue
				}
				length := north[min(v, w)]
				if w == v-1 || w == v+1 {
					length = east[min(v, w)]
				}
				if distance[v]+length < distance[w] {
					distance[w], queue = distance[v]+length, append(queue, w)
				}
			}
		}
		costs := make([]float64, candidates)
		for j, v := range places {
			costs[j] = distance[v]
		}
		p.Cost, p.Amount = append(p.Cost, costs), append(p.Amount, math.Ceil(100*math.Exp(1.2*rng.NormFloat64())))
	}
	return p
}

// mapped returns the problem with each cost passed through f.
func mapped(p Problem, f func(cost float64) float64) Problem {
	p.Cost = slices.Clone(p.Cost)
	for i := range p.Cost {
		p.Cost[i] = slices.Clone(p.Cost[i])
		for j, cost := range p.Cost[i] {
			p.Cost[i][j] = f(cost)
		}
	}
	return p
}

// covering returns the problem of leaving the least demand beyond a cost.
func covering(p Problem, within float64) Problem {
	return mapped(p, func(cost float64) float64 {
		if cost <= within {
			return 0
		}
		return 1
	})
}

// limited returns the problem with no way beyond a cost.
func limited(p Problem, longest float64) Problem {
	return mapped(p, func(cost float64) float64 {
		if cost <= longest {
			return cost
		}
		return math.Inf(1)
	})
}
