package rule

import "slices"

// Each For method in this file returns the rules as one stage of an ingest sees them: a copy without the keys that the
// stage ignores. The stage is given only that copy, and scenarios share the stage's result if their copies are equal.
// So a newly added key reaches every stage, and a change to it makes every stage run again, until the key is cleared
// here.

// Clone returns a copy in which the rules, and the groups of keys such as Haul, can be changed without affecting the
// original. The slices and maps inside those are still shared.
func (r Set) Clone() *Set {
	r.Sites, r.Exclude = slices.Clone(r.Sites), slices.Clone(r.Exclude)
	r.Truck, r.Haul, r.People, r.Terrain, r.Facilities = copyOf(r.Truck), copyOf(r.Haul), copyOf(r.People), copyOf(r.Terrain), copyOf(r.Facilities)
	return &r
}

func copyOf[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

// withoutDistances returns a copy with the setbacks and the plot cleared. A plot_only rule that has a setback gets a
// setback of 1 instead, because the selection of objects depends on whether such a rule has one.
func (r *Set) withoutDistances() *Set {
	r = r.Clone()
	r.PlotArea, r.MaxSlope = 0, 0
	for _, list := range [][]Rule{r.Sites, r.Exclude} {
		for i, given := range list {
			if list[i].Setback, list[i].MaxSetback = 0, 0; given.PlotOnly && given.Setback > 0 {
				list[i].Setback = 1
			}
		}
	}
	return r
}

// ForMeasures returns the rules for the scores and the measures of the whole source. Those hold on every road,
// whether or not it is a candidate.
func (r *Set) ForMeasures() *Set {
	r = r.withoutDistances()
	r.Exclude = nil
	return r
}

// ForObjects returns the rules for selecting the sites and the exclusions.
func (r *Set) ForObjects() *Set {
	r = r.withoutDistances()
	r.DataEdge, r.Facilities, r.Terrain, r.Measured, r.Rings = 0, nil, nil, nil, nil
	if h := r.Haul; h != nil {
		h.Scope, h.MinServed, h.By, h.Demand = "", 0, "", nil
	}
	return r
}

// ForJoining returns the rules for joining the sites to the roads, and for counting the homes.
func (r *Set) ForJoining() *Set {
	r = r.ForObjects()
	if r.Exclude, r.People = nil, nil; r.Haul != nil {
		r.Haul.From = Origin{}
	}
	return r
}

// ForRoads returns the rules for judging the roads.
func (r *Set) ForRoads() *Set {
	r = r.ForJoining()
	r.Sites, r.PresumeHomes = nil, false
	return r
}

// ForDemand returns the keys for finding the demand and joining it to the roads.
func (h Haul) ForDemand() *Haul {
	h.MinServed, h.By = 0, ""
	return &h
}
