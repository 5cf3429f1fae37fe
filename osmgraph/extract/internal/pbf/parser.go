package pbf

import (
	"bytes"

	"github.com/paulmach/osm"
	"google.golang.org/protobuf/encoding/protowire"
)

var errMalformed = CorruptError("a block is malformed")

// parser checks a decompressed block and walks its objects. It serves one goroutine.
type parser struct {
	// keys are the wanted tag keys. With nil, tags and roles are neither read nor checked.
	keys map[string]bool
	// visit gets each object in a buffer that the next one overwrites.
	visit func(*Object)
	// skipWay, if set, names the ways that are neither read nor visited.
	skipWay func(id int64) bool

	strings []string
	wanted  []bool // whether each string is one of keys
	grid    grid
	groups  [][]byte
	fields  columns
	object  Object
	history History
}

func (p *parser) walk(block []byte, keys map[string]bool, visit func(*Object)) error {
	p.keys, p.visit, p.history = keys, visit, History{}
	p.strings, p.wanted, p.groups = p.strings[:0], p.wanted[:0], p.groups[:0]
	p.grid = grid{step: nanosPerUnit}
	m := message{rest: block}
	for m.next() {
		switch m.field {
		case blockStrings:
			if err := p.readStrings(m.data); err != nil {
				return err
			}
		case blockGroup:
			if len(m.data) > 0 {
				p.groups = append(p.groups, m.data)
			}
		case blockGranularity:
			p.grid.step = m.number()
		case blockLatOffset:
			p.grid.lat = m.number()
		case blockLonOffset:
			p.grid.lon = m.number()
		}
		if len(p.groups) > MaxParts {
			return PastLimitError("a block has over %d groups", MaxParts)
		}
	}
	if m.broken || !p.grid.valid() {
		return errMalformed
	}
	for _, group := range p.groups {
		if err := p.readGroup(group); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readStrings(table []byte) error {
	if p.keys == nil {
		return nil
	}
	text := string(table) // one allocation serves every string
	m := message{rest: table}
	for m.next() {
		if m.field != tableString {
			continue
		}
		if len(p.strings) == maxStrings {
			return PastLimitError("a block has over %d strings", maxStrings)
		}
		end := len(table) - len(m.rest)
		s := text[end-len(m.data) : end]
		p.strings, p.wanted = append(p.strings, s), append(p.wanted, p.keys[s])
	}
	if m.broken {
		return errMalformed
	}
	return nil
}

func (p *parser) readGroup(group []byte) error {
	m := message{rest: group}
	for m.next() {
		var err error
		switch m.field {
		case groupDense:
			err = p.readDense(m.data)
		case groupNode:
			err = p.readObject(Node, m.data, p.readPosition)
		case groupWay:
			err = p.readObject(Way, m.data, p.readWayNodes)
		case groupRelation:
			err = p.readObject(Relation, m.data, p.readMembers)
		}
		if err != nil {
			return err
		}
	}
	if m.broken {
		return errMalformed
	}
	return nil
}

func (p *parser) readDense(data []byte) error {
	var info columns
	if !p.fields.split(data) || !info.split(p.fields[denseInfo].data) {
		return errMalformed
	}
	if bytes.IndexByte(info[infoVisible].data, 0) >= 0 {
		return ErrHistory
	}
	ids, lats, lons, tags := &p.fields[objectID], &p.fields[nodeLat], &p.fields[nodeLon], &p.fields[denseTags]
	versions := &info[infoVersion]
	if p.keys == nil {
		*tags, *versions = column{}, column{}
	}
	hasTags := tags.more()
	o := &p.object
	o.Reset(Node)
	for ids.more() {
		var onEarth bool
		o.ID = ids.delta()
		o.At, onEarth = p.grid.coord(lons.delta(), lats.delta())
		if ids.broken || lats.broken || lons.broken {
			return errMalformed
		}
		if !onEarth {
			return OffEarth(o)
		}
		if hasTags && tags.skipZero() {
			o.Tagged, o.Tags = false, o.Tags[:0]
		} else if hasTags {
			if err := p.readDenseTags(tags); err != nil {
				return err
			}
		}
		if versions.more() {
			if o.Version = int64(versions.next()); p.history.Revises(o) {
				return ErrHistory
			}
		}
		p.visit(o)
	}
	if !lats.done() || !lons.done() || !tags.done() {
		return errMalformed
	}
	return nil
}

func (p *parser) readDenseTags(tags *column) error {
	p.object.Tagged, p.object.Tags = false, p.object.Tags[:0]
	for key := tags.next(); key != 0; key = tags.next() {
		if err := p.addTag(key, tags.next()); err != nil {
			return err
		}
	}
	return nil
}

// readObject reads what plain nodes, ways and relations share, and leaves the rest to readBody.
func (p *parser) readObject(kind Kind, data []byte, readBody func() error) error {
	if !p.fields.split(data) {
		return errMalformed
	}
	o, id := &p.object, &p.fields[objectID]
	o.Reset(kind)
	if o.ID = int64(id.next()); kind == Node {
		o.ID = protowire.DecodeZigZag(uint64(o.ID))
	}
	if !id.done() {
		return errMalformed
	}
	if kind == Way && p.skipWay != nil && p.skipWay(o.ID) {
		return nil
	}
	if p.keys != nil {
		if err := p.readInfo(); err != nil {
			return err
		}
		if err := p.readTags(); err != nil {
			return err
		}
	}
	if err := readBody(); err != nil {
		return err
	}
	p.visit(o)
	return nil
}

func (p *parser) readInfo() error {
	deleted := false
	m := message{rest: p.fields[objectInfo].data}
	for m.next() {
		switch m.field {
		case infoVersion:
			p.object.Version = m.number()
		case infoVisible:
			deleted = m.number() == 0
		}
	}
	if m.broken {
		return errMalformed
	}
	if deleted || p.history.Revises(&p.object) {
		return ErrHistory
	}
	return nil
}

func (p *parser) readTags() error {
	keys, values := &p.fields[objectKeys], &p.fields[objectValues]
	for keys.more() {
		if err := p.addTag(keys.next(), values.next()); err != nil {
			return err
		}
	}
	if !keys.done() || !values.done() {
		return errMalformed
	}
	return nil
}

func (p *parser) addTag(key, value uint64) error {
	o := &p.object
	if max(key, value) >= uint64(len(p.strings)) {
		return p.noSuchString()
	}
	o.Tagged = true
	if !p.wanted[key] {
		return nil
	}
	if len(o.Tags) == MaxParts || len(p.strings[value]) > maxText {
		return tooLarge(o)
	}
	o.Tags = append(o.Tags, osm.Tag{Key: p.strings[key], Value: p.strings[value]})
	return nil
}

func (p *parser) noSuchString() error {
	return CorruptError("%s %d has a string index out of range", p.object.Kind, p.object.ID)
}

func (p *parser) readPosition() error {
	lat, lon := &p.fields[nodeLat], &p.fields[nodeLon]
	at, onEarth := p.grid.coord(lon.delta(), lat.delta())
	if !lat.done() || !lon.done() {
		return errMalformed
	}
	if !onEarth {
		return OffEarth(&p.object)
	}
	p.object.At = at
	return nil
}

func (p *parser) readWayNodes() error {
	o := &p.object
	refs, lats, lons := &p.fields[wayRefs], &p.fields[wayLats], &p.fields[wayLons]
	for refs.more() {
		if len(o.Refs) == MaxParts {
			return tooLarge(o)
		}
		o.Refs = append(o.Refs, refs.delta())
	}
	if !refs.done() {
		return errMalformed
	}
	if !lats.more() && !lons.more() {
		return nil
	}
	for range o.Refs {
		at, onEarth := p.grid.coord(lons.delta(), lats.delta())
		if !onEarth && at != Missing {
			return OffEarth(o)
		}
		o.Locations = append(o.Locations, at)
	}
	if !lats.done() || !lons.done() {
		return CorruptError("way %d does not have one location for each node", o.ID)
	}
	return nil
}

func (p *parser) readMembers() error {
	if p.keys == nil {
		return nil
	}
	o := &p.object
	roles, refs, types := &p.fields[relationRoles], &p.fields[relationRefs], &p.fields[relationTypes]
	for refs.more() {
		role, ref, kind := roles.next(), refs.delta(), types.next()
		switch {
		case kind >= uint64(kinds):
			return errMalformed
		case role >= uint64(len(p.strings)):
			return p.noSuchString()
		case Kind(kind) != Way:
			continue
		case len(o.Refs) == MaxParts || len(p.strings[role]) > maxText:
			return tooLarge(o)
		}
		o.Refs, o.Roles = append(o.Refs, ref), append(o.Roles, p.strings[role])
	}
	if !roles.done() || !refs.done() || !types.done() {
		return errMalformed
	}
	return nil
}

// OffEarth reports that o has a coordinate out of range.
func OffEarth(o *Object) error {
	return CorruptError("%s %d has a coordinate out of range (longitude ±180, latitude ±90)", o.Kind, o.ID)
}

func tooLarge(o *Object) error {
	return PastLimitError("%s %d has over %d nodes, members or tags, or a text over %d KiB", o.Kind, o.ID, MaxParts, maxText>>10)
}
