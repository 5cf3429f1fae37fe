package pbf

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"runtime"
	"slices"
	"sync/atomic"

	"outskirts/internal/work"
)

// chunkSize is how many references are sorted at a time: few enough to stay in the cache.
const chunkSize = 1 << 15

// Numbering gives each id that is referred to a small number: its index in the sorted list of all those
// ids. It holds 4 bytes for each reference, and 8 for each id that is distinct within its chunk. The zero
// Numbering is ready for use.
type Numbering struct {
	chunks []chunk
	open   []int32 // the slots of the chunk being filled
	sorter
}

type chunk struct {
	ids   []int64 // sorted and distinct
	slots []int32 // indices into ids, until Finish
}

// sorter numbers a batch of references, in buffers that it reuses.
type sorter struct{ refs, spare []ref }

type ref struct {
	id   int64
	slot int32
}

// Add returns a slice that, after Finish, holds the rank of each of the ids.
func (n *Numbering) Add(ids []int64) []int32 {
	if len(ids) == 0 {
		return nil
	}
	if len(n.open)+len(ids) > cap(n.open) {
		n.seal()
		n.open = make([]int32, 0, max(chunkSize, len(ids)))
		n.refs = slices.Grow(n.refs, cap(n.open))
	}
	start, end := len(n.open), len(n.open)+len(ids)
	for i, id := range ids {
		n.refs = append(n.refs, ref{id, int32(start + i)})
	}
	n.open = n.open[:end]
	return n.open[start:end:end]
}

func (n *Numbering) seal() {
	if len(n.refs) == 0 {
		return
	}
	n.chunks = append(n.chunks, chunk{n.number(n.open), n.open})
	n.open = nil
}

// number returns the distinct ids of s.refs in order, and puts the rank of each reference's id into its slot. It leaves
// s empty.
func (s *sorter) number(slots []int32) []int64 {
	if len(s.refs) == 0 {
		return nil
	}
	s.sortRefs()
	rank, previous := int32(0), s.refs[0].id
	for _, r := range s.refs {
		if r.id != previous {
			rank++
		}
		slots[r.slot], previous = rank, r.id
	}
	ids := make([]int64, rank+1)
	for _, r := range s.refs {
		ids[slots[r.slot]] = r.id
	}
	s.refs = s.refs[:0]
	return ids
}

// sortRefs is a radix sort on the distance from the least id.
func (s *sorter) sortRefs() {
	const width, mask = 11, 1<<11 - 1
	low, high := s.refs[0].id, s.refs[0].id
	for _, r := range s.refs {
		low, high = min(low, r.id), max(high, r.id)
	}
	from, to := s.refs, slices.Grow(s.spare[:0], len(s.refs))[:len(s.refs)]
	for shift := uint(0); int(shift) < bits.Len64(uint64(high-low)); shift += width {
		var next [mask + 1]int32
		for _, r := range from {
			next[uint64(r.id-low)>>shift&mask]++
		}
		sum := int32(0)
		for digit, count := range &next {
			next[digit], sum = sum, sum+count
		}
		for _, r := range from {
			place := &next[uint64(r.id-low)>>shift&mask]
			to[*place] = r
			*place++
		}
		from, to = to, from
	}
	s.refs, s.spare = from, to
}

// Finish fills the slices that Add returned, and returns the distinct ids in order. It cuts the
// range of ids into bands, and numbers each band by itself, on all cores.
func (n *Numbering) Finish(ctx context.Context) ([]int64, error) {
	n.seal()
	chunks := n.chunks
	*n = Numbering{}
	limits := bandLimits(chunks)
	cuts := make([][]int32, len(chunks)) // band b has chunks[c].ids[cuts[c][b]:cuts[c][b+1]]
	for c := range chunks {
		cuts[c] = make([]int32, 1, len(limits)+2)
		for _, limit := range limits {
			cut, _ := slices.BinarySearch(chunks[c].ids, limit)
			cuts[c] = append(cuts[c], int32(cut))
		}
		cuts[c] = append(cuts[c], int32(len(chunks[c].ids)))
	}
	bands, err := numberBands(ctx, chunks, cuts, len(limits)+1)
	if err != nil {
		return nil, err
	}
	total := 0
	for _, ids := range bands {
		total += len(ids)
	}
	if total > math.MaxInt32 {
		return nil, errors.New("the ways have over 2^31 nodes; split the file with `osmium extract`")
	}
	err = work.Each(ctx, len(chunks), runtime.GOMAXPROCS(0), func(c int) error {
		ranks, before := chunks[c].ids, 0
		for b, ids := range bands {
			for i := cuts[c][b]; i < cuts[c][b+1]; i++ {
				ranks[i] += int64(before)
			}
			before += len(ids)
		}
		for i, local := range chunks[c].slots {
			chunks[c].slots[i] = int32(ranks[local])
		}
		chunks[c] = chunk{}
		return nil
	})
	return slices.Concat(bands...), err
}

// bandLimits returns rising ids that divide the chunks' ids into bands, each about the size of one chunk. It makes at
// most maxBands bands, since Finish does some work for every pair of a band and a chunk.
func bandLimits(chunks []chunk) (limits []int64) {
	const stride, maxBands = 256, 1024
	var sample []int64
	for _, c := range chunks {
		for i := len(c.ids) / 2 % stride; i < len(c.ids); i += stride {
			sample = append(sample, c.ids[i])
		}
	}
	slices.Sort(sample)
	bands := min(len(chunks), maxBands)
	for b := 1; b < bands; b++ {
		limits = append(limits, sample[b*len(sample)/bands])
	}
	return limits
}

// numberBands returns the distinct ids of each band, and replaces the chunks' ids with their ranks
// in their bands.
func numberBands(ctx context.Context, chunks []chunk, cuts [][]int32, count int) ([][]int64, error) {
	bands := make([][]int64, count)
	var taken atomic.Int64
	workers := min(runtime.GOMAXPROCS(0), count)
	return bands, work.Each(ctx, workers, workers, func(int) error {
		var s sorter
		var ranks []int32
		for b := int(taken.Add(1)) - 1; b < count && ctx.Err() == nil; b = int(taken.Add(1)) - 1 {
			size := 0
			for _, cut := range cuts {
				size += int(cut[b+1] - cut[b])
			}
			s.refs, ranks = slices.Grow(s.refs, size), slices.Grow(ranks[:0], size)[:size]
			for c, cut := range cuts {
				for _, id := range chunks[c].ids[cut[b]:cut[b+1]] {
					s.refs = append(s.refs, ref{id, int32(len(s.refs))})
				}
			}
			bands[b] = s.number(ranks)
			slot := 0
			for c, cut := range cuts {
				for i := cut[b]; i < cut[b+1]; i, slot = i+1, slot+1 {
					chunks[c].ids[i] = int64(ranks[slot])
				}
			}
		}
		return nil
	})
}
