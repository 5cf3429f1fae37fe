package pbf

import "google.golang.org/protobuf/encoding/protowire"

// builtBlockSize is the size in bytes at which a Builder starts a new block. It is small, so that all
// cores have blocks to parse.
const builtBlockSize = 128 << 10

// Builder packs objects into uncompressed blocks with dense nodes and no metadata but versions. Objects
// of one kind keep their order. The zero Builder is ready for use.
type Builder struct {
	blocks [][]byte

	index             map[string]uint64
	table             []byte
	ids, lats, lons   packer // of the nodes
	tags, versions    packer
	groups            [kinds][]byte
	first, second     packer // scratch columns
	message, envelope []byte // scratch
}

// Add appends a copy of o.
func (b *Builder) Add(o *Object) {
	switch o.Kind {
	case Node:
		b.addNode(o)
	case Way:
		b.addWay(o)
	default:
		b.addRelation(o)
	}
	if b.size() >= builtBlockSize {
		b.flush()
	}
}

// Take returns the blocks of all objects added since the last call.
func (b *Builder) Take() [][]byte {
	if b.size() > 0 {
		b.flush()
	}
	blocks := b.blocks
	b.blocks = nil
	return blocks
}

func (b *Builder) size() int {
	return len(b.table) + len(b.ids.data) + len(b.lats.data) + len(b.lons.data) + len(b.tags.data) + len(b.versions.data) +
		len(b.groups[Way]) + len(b.groups[Relation])
}

// indexOf returns the place of s in the block's string table, whose entry 0 is reserved.
func (b *Builder) indexOf(s string) uint64 {
	i, ok := b.index[s]
	if !ok {
		if b.index == nil {
			b.index = map[string]uint64{}
		}
		i = uint64(len(b.index) + 1)
		b.index[s] = i
		b.table = protowire.AppendString(protowire.AppendTag(b.table, tableString, protowire.BytesType), s)
	}
	return i
}

func (b *Builder) addNode(o *Object) {
	b.ids.addDelta(o.ID)
	b.versions.add(uint64(o.Version))
	b.lats.addDelta(int64(o.At.Lat))
	b.lons.addDelta(int64(o.At.Lon))
	for _, tag := range o.Tags {
		b.tags.add(b.indexOf(tag.Key))
		b.tags.add(b.indexOf(tag.Value))
	}
	b.tags.add(0)
}

// start begins the message of a way or relation with its id, version and tags.
func (b *Builder) start(o *Object) []byte {
	for _, tag := range o.Tags {
		b.first.add(b.indexOf(tag.Key))
		b.second.add(b.indexOf(tag.Value))
	}
	b.envelope = appendNumber(b.envelope[:0], infoVersion, o.Version)
	m := appendBytes(appendNumber(b.message[:0], objectID, o.ID), objectInfo, b.envelope)
	return b.second.moveTo(b.first.moveTo(m, objectKeys), objectValues)
}

func (b *Builder) addWay(o *Object) {
	m := b.start(o)
	for _, ref := range o.Refs {
		b.first.addDelta(ref)
	}
	m = b.first.moveTo(m, wayRefs)
	for _, at := range o.Locations {
		b.first.addDelta(int64(at.Lat))
		b.second.addDelta(int64(at.Lon))
	}
	b.message = b.second.moveTo(b.first.moveTo(m, wayLats), wayLons)
	b.groups[Way] = appendBytes(b.groups[Way], groupWay, b.message)
}

func (b *Builder) addRelation(o *Object) {
	m := b.start(o)
	for i, ref := range o.Refs {
		b.first.add(b.indexOf(o.Roles[i]))
		b.second.addDelta(ref)
	}
	m = b.second.moveTo(b.first.moveTo(m, relationRoles), relationRefs)
	for range o.Refs {
		b.first.add(uint64(Way))
	}
	b.message = b.first.moveTo(m, relationTypes)
	b.groups[Relation] = appendBytes(b.groups[Relation], groupRelation, b.message)
}

func (b *Builder) flush() {
	const framing = 64 // room for the tags and lengths around the parts
	block := make([]byte, 0, b.size()+framing)
	b.envelope = append(appendBytes(b.envelope[:0], tableString, nil), b.table...)
	block = appendBytes(block, blockStrings, b.envelope)
	if len(b.ids.data) > 0 {
		m := b.lats.moveTo(b.ids.moveTo(b.message[:0], objectID), nodeLat)
		m = appendBytes(m, denseInfo, b.versions.moveTo(b.envelope[:0], infoVersion))
		b.message = b.tags.moveTo(b.lons.moveTo(m, nodeLon), denseTags)
		b.groups[Node] = appendBytes(b.groups[Node], groupDense, b.message)
	}
	for kind, group := range b.groups {
		if len(group) > 0 {
			block = appendBytes(block, blockGroup, group)
		}
		b.groups[kind] = group[:0]
	}
	b.blocks, b.table = append(b.blocks, block), b.table[:0]
	clear(b.index)
}
