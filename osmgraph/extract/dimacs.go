package extract

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/work"
)

// The files dimacs*.go read graphs in the format of the 9th DIMACS Implementation Challenge.
//
// NAME.gr has the header "p sp NODES ARCS" and a line "a FROM TO LENGTH" for each arc. NAME.co has
// the header "p aux sp co NODES" and a line "v NODE X Y" for each node, in millionths of a degree.
// Nodes count from 1, and lines that start with c are comments.

// The limits on a file. The challenge's largest graph has 24 million nodes and 58 million arcs.
const (
	maxNodes  = 100_000_000
	maxArcs   = 250_000_000
	maxLength = 1e15 // keeps whole lengths exact, and lies within the solver's range
)

const unitsPerDegree = 1e6

// A DIMACS is an undirected multigraph.
type DIMACS struct {
	// Points holds the longitude and latitude of each vertex, in degrees. Vertex i is node i+1.
	Points []orb.Point
	// Ends and Lengths describe the edges, in the order and direction of their first arcs.
	Ends    [][2]int32
	Lengths []float64
}

// ReadDIMACS reads the graph at path, and its coordinates from the .co file beside it.
//
// An arc and a reverse arc of the same length are one edge, as are two equal loops. Every other arc
// is an edge of its own. It refuses over 100 million nodes, over 250 million arcs, and lengths
// over 1e15. An error is one line that starts with the file's name.
func ReadDIMACS(path string) (*DIMACS, error) {
	arcs, err := open(path, "check the path")
	if err != nil {
		return nil, err
	}
	defer arcs.close()
	coordinates, err := open(coordinatePath(path), "put the coordinates of "+filepath.Base(path)+" there")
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

func parse(arcs, coordinates *file) (*DIMACS, error) {
	counts := arcs.header("p sp", "nodes", "arcs")
	if arcs.err != nil {
		return nil, arcs.err
	}
	g, nodes := &DIMACS{}, counts[0]
	err := work.Together(func() error { return g.readArcs(arcs, nodes, counts[1]) }, func() error { return g.readPoints(coordinates, nodes) })
	if err != nil {
		return nil, err
	}
	g.mergeReverseArcs()
	return g, nil
}

// readArcs makes an edge of every arc. The file is at its header.
func (g *DIMACS) readArcs(f *file, nodes, arcs int) error {
	if f.expect(arcs, "arcs"); f.err != nil {
		return f.err
	}
	g.Ends, g.Lengths = make([][2]int32, 0, arcs), make([]float64, 0, arcs)
	for f.record("a FROM TO LENGTH") {
		if len(g.Ends) == arcs {
			f.failf("more arcs than the header's %d; correct the header", arcs)
			break
		}
		g.Ends = append(g.Ends, [2]int32{f.vertex(1, nodes), f.vertex(2, nodes)})
		g.Lengths = append(g.Lengths, f.length(3))
		if f.unfinished {
			g.checkLastLength(f)
		}
	}
	if len(g.Ends) < arcs {
		f.failf("the file ends after %d of the header's %d arcs; check that it is complete", len(g.Ends), arcs)
	}
	return f.err
}

// checkLastLength refuses a file that is cut off in the middle of its last number. The count in the header
// cannot reveal that, and the shortened length would add a shortcut to the graph.
func (g *DIMACS) checkLastLength(f *file) {
	last := len(g.Ends) - 1
	whole := ""
	for arc, ends := range g.Ends[:last] {
		if ends != [2]int32{g.Ends[last][1], g.Ends[last][0]} {
			continue
		}
		if g.Lengths[arc] == g.Lengths[last] {
			return
		}
		if text := strconv.FormatFloat(g.Lengths[arc], 'f', -1, 64); strings.HasPrefix(text, string(f.fields[3])) {
			whole = text
		}
	}
	if whole != "" {
		f.failf("the last line has no line break, and its length is the start of its reverse arc's %.40s; "+
			"check that the file is complete, and if so end the line", whole)
	}
}

func (g *DIMACS) readPoints(f *file, nodes int) error {
	if count := f.header("p aux sp co", "nodes")[0]; count != nodes {
		f.failf("the header has %d nodes, but the graph has %d; check that the two files belong together", count, nodes)
	}
	if f.expect(nodes, "nodes"); f.err != nil {
		return f.err
	}
	g.Points = make([]orb.Point, nodes)
	placed := make([]bool, nodes)
	for f.record("v NODE X Y") {
		v := f.vertex(1, nodes)
		if f.err != nil {
			break
		}
		if placed[v] {
			f.failf("node %d has coordinates already; keep one line for each node", v+1)
		}
		placed[v] = true
		g.Points[v] = orb.Point{f.degrees(2, "longitude", 180), f.degrees(3, "latitude", 90)}
		if f.unfinished {
			g.checkLastLatitude(f, int(v))
		}
	}
	if v := slices.Index(placed, false); v >= 0 {
		f.failf("the file ends without coordinates for node %d; check that it is complete", v+1)
	}
	return f.err
}

// checkLastLatitude does for the coordinates what checkLastLength does for the arcs. The file's last line is that of
// vertex v. A latitude that has lost a digit is at most a tenth of what it was, which can be detected only if the graph
// lies well away from the equator.
func (g *DIMACS) checkLastLatitude(f *file, v int) {
	last := math.Abs(g.Points[v].Lat())
	for other, p := range g.Points {
		if other != v && math.Abs(p.Lat()) < max(1, 5*last) {
			return
		}
	}
	if last > 0 && len(g.Points) > 1 {
		f.failf("the last line has no line break, and its latitude %.40q is far nearer the equator than all others; "+
			"check that the file is complete, and if so end the line", f.fields[3])
	}
}
