package osmgraph

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A SiteList holds the millions of sites of a large source in little memory. The zero SiteList is empty.
type SiteList struct {
	records   []siteRecord
	kinds     []siteKind
	dwellings []dwellingRun
	names     map[int32]string
	own       geo.List // the shapes that lie in no other list
	// last describes the sites that [SiteList.Ending] puts after the records. There is one such site for each of its
	// shapes.
	last siteKind
}

type siteRecord struct {
	osmID       int64
	kind, shape int32
}

// A dwellingRun gives one Dwelling to consecutive sites: from the end of the previous run up to, but not including,
// end. This saves memory, since long series of buildings are alike.
type dwellingRun struct {
	Dwelling
	end int32
}

// A siteKind is what many sites have in common.
type siteKind struct {
	class, osmType string
	sensitivity    float64
	shapes         *geo.List
}

// Grow makes room for so many more sites.
func (l *SiteList) Grow(sites int) { l.records = slices.Grow(l.records, sites) }

// Add appends a site.
func (l *SiteList) Add(s Site) {
	l.own.Add(s.Shape)
	l.AddFrom(s, &l.own)
}

// AddFrom appends a site whose shape is the last one in shapes. It refers to that list instead of copying the shape,
// and ignores s.Shape.
func (l *SiteList) AddFrom(s Site, shapes *geo.List) {
	const recent = 64 // a rule has only a few kinds, but each row of a user's file may have its own
	kind, from := siteKind{s.Class, s.OSMType, s.Sensitivity, shapes}, max(0, len(l.kinds)-recent)
	number := from + slices.Index(l.kinds[from:], kind)
	if number < from {
		number, l.kinds = len(l.kinds), append(l.kinds, kind)
	}
	if s.Name != "" {
		if l.names == nil {
			l.names = map[int32]string{}
		}
		l.names[l.Len()] = s.Name
	}
	l.records = append(l.records, siteRecord{s.OSMID, int32(number), int32(shapes.Len() - 1)})
}

// Describe gives the last site its dwelling. Every site before it must have one.
func (l *SiteList) Describe(d Dwelling) {
	if n := len(l.dwellings); n == 0 || l.dwellings[n-1].Dwelling != d {
		l.dwellings = append(l.dwellings, dwellingRun{Dwelling: d})
	}
	l.dwellings[len(l.dwellings)-1].end = l.Len()
}

// Dwellings returns a new list of the dwellings, by site. The sites that have a dwelling come before those that have
// none, so the list may be shorter than Len.
func (l *SiteList) Dwellings() []Dwelling {
	all := make([]Dwelling, 0, len(l.records))
	for _, run := range l.dwellings {
		for len(all) < int(run.end) {
			all = append(all, run.Dwelling)
		}
	}
	return all
}

// Ending returns a copy of the list that ends with one further site for each of the shapes, which may be nil. These
// sites replace any that an earlier call added, and take no memory of their own. The two lists share their memory, so
// neither may be added to afterwards.
func (l SiteList) Ending(class string, sensitivity float64, shapes *geo.List) *SiteList {
	l.last = siteKind{class: class, sensitivity: sensitivity, shapes: shapes}
	return &l
}

// Len returns the number of sites.
func (l *SiteList) Len() int32 {
	if l.last.shapes == nil {
		return int32(len(l.records))
	}
	return int32(len(l.records) + l.last.shapes.Len())
}

func (l *SiteList) record(i int32) (siteRecord, *siteKind) {
	if int(i) >= len(l.records) {
		return siteRecord{shape: i - int32(len(l.records))}, &l.last
	}
	return l.records[i], &l.kinds[l.records[i].kind]
}

// At returns a whole site. The methods for its single fields are quicker.
func (l *SiteList) At(i int32) Site {
	r, kind := l.record(i)
	return Site{Class: kind.class, Name: l.names[i], OSMType: kind.osmType, OSMID: r.osmID, Sensitivity: kind.sensitivity, Shape: l.Shape(i)}
}

// Name returns the name of a site.
func (l *SiteList) Name(i int32) string { return l.names[i] }

// Class returns the class of a site.
func (l *SiteList) Class(i int32) string {
	_, kind := l.record(i)
	return kind.class
}

// Sensitivity returns the sensitivity of a site.
func (l *SiteList) Sensitivity(i int32) float64 {
	_, kind := l.record(i)
	return kind.sensitivity
}

// Shape returns the shape of a site.
func (l *SiteList) Shape(i int32) orb.Geometry {
	r, kind := l.record(i)
	return kind.shapes.At(int(r.shape))
}
