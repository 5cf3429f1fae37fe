package base

// BeforeEdges has f called whenever the edges are asked for, and so before they are made.
func (r *Roads) BeforeEdges(f func()) {
	drawn := r.drawn
	r.drawn = func() *Network { f(); return drawn() }
}
