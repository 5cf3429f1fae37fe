package osmgraph

import (
	"context"
	"fmt"

	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/boundary"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/region"
	"outskirts/osmgraph/internal/source"
)

// An Area is a part of the map with a Name and a Shape: the boundary of a region, or the coverage of a source.
// Origin says in messages where it came from, such as "relation 1245078" or a file's name.
type Area boundary.Area

// A BrokenDistrict is an administrative boundary that is incomplete or broken.
type BrokenDistrict = boundary.BrokenDistrict

// Box returns the area between two meridians and two parallels. It spans 180° when west > east.
func Box(west, south, east, north float64) *Area {
	return (*Area)(boundary.Box(west, south, east, north))
}

// A Source is an extract that has been read, with the rules applied. It holds what all of the extract's
// regions share. Its methods are safe for concurrent use.
type Source struct{ body *source.Source }

// Open reads an extract, builds its road graph and the graph's embedding, and joins the sites to the
// roads. If progress is not nil, Open calls it with the fraction of the work that is done.
func Open(ctx context.Context, path string, rules *Rules, progress func(fraction float64)) (*Source, error) {
	s, err := source.Open(ctx, path, rules.inner(), progress)
	if err != nil {
		return nil, err
	}
	return &Source{s}, nil
}

func publicArea(a *boundary.Area, err error) (*Area, error) { return (*Area)(a), err }

// Relation returns the area of the relation with this id.
func (s *Source) Relation(id int64) (*Area, error) { return publicArea(s.body.Boundaries.Relation(id)) }

// Named returns the one boundary that has this name or English name. Letter case and accents are ignored,
// unless they are needed to tell two boundaries apart.
func (s *Source) Named(name string) (*Area, error) { return publicArea(s.body.Boundaries.Named(name)) }

// Districts returns the complete administrative boundaries of one level, sorted by name. The
// warning, unless empty, names those of that level which belong to the source but cannot be used.
func (s *Source) Districts(level int) (areas []*Area, warning string, err error) {
	found, warning, err := s.body.Boundaries.Districts(level, s.body.Coverage())
	return convert(found, func(a *boundary.Area) *Area { return (*Area)(a) }), warning, err
}

// BrokenDistricts returns the boundaries of one level that [Source.Districts] cannot use.
func (s *Source) BrokenDistricts(level int) []BrokenDistrict {
	return s.body.Boundaries.BrokenDistricts(level, s.body.Coverage())
}

// Coverage estimates the area in which the source's data is complete. It returns nil if it cannot tell.
// docs/model.md gives the rule.
func (s *Source) Coverage() *Area { return (*Area)(s.body.Coverage()) }

// A Model is a source whose coverage and data edge are known, ready to be cut into regions. Its methods
// are safe for concurrent use.
type Model struct{ maker *region.Maker }

// Cover returns the [Model] of the source for a given coverage, the area in which its data is complete. It
// finds the data edge: every place where a road leaves the coverage, or breaks off at a missing node. The
// coverage may be nil, and then only missing nodes count.
func (s *Source) Cover(ctx context.Context, coverage *Area) (*Model, error) {
	model, err := s.body.Cover(ctx, (*boundary.Area)(coverage))
	if err != nil {
		return nil, err
	}
	maker, err := region.NewMaker(ctx, model)
	if err != nil {
		return nil, err
	}
	return &Model{maker}, nil
}

// DefaultCover calls [Source.Cover] with the result of [Source.Coverage], and returns that area too. If
// there is no such area although the rules ask for a guard at the data edge, the model carries a warning.
func (s *Source) DefaultCover(ctx context.Context) (*Model, *Area, error) {
	var m *Model
	err := parallel.Together(func() (err error) {
		m, err = s.Cover(ctx, s.Coverage())
		return err
	}, func() error { return s.body.WorkAhead(ctx) }) // finding the coverage leaves a core free
	if err != nil {
		return nil, nil, err
	}
	coverage := s.Coverage()
	if coverage == nil && s.body.Rules.DataEdge > 0 {
		graph.Warn(&m.maker.Info, fmt.Sprintf("the coverage of %s is unknown, since no complete boundary and no box in its header fits its roads, "+
			"so a center may be a road end where the data stops; give the region a coverage", s.body.Info.Source))
	}
	return m, coverage, nil
}

// Region cuts out the graph of one region. A nil area takes the whole source. Every score in the
// graph equals the one on the whole source.
func (m *Model) Region(ctx context.Context, name string, area *Area) (*Graph, error) {
	return m.RegionWithParcels(ctx, name, area, nil)
}
