package tables

import (
	"math/bits"
	"slices"
)

// bucket is the number of columns that share one entry of the minima.
const bucket = 8

// minimaShape returns the number of whole buckets in a row, and of powers of two up to that number.
func minimaShape(r *ring) (buckets, powers int) {
	buckets = len(r.Vertices) / bucket
	return buckets, bits.Len(uint(buckets))
}

// indexMinima notes, for each row, the nearest column in each run of 2^k buckets.
func (s *Searcher) indexMinima(r *ring) {
	if len(r.Vertices) <= direct {
		return
	}
	buckets, powers := minimaShape(r)
	start, size := len(s.minima), len(r.Vertices)*buckets*powers
	s.minima = slices.Grow(s.minima, size)[:start+size]
	r.minima = s.minima[start:]
	s.Ops += int64(len(r.Distance) + 2*size)
	for i := range r.Vertices {
		row, table := r.row(int32(i)), r.minima[i*buckets*powers:]
		for b := range int32(buckets) {
			table[b] = nearestOf(row, b*bucket, interval{b * bucket, (b + 1) * bucket})
		}
		for k := 1; k < powers; k++ {
			halves := table[(k-1)*buckets:]
			for b := range buckets - 1<<k + 1 {
				table[k*buckets+b] = nearer(row, halves[b], halves[b+1<<(k-1)])
			}
		}
	}
}

// nearest returns the column with the least distance from a row, in constant time.
func (s *Searcher) nearest(r *ring, i int32, columns interval) int32 {
	row := r.row(i)
	lo, hi := (columns.lo+bucket-1)/bucket, columns.hi/bucket
	if lo >= hi {
		s.Ops += int64(columns.hi - columns.lo)
		return nearestOf(row, columns.lo, columns)
	}
	s.Ops += int64(2 + columns.hi - columns.lo - (hi-lo)*bucket)
	buckets, powers := minimaShape(r)
	k := bits.Len32(uint32(hi-lo)) - 1
	runs := r.minima[(int(i)*powers+k)*buckets:]
	best := nearer(row, runs[lo], runs[hi-1<<k])
	best = nearestOf(row, best, interval{columns.lo, lo * bucket})
	return nearestOf(row, best, interval{hi * bucket, columns.hi})
}

func nearestOf(row []float64, best int32, others interval) int32 {
	for j := others.lo; j < others.hi; j++ {
		best = nearer(row, best, j)
	}
	return best
}

func nearer(row []float64, a, b int32) int32 {
	if row[b] < row[a] {
		return b
	}
	return a
}
