package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
)

// A truckCheck applies a truck, which may be nil, to ways and nodes. It lists the tags that it cannot read.
type truckCheck struct {
	truck      *osmgraph.Truck
	unreadable []UnreadableLimit
}

// An UnreadableLimit is a tag that should limit a truck, with its object in words and a position of that object.
type UnreadableLimit struct {
	Text string
	At   orb.Point
}

func (c *truckCheck) onWay(id int64, at orb.Point, tags osm.Tags) rule.Passage {
	if c.truck == nil {
		return rule.Open
	}
	passage, unreadable := rule.TruckOnWay(c.truck, tags)
	c.note("way", id, at, unreadable)
	return passage
}

// markBarriers makes a vertex of each node of a road that may stop some truck, and marks those that stop this one.
func (c *truckCheck) markBarriers(data *extract.Data, marks []uint8) {
	for i := range data.Nodes {
		n := &data.Nodes[i]
		if at, found := slices.BinarySearch(data.IDs, n.ID); found && marks[at]&nodeUsed != 0 && rule.HasBarrierOrMaximum(n.Tags) {
			if rule.MayStopSomeTruck(n.Tags) {
				marks[at] |= nodeVertex
			}
			if c.truck == nil {
				continue
			}
			passage, unreadable := rule.TruckAtNode(c.truck, n.Tags)
			if c.note("node", n.ID, n.At.Point(), unreadable); passage != rule.Open {
				marks[at] |= nodeBarrier
			}
			if passage == rule.Unfit {
				marks[at] |= nodeTooTight
			}
		}
	}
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
