package scenario

import (
	"iter"

	"outskirts/osmgraph"
)

// A linkList holds the links of a source in little memory, sorted by edge. The zero linkList is empty.
type linkList struct {
	first, site []int32 // first is by edge
	// A link is either a point with a gap, or a stretch with no gap. So one number, gapOrEnd, serves both: it holds the
	// gap of a point, or the negated end of a stretch.
	from, gapOrEnd []float64
}

func newLinkList(edges int, lists ...[]osmgraph.Link) linkList {
	sorted, first := osmgraph.SortLinks(edges, lists...)
	x := linkList{first, make([]int32, len(sorted)), make([]float64, len(sorted)), make([]float64, len(sorted))}
	for i, l := range sorted {
		if x.site[i], x.from[i], x.gapOrEnd[i] = l.Site, l.From, l.Gap; l.From < l.To {
			x.gapOrEnd[i] = -l.To
		}
	}
	return x
}

func (x *linkList) at(edge, i int32) osmgraph.Link {
	l := osmgraph.Link{Site: x.site[i], Edge: edge, From: x.from[i], To: x.from[i], Gap: x.gapOrEnd[i]}
	if l.Gap < 0 {
		l.To, l.Gap = -l.Gap, 0
	}
	return l
}

// between yields the links to the edges whose numbers are at least from and less than to.
func (x *linkList) between(from, to int32) iter.Seq[osmgraph.Link] {
	return func(yield func(osmgraph.Link) bool) {
		for edge := from; edge < to && x.first != nil; edge++ {
			for i := x.first[edge]; i < x.first[edge+1]; i++ {
				if !yield(x.at(edge, i)) {
					return
				}
			}
		}
	}
}

func (x *linkList) on(edge int32) iter.Seq[osmgraph.Link] { return x.between(edge, edge+1) }
func (x *linkList) all() iter.Seq[osmgraph.Link]          { return x.between(0, int32(len(x.first)-1)) }
