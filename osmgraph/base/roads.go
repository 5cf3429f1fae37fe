package base

import (
	"context"
	"fmt"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph"
)

// Roads are all the road networks of an extract, however small. Their edges and their embedding are made on first use,
// so that a caller can free the extract's lists before these are allocated.
type Roads struct {
	// Ways lists the roads in the order of their ids. The ways that outline a yard, which is a road mapped as a
	// multipolygon, come after them.
	Ways []Way
	// Barriers are the roads' nodes that have a barrier or a limit on size or weight, in the order of their ids.
	Barriers []Barrier
	// Ferries are in the order of their ids.
	Ferries []Ferry

	path  string
	join  bool
	drawn func() *Network
	// embedded is nil until an embedding has succeeded. One that was cancelled is thus tried again.
	embedded  *Network
	embedding sync.Mutex
}

// A Way is a road as the map describes it.
type Way struct {
	ID int64
	// Tags hold its access, its limits on size and weight, its direction and speed, and the keys that the rules ask
	// about. The outline of a yard has the tags of its relation.
	Tags osm.Tags
	// At is the position of a node near its middle.
	At orb.Point
}

// A Barrier is a node of a road that has a barrier or a limit on size or weight.
type Barrier struct {
	Node int64
	Tags osm.Tags
	At   orb.Point
	// Vertex may be -1 if the node stops no truck of any size.
	Vertex int32
}

// A Network is the graph of the roads. Its edges have no Road, since what a way is good for depends on the rules.
type Network struct {
	osmgraph.Network
	// WayOf holds each edge's index into [Roads.Ways]. The edge runs from U to V in that way's direction.
	WayOf []int32
	// Twins holds, by edge, the further copies of a segment that is drawn more than once. All copies share one edge.
	// Otherwise a home would join only one copy, and the middle of another would seem far from that home.
	Twins map[int32][]Twin
}

// A Twin is a further way along an edge.
type Twin struct {
	Way     int32 // index into [Roads.Ways]
	Against bool  // the way runs from the edge's V to its U
}

func newRoads(path string, p *plan, join bool) *Roads {
	return &Roads{Ways: p.ways, Barriers: p.barriers, Ferries: p.ferries, path: path, join: join, drawn: sync.OnceValue(p.network)}
}

// Network returns the graph, with its embedding.
func (r *Roads) Network(ctx context.Context) (*Network, error) {
	r.embedding.Lock()
	defer r.embedding.Unlock()
	if r.embedded == nil {
		n := *r.drawn()
		if err := n.Embed(ctx, false); err != nil {
			return nil, fmt.Errorf("%s: %w", r.path, err)
		}
		if r.join {
			n.joinCrossings()
		}
		r.embedded = &n
	}
	return r.embedded, nil
}

// joinCrossings makes the crossings junctions, and gives each part of an edge that edge's ways.
func (n *Network) joinCrossings() {
	wholeOf := n.JoinCrossings()
	wayOf, twins := make([]int32, len(wholeOf)), map[int32][]Twin{}
	for part, whole := range wholeOf {
		if wayOf[part] = n.WayOf[whole]; n.Twins[whole] != nil {
			twins[int32(part)] = n.Twins[whole]
		}
	}
	n.WayOf, n.Twins = wayOf, twins
}
