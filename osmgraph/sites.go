package osmgraph

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A SiteList holds the millions of sites of a large source in little memory. The zero SiteList is empty.
type SiteList struct {
	// Dwellings describes the mapped sites, which come first in the list. It is empty unless homes are counted.
	Dwellings []Dwelling

	records []siteRecord
	kinds   []siteKind
	names   map[int32]string
	own     geo.List // the shapes that lie in no other list
}

type siteRecord struct {
	osmID       int64
	sensitivity float64
	kind, shape int32
}

// A siteKind is what many sites have in common.
type siteKind struct {
	class, osmType string
	shapes         *geo.List
}

// Grow makes room for so many more sites.
func (l *SiteList) Grow(sites int) { l.records = slices.Grow(l.records, sites) }

// Add appends a site.
func (l *SiteList) Add(s Site) {
	l.own.Add(s.Shape)
	l.AddFrom(s, &l.own)
}

// AddFrom appends a site whose shape is the last in a list. It refers to that, and ignores s.Shape.
func (l *SiteList) AddFrom(s Site, shapes *geo.List) {
	kind := siteKind{s.Class, s.OSMType, shapes}
	number := slices.Index(l.kinds, kind) // there are only a few for each rule
	if number < 0 {
		number, l.kinds = len(l.kinds), append(l.kinds, kind)
	}
	if s.Name != "" {
		if l.names == nil {
			l.names = map[int32]string{}
		}
		l.names[l.Len()] = s.Name
	}
	l.records = append(l.records, siteRecord{s.OSMID, s.Sensitivity, int32(number), int32(shapes.Len() - 1)})
}

// Len returns the number of sites.
func (l *SiteList) Len() int32 { return int32(len(l.records)) }

// At returns a whole site. The methods for its single fields are quicker.
func (l *SiteList) At(i int32) Site {
	r := &l.records[i]
	return Site{Class: l.Class(i), Name: l.names[i], OSMType: l.kinds[r.kind].osmType, OSMID: r.osmID, Sensitivity: r.sensitivity, Shape: l.Shape(i)}
}

// Class returns the class of a site.
func (l *SiteList) Class(i int32) string { return l.kinds[l.records[i].kind].class }

// Sensitivity returns the sensitivity of a site.
func (l *SiteList) Sensitivity(i int32) float64 { return l.records[i].sensitivity }

// Shape returns the shape of a site.
func (l *SiteList) Shape(i int32) orb.Geometry {
	return l.kinds[l.records[i].kind].shapes.At(int(l.records[i].shape))
}
