package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
)

// A truckCheck applies a truck, which may be nil, to ways and nodes. It counts the tags that it cannot read.
type truckCheck struct {
	truck      *osmgraph.Truck
	unreadable int
	examples   []string
}

func (c *truckCheck) onWay(id int64, tags osm.Tags) rule.Passage {
	if c.truck == nil {
		return rule.Open
	}
	passage, unreadable := rule.TruckOnWay(c.truck, tags)
	c.count("way", id, unreadable)
	return passage
}

// markBarriers makes a vertex of each node of a road that stops the truck.
func (c *truckCheck) markBarriers(data *extract.Data, marks []uint8) {
	if c.truck == nil {
		return
	}
	for i := range data.Nodes {
		n := &data.Nodes[i]
		if at, found := slices.BinarySearch(data.IDs, n.ID); found && marks[at]&nodeUsed != 0 {
			passage, unreadable := rule.TruckAtNode(c.truck, n.Tags)
			if c.count("node", n.ID, unreadable); passage != rule.Open {
				marks[at] |= nodeVertex | nodeBarrier
			}
			if passage == rule.Unfit {
				marks[at] |= nodeTooTight
			}
		}
	}
}

func (c *truckCheck) count(kind string, id int64, unreadable []osm.Tag) {
	const shown = 5
	for _, tag := range unreadable {
		if c.unreadable++; c.unreadable <= shown {
			c.examples = append(c.examples, fmt.Sprintf("%s=%.30q on %s %d", tag.Key, tag.Value, kind, id))
		}
	}
}

func (c *truckCheck) report(info *osmgraph.Info) {
	if info.Counts.UnreadableLimits = c.unreadable; c.unreadable > 0 {
		osmgraph.Warn(info, words.Warning(
			fmt.Sprintf("%d of the map's limits on weight, height or width could not be read, so they close no road", c.unreadable),
			"among them "+strings.Join(c.examples, ", ")))
	}
}
