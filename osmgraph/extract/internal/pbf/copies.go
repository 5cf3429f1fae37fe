package pbf

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// This file decides which copy of an object counts when several files are read as one.

// StandIn is the version of a way that was made up from a relation's geometry. Any real copy replaces it.
const StandIn = math.MinInt32

// An objectCopy is one file's copy of an object.
type objectCopy struct{ id, version int64 }

// replaces reports whether c is used instead of the copy from an earlier file.
func (c objectCopy) replaces(earlier objectCopy) bool {
	return c.version > earlier.version && (earlier.version > 0 || earlier.version == StandIn)
}

// A roll lists all of a file's objects of one kind, accepted or not, in about three bytes each.
type roll struct {
	packer
	unsorted bool
}

func (r *roll) note(c objectCopy) {
	r.unsorted = r.unsorted || len(r.data) > 0 && c.id <= r.last
	r.addDelta(c.id)
	r.add(uint64(c.version))
}

// sort orders the roll by id, and keeps the first of the copies with one id.
func (r *roll) sort() {
	if !r.unsorted {
		return
	}
	var all []objectCopy
	for c := r.start(); !c.ended; c.advance() {
		all = append(all, c.objectCopy)
	}
	slices.SortStableFunc(all, func(a, b objectCopy) int { return cmp.Compare(a.id, b.id) })
	*r = roll{}
	for _, c := range slices.CompactFunc(all, func(a, b objectCopy) bool { return a.id == b.id }) {
		r.note(c)
	}
}

// A rollReader stands at one entry of a roll.
type rollReader struct {
	objectCopy
	ended bool
	rest  column
}

func (r *roll) start() rollReader {
	c := rollReader{rest: column{data: r.data}}
	c.advance()
	return c
}

func (c *rollReader) advance() {
	if c.ended = !c.rest.more(); !c.ended {
		c.id = c.rest.delta()
		c.version = int64(c.rest.next())
	}
}

// Settle chooses one copy of each object that several of the scanned files hold. It takes the copy from the first file,
// unless both that copy and a later one have a version number and the later one's is higher. It costs one step for each
// object and file.
func Settle(ctx context.Context, files []*File) error {
	for kind := range kinds {
		readers := make([]rollReader, len(files))
		for i, f := range files {
			f.rolls[kind].sort()
			readers[i] = f.rolls[kind].start()
		}
		for step := 0; ; step++ {
			if step%(1<<16) == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			best := newestOfLowest(readers)
			if best < 0 {
				break
			}
			id := readers[best].id
			for i := range readers {
				if c := &readers[i]; !c.ended && c.id == id {
					if c.advance(); i != best {
						files[i].replaced[kind] = append(files[i].replaced[kind], id)
					}
				}
			}
		}
	}
	for _, f := range files {
		f.rolls[Node], f.rolls[Relation] = roll{}, roll{}
	}
	return nil
}

// newestOfLowest looks at the readers that stand at the lowest id, and returns the index of the one whose copy is to be
// used. It returns -1 if all readers have ended.
func newestOfLowest(readers []rollReader) int {
	best := -1
	for i := range readers {
		if c := &readers[i]; !c.ended && (best < 0 || c.id < readers[best].id || c.id == readers[best].id && c.replaces(readers[best].objectCopy)) {
			best = i
		}
	}
	return best
}

// Replaced returns, after Settle, the sorted ids of the file's objects that another file's copy replaces.
func (f *File) Replaced(kind Kind) []int64 { return f.replaced[kind] }

// IsReplaced reports whether an id is one of [File.Replaced].
func (f *File) IsReplaced(kind Kind, id int64) bool {
	if len(f.replaced[kind]) == 0 {
		return false
	}
	_, found := slices.BinarySearch(f.replaced[kind], id)
	return found
}

// HeldWays returns, after Settle, the sorted ids of all the ways that the file has a copy of. It returns
// nil for a file that is read alone.
func (f *File) HeldWays() (ids []int64) {
	for c := f.rolls[Way].start(); !c.ended; c.advance() {
		ids = append(ids, c.id)
	}
	return ids
}
