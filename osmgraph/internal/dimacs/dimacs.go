// Package dimacs reads graphs in the format of the 9th DIMACS Implementation Challenge.
//
// NAME.gr has the header "p sp NODES ARCS" and a line "a FROM TO LENGTH" for each arc. NAME.co has
// the header "p aux sp co NODES" and a line "v NODE X Y" for each node, in millionths of a degree.
// Nodes count from 1, and lines that start with c are comments.
package dimacs

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/parallel"
)

// The limits on a file. The challenge's largest graph has 24 million nodes and 58 million arcs.
const (
	maxNodes  = 100_000_000
	maxArcs   = 250_000_000
	maxLength = 1e15 // keeps whole lengths exact, and lies within the solver's range
)

const unitsPerDegree = 1e6

// A Graph is an undirected multigraph.
type Graph struct {
	// Points holds the longitude and latitude of each vertex, in degrees. Vertex i is node i+1.
	Points []orb.Point
	// Ends and Lengths describe the edges, in the order and direction of their first arcs.
	Ends    [][2]int32
	Lengths []float64
}

// Read reads the graph at path, and its coordinates from the .co file beside it.
//
// An arc and a reverse arc of the same length are one edge, as are two equal loops. Every other arc
// is an edge of its own. It refuses over 100 million nodes, over 250 million arcs, and lengths
// over 1e15. An error is one line that starts with the file's name.
func Read(path string) (*Graph, error) {
	arcs, err := open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; check the path", err)
	}
	if err != nil {
		return nil, err
	}
	defer arcs.close()
	coordinates, err := open(coordinatePath(path))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; put the coordinates of %s there", err, filepath.Base(path))
	}
	if err != nil {
		return nil, err
	}
	defer coordinates.close()
	return parse(arcs, coordinates)
}

func coordinatePath(path string) string {
	ext := filepath.Ext(path)
	if ext == ".GR" {
		return strings.TrimSuffix(path, ext) + ".CO"
	}
	return strings.TrimSuffix(path, ext) + ".co"
}

func parse(arcs, coordinates *file) (*Graph, error) {
	if err := arcs.header("p sp", "NODES", "ARCS"); err != nil {
		return nil, err
	}
	nodes, err := arcs.count(2, "nodes", maxNodes)
	if err != nil {
		return nil, err
	}
	g := &Graph{}
	err = parallel.Together(func() error { return g.readArcs(arcs, nodes) }, func() error { return g.readPoints(coordinates, nodes) })
	if err != nil {
		return nil, err
	}
	g.mergeReverseArcs()
	return g, nil
}

// readArcs makes an edge of every arc. The file is at its header.
func (g *Graph) readArcs(f *file, nodes int) error {
	arcs, err := f.count(3, "arcs", maxArcs)
	if err != nil {
		return err
	}
	if err := f.expect(arcs, "arcs"); err != nil {
		return err
	}
	g.Ends, g.Lengths = make([][2]int32, 0, arcs), make([]float64, 0, arcs)
	for f.next() {
		if err := f.record("a FROM TO LENGTH"); err != nil {
			return err
		}
		if len(g.Ends) == arcs {
			return f.errorf("more arcs than the header's %d; correct the header", arcs)
		}
		if err := g.addArc(f, nodes); err != nil {
			return err
		}
	}
	if f.err == nil && len(g.Ends) < arcs {
		return f.errorf("the file ends after %d of the header's %d arcs; check that it is complete", len(g.Ends), arcs)
	}
	return f.err
}

// checkLastLength refuses a file that is cut off in the middle of its last number. The count in the header
// cannot reveal that, and the shortened length would add a shortcut to the graph.
func (g *Graph) checkLastLength(f *file) error {
	last := len(g.Ends) - 1
	whole := ""
	for arc, ends := range g.Ends[:last] {
		if ends != [2]int32{g.Ends[last][1], g.Ends[last][0]} {
			continue
		}
		if g.Lengths[arc] == g.Lengths[last] {
			return nil
		}
		if text := strconv.FormatFloat(g.Lengths[arc], 'f', -1, 64); strings.HasPrefix(text, string(f.fields[3])) {
			whole = text
		}
	}
	if whole == "" {
		return nil
	}
	return f.errorf("the last line has no line break, and its length is the start of its reverse arc's %.40s; "+
		"check that the file is complete, and if so end the line", whole)
}

func (g *Graph) addArc(f *file, nodes int) error {
	from, err := f.vertex(1, nodes)
	if err != nil {
		return err
	}
	to, err := f.vertex(2, nodes)
	if err != nil {
		return err
	}
	length, ok := number(f.fields[3])
	if !ok || length < 0 || length > maxLength {
		return f.errorf("length %.40q is not a number from 0 to %g; write it like 12 or 12.5", f.fields[3], maxLength)
	}
	g.Ends = append(g.Ends, [2]int32{from, to})
	g.Lengths = append(g.Lengths, math.Abs(length)) // without the sign of "-0"
	if f.unfinished {
		return g.checkLastLength(f)
	}
	return nil
}

func (g *Graph) readPoints(f *file, nodes int) error {
	if err := f.header("p aux sp co", "NODES"); err != nil {
		return err
	}
	count, err := f.count(4, "nodes", maxNodes)
	if err != nil {
		return err
	}
	if count != nodes {
		return f.errorf("the header has %d nodes, but the graph has %d; check that the two files belong together", count, nodes)
	}
	if err := f.expect(nodes, "nodes"); err != nil {
		return err
	}
	g.Points = make([]orb.Point, nodes)
	placed := make([]bool, nodes)
	for f.next() {
		if err := f.record("v NODE X Y"); err != nil {
			return err
		}
		v, err := f.vertex(1, nodes)
		if err != nil {
			return err
		}
		if placed[v] {
			return f.errorf("node %d has coordinates already; keep one line for each node", v+1)
		}
		placed[v] = true
		if g.Points[v], err = point(f); err != nil {
			return err
		}
	}
	if f.err != nil {
		return f.err
	}
	for v, ok := range placed {
		if !ok {
			return f.errorf("the file ends without coordinates for node %d; check that it is complete", v+1)
		}
	}
	return nil
}

func point(f *file) (orb.Point, error) {
	var p orb.Point
	for i, axis := range [2]struct {
		name  string
		limit float64
	}{{"longitude", 180}, {"latitude", 90}} {
		field := f.fields[2+i]
		units, ok := number(field)
		if !ok || units != math.Trunc(units) {
			return p, f.errorf("%s %.40q is not a whole number; give millionths of a degree", axis.name, field)
		}
		if p[i] = units / unitsPerDegree; math.Abs(p[i]) > axis.limit {
			return p, f.errorf("%s %.40q is beyond ±%g degrees, so it has no place on a map; give millionths of a degree, longitude first",
				axis.name, field, axis.limit)
		}
	}
	return p, nil
}

// number parses a decimal number, quickly if it is whole.
func number(field []byte) (float64, bool) {
	if n, ok := natural(field); ok {
		return float64(n), true
	}
	if n, ok := natural(field[1:]); ok && field[0] == '-' {
		return float64(-n), true
	}
	x, err := strconv.ParseFloat(string(field), 64)
	return x, err == nil && !math.IsNaN(x)
}

// natural parses up to 18 digits, which cannot overflow.
func natural(field []byte) (n int64, ok bool) {
	for _, c := range field {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return n, len(field) > 0 && len(field) <= 18
}
