package scenario

import (
	"fmt"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
)

// A truckCheck applies a truck, which may be nil, to ways and nodes. It lists the tags that it cannot read.
type truckCheck struct {
	truck      *osmgraph.Truck
	oneway     bool // it obeys one-way rules
	unreadable []UnreadableLimit
}

// An UnreadableLimit is a tag that should limit a truck, but whose value could not be read. Text names the tag and its
// way or node, and At is a position on that way or node.
type UnreadableLimit struct {
	Text string
	At   orb.Point
}

func (c *truckCheck) onWay(w base.Way) rule.Passages {
	passages, unreadable := rule.TruckOnWay(c.truck, w.Tags)
	if c.note("way", w.ID, w.At, unreadable); !c.oneway {
		return passages.WithoutOneway()
	}
	return passages
}

func (c *truckCheck) onWays(ways []base.Way) []rule.Passages {
	passages := make([]rule.Passages, len(ways))
	for i, w := range ways {
		passages[i] = c.onWay(w)
	}
	return passages
}

func (c *truckCheck) atBarrier(b base.Barrier) rule.Passage {
	if c.truck == nil {
		return rule.Open
	}
	passage, unreadable := rule.TruckAtNode(c.truck, b.Tags)
	c.note("node", b.Node, b.At, unreadable)
	return passage
}

func (c *truckCheck) note(kind string, id int64, at orb.Point, unreadable []osm.Tag) {
	for _, tag := range unreadable {
		c.unreadable = append(c.unreadable, UnreadableLimit{fmt.Sprintf("%s=%.30q on %s %d", tag.Key, tag.Value, kind, id), at})
	}
}

// UnreadableIn returns the warning of the unreadable limits in a region, or in the whole source for nil.
func (s *Source) UnreadableIn(region *osmgraph.Zone) words.Warning {
	var texts []string
	for _, limit := range s.Unreadable {
		if region == nil || region.Area.Contains(limit.At) {
			texts = append(texts, limit.Text)
		}
	}
	if len(texts) == 0 {
		return words.Warning{}
	}
	const shown = 5
	return words.Warnf("unreadable_truck_limit", "some of the map's limits on weight, height or width could not be read, so they close no road").
		With("%d of them, such as %s", len(texts), strings.Join(texts[:min(shown, len(texts))], ", "))
}
