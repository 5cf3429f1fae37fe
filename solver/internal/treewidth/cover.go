package treewidth

import (
	"context"
	"math"

	"outskirts/solver/internal/network"
)

// A coverer is the covering test of Lemma 4.3. It runs the two sweeps on numbers instead of lines, and needs no
// priority queue. Like network.Coverer it holds the open spans, but it names their ends, and the sites' vertices, by
// their home slots.
type coverer struct {
	*Tables
	sites  []network.Site
	open   []network.Span
	wanted []bool    // by bag: whether it, or one below it, owns an end of an open span
	reach  []float64 // by slot; any negative number means that no disk holds the vertex
	tests  int
}

func newCoverer(t *Tables, sites []network.Site) *coverer {
	c := &coverer{Tables: t, sites: make([]network.Site, len(sites)), wanted: make([]bool, len(t.bags)), reach: make([]float64, len(t.home))}
	for i, s := range sites {
		s.Vertex = t.homeOf[s.Vertex]
		c.sites[i] = s
	}
	return c
}

// reset starts a search over a copy of spans.
func (c *coverer) reset(spans []network.Span) {
	c.open = append(c.open[:0], spans...)
	for i := range c.open {
		s := &c.open[i]
		s.U, s.V = c.homeOf[s.U], c.homeOf[s.V]
	}
	c.markWanted()
}

func (c *coverer) markWanted() {
	clear(c.wanted)
	for i := range c.open {
		for _, slot := range [2]int32{c.open[i].U, c.open[i].V} {
			for id := c.bagOf[slot]; id != None && !c.wanted[id]; id = c.bags[id].Parent {
				c.wanted[id] = true
			}
		}
	}
}

// covers reports whether the disks of all sites at time t hold every open span. If not, the center
// scores above t, so it closes the spans that they do hold. It reads each distance at most twice.
func (c *coverer) covers(ctx context.Context, t float64) (bool, error) {
	c.tests++
	for slot := range c.reach {
		c.reach[slot] = math.Inf(-1)
	}
	for _, s := range c.sites {
		c.reach[s.Vertex] = max(c.reach[s.Vertex], s.Reach(t))
	}
	if err := c.spreadUp(ctx); err != nil {
		return false, err
	}
	if err := c.spreadDown(ctx); err != nil {
		return false, err
	}
	kept := 0
	for i := range c.open {
		// Line 32 of Figure 3, for a span. The paper prints the edge's length with the wrong sign.
		s := &c.open[i]
		if !s.Held(c.reach[s.U], c.reach[s.V]) {
			c.open[kept] = *s
			kept++
		}
	}
	if kept > 0 && kept < len(c.open) {
		c.open = c.open[:kept]
		c.markWanted()
	}
	return kept == 0, nil
}

func (c *coverer) spreadUp(ctx context.Context) error {
	for id := range int32(len(c.bags)) {
		if id%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		b := &c.bags[id]
		boundary := c.home[b.Start:b.Own]
		for i, reach := range c.reach[b.Own:b.End] {
			if reach < 0 {
				continue
			}
			row := c.rows(id)[i*b.Size():]
			for j, home := range boundary {
				c.reach[home] = max(c.reach[home], reach-row[j])
			}
		}
	}
	return nil
}

// spreadDown leaves the true reach at the own vertices of the wanted bags.
func (c *coverer) spreadDown(ctx context.Context) error {
	for id := int32(len(c.bags)) - 1; id >= 0; id-- {
		if id%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if !c.wanted[id] {
			continue
		}
		b, rows := &c.bags[id], c.rows(id)
		homes := c.home[b.Start:b.End]
		for slot := b.Own; slot < b.End; slot++ {
			reach := c.reach[slot]
			for j, home := range homes {
				reach = max(reach, c.reach[home]-rows[j])
			}
			c.reach[slot], rows = reach, rows[len(homes):]
		}
	}
	return nil
}
