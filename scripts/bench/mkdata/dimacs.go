//go:build !cgo

package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// cell is the distance between neighbours of the lattice, in millionths of a degree: about 110 m.
const cell = 1000

// writeDIMACS writes a connected road-like graph of about n vertices: a jittered lattice that lacks
// a third of its edges, which leaves dead ends and a mean degree of 2.6, with a bridge at one vertex
// in 200. Lengths are up to twice the drawn ones. There is a site for every ten vertices, with one
// of 4,096 sensitivities from 1 to 4.
func writeDIMACS(prefix string, n int) error {
	r := rand.New(rand.NewPCG(1, 1))
	side := max(2, int(math.Round(math.Sqrt(float64(n)))))
	n = side * side
	points := make([][2]int, n)
	for v := range points {
		points[v] = [2]int{v%side*cell + r.IntN(cell/2), v/side*cell + r.IntN(cell/2)}
	}
	edges := roadEdges(r, side)
	var sites []nodeSite
	for _, v := range r.Perm(n)[:max(1, n/10)] {
		sites = append(sites, nodeSite{v, 1 + 3*float64(r.IntN(4096))/4096})
	}
	return writeGraph(prefix, points, edges, sites, func(e [2]int) int {
		p, q := points[e[0]], points[e[1]]
		return int(math.Hypot(float64(p[0]-q[0]), float64(p[1]-q[1])) * (1 + r.Float64()))
	})
}

type nodeSite struct {
	vertex      int
	sensitivity float64
}

func writeGraph(prefix string, points, edges [][2]int, sites []nodeSite, length func(edge [2]int) int) error {
	return errors.Join(
		create(prefix+".co", func(w *bufio.Writer) error {
			fmt.Fprintf(w, "p aux sp co %d\n", len(points))
			for v, p := range points {
				fmt.Fprintf(w, "v %d %d %d\n", v+1, p[0], p[1])
			}
			return nil
		}),
		create(prefix+".csv", func(w *bufio.Writer) error {
			fmt.Fprintln(w, "node,sensitivity")
			for _, s := range sites {
				fmt.Fprintf(w, "%d,%g\n", s.vertex+1, s.sensitivity)
			}
			return nil
		}),
		create(prefix+".gr", func(w *bufio.Writer) error {
			fmt.Fprintf(w, "p sp %d %d\n", len(points), 2*len(edges))
			for _, e := range edges {
				fmt.Fprintf(w, "a %d %d %d\na %[2]d %[1]d %[3]d\n", e[0]+1, e[1]+1, length(e))
			}
			return nil
		}))
}

func roadEdges(r *rand.Rand, side int) [][2]int {
	var edges, dropped [][2]int
	networks := newSets(side * side)
	offer := func(u, v int) {
		if r.Float64() < 0.64 {
			networks.join(u, v)
			edges = append(edges, [2]int{u, v})
		} else {
			dropped = append(dropped, [2]int{u, v})
		}
	}
	for v := range side * side {
		if v%side > 0 {
			offer(v-1, v)
		}
		if v >= side {
			offer(v-side, v)
		}
		if v >= side && v%side >= 2 && r.IntN(200) == 0 {
			edges = append(edges, [2]int{v - side - 2, v})
		}
	}
	for _, e := range dropped {
		if networks.join(e[0], e[1]) {
			edges = append(edges, e)
		}
	}
	return edges
}
