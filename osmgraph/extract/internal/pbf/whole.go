package pbf

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// fullBlock is the number of objects at which the common writers start a new block.
const fullBlock = 8000

// CheckWhole looks, after Scan, for signs of a cut between two blocks, which the format itself
// cannot show. Strong evidence is an error. Evidence that a filtered file may also give is a warning.
func (f *File) CheckWhole(ctx context.Context) (warnings []string, err error) {
	var count [kinds]int
	located, untaggedWays := 0, 0
	for _, b := range f.blocks {
		for kind, r := range b.holds {
			count[kind] += r.count
		}
		located, untaggedWays = located+b.locatedWays, untaggedWays+b.untaggedWays
	}
	switch {
	case count == [kinds]int{}:
		return nil, errors.New("the file is empty of objects, and may be cut short; download or export it again")
	case f.Others > 0 && f.stored == nil:
		return nil, nil // XML shows by its closing tag that it is whole, and another file may have the rest
	case count[Way] == 0 && count[Node] > 0:
		return nil, mayBeCutError("it has nodes but no ways, and so no roads")
	case count[Way] == 0:
		return nil, mayBeCutError("it has relations but no ways")
	case count[Node] == 0 && located == 0 && f.Others == 0:
		return nil, errors.New("the file has ways but no nodes, and may be cut short; " +
			"export it again with the nodes of its ways (in Overpass, `(._;>;);out;`)")
	case f.stored == nil:
		return nil, nil // built from XML, whose closing tag shows that it is complete
	}
	if count[Relation] == 0 {
		return f.checkWithoutRelations(ctx, untaggedWays)
	}
	if f.endsFull() {
		warnings = append(warnings, mayBeCutError("its last block is full, so relations may be lost").Error())
	}
	return warnings, nil
}

// checkWithoutRelations looks for signs of a cut in a file that has no relations. An untagged object
// exists only to be part of another, so many that are part of nothing suggest that the end of the file is
// lost.
func (f *File) checkWithoutRelations(ctx context.Context, untaggedWays int) ([]string, error) {
	const tolerated = 10 // up to this many untagged objects may be mappers' mistakes
	sample, orphans, err := f.orphanNodes(ctx)
	if err != nil {
		return nil, err
	}
	evidence := fmt.Sprintf("it has no relations, and %d of its last %d untagged nodes are in no way", orphans, sample)
	switch {
	case orphans > tolerated && f.endsFull():
		return nil, mayBeCutError(evidence)
	case orphans > tolerated && orphans > sample/10:
		return []string{mayBeCutError(evidence).Error()}, nil
	case untaggedWays > tolerated:
		evidence = fmt.Sprintf("it has %d untagged ways but no relations", untaggedWays)
		return []string{mayBeCutError(evidence).Error()}, nil
	}
	return nil, nil
}

// endsFull reports whether the last block is one that its writer closed for being full.
func (f *File) endsFull() bool {
	const large = 1000 // two smaller blocks may match by chance
	n := len(f.blocks)
	last := f.blocks[n-1].objects()
	return last == fullBlock || n > 1 && last >= large && last == f.blocks[n-2].objects()
}

func (b *block) objects() int {
	return b.holds[Node].count + b.holds[Way].count + b.holds[Relation].count
}

// orphanNodes counts the untagged nodes in the last two blocks of nodes, and those of them that no
// way uses. In a sorted file they are the newest nodes, whose ways come last and are lost first.
func (f *File) orphanNodes(ctx context.Context) (sample, orphans int, err error) {
	blocks := f.blocksWhere(func(b *block) bool { return b.holds[Node].count > 0 })
	var ids []int64
	err = f.gather(ctx, blocks[max(0, len(blocks)-2):], map[string]bool{}, func(found []int64, o *Object) []int64 {
		if o.Kind == Node && !o.Tagged && len(found) < fullBlock {
			return append(found, o.ID)
		}
		return found
	}, func(id int64) { ids = append(ids, id) })
	if err != nil {
		return 0, 0, err
	}
	slices.Sort(ids)
	if ids = slices.Compact(ids); len(ids) == 0 {
		return 0, 0, nil
	}
	used := make([]bool, len(ids))
	orphans = len(ids)
	cursor := newCursor(ids)
	blocks = f.blocksWhere(func(b *block) bool { return b.holds[Way].count > 0 })
	err = f.gather(ctx, blocks, nil, func(found []int64, o *Object) []int64 {
		for _, ref := range o.Refs {
			if ids[0] <= ref && ref <= ids[len(ids)-1] {
				found = append(found, ref)
			}
		}
		return found
	}, func(id int64) {
		if i, ok := cursor.Find(id); ok && !used[i] {
			used[i] = true
			orphans--
		}
	})
	return len(ids), orphans, err
}

// gather lets pick collect ids from the objects of each block, and gives them to take.
func (f *File) gather(ctx context.Context, blocks []*block, keys map[string]bool,
	pick func([]int64, *Object) []int64, take func(int64),
) error {
	collect := func(w *worker, b *block) error {
		w.ids = w.ids[:0]
		return w.walk(b, keys, func(o *Object) { w.ids = pick(w.ids, o) })
	}
	return f.inOrder(ctx, blocks, func(float64) {}, collect, func(w *worker) {
		for _, id := range w.ids {
			take(id)
		}
	})
}
