package network

import (
	"cmp"
	"slices"
)

// A weighted is a comparison of two lines: the time at which they cross, and the comparison's weight.
type weighted struct{ time, weight float64 }

// weightedMedian reorders xs, which is not empty, and returns one of its times that has at most
// half the weight strictly before it and at most half strictly after. It takes linear time at
// worst: after a poor split around the median of three, it splits around the median of medians.
func weightedMedian(xs []weighted) float64 {
	need := totalWeight(xs) / 2
	for poor := false; ; {
		a, b, c := xs[0].time, xs[len(xs)/2].time, xs[len(xs)-1].time
		pivot := max(min(a, b), min(max(a, b), c))
		if poor {
			pivot = medianOfMedians(xs)
		}
		size := len(xs)
		lo, hi := splitAround(xs, pivot)
		before := totalWeight(xs[:lo])
		through := before + totalWeight(xs[lo:hi])
		switch {
		case before > need:
			xs = xs[:lo]
		case through >= need || hi == size:
			return pivot
		default:
			xs, need = xs[hi:], need-through
		}
		poor = 8*len(xs) > 7*size
	}
}

func totalWeight(xs []weighted) (total float64) {
	for _, x := range xs {
		total += x.weight
	}
	return total
}

// splitAround reorders xs so that xs[lo:hi] has the pivot's time, with the earlier ones before it.
func splitAround(xs []weighted, pivot float64) (lo, hi int) {
	hi = len(xs)
	for i := 0; i < hi; {
		switch x := xs[i]; {
		case x.time < pivot:
			xs[i], xs[lo] = xs[lo], x
			lo, i = lo+1, i+1
		case x.time > pivot:
			hi--
			xs[i], xs[hi] = xs[hi], x
		default:
			i++
		}
	}
	return lo, hi
}

// medianOfMedians returns a time near the median: roughly three tenths of xs or more are at or before it,
// and as many are at or after it.
func medianOfMedians(xs []weighted) float64 {
	const group = 5
	medians := make([]weighted, 0, len(xs)/group+1)
	for g := range slices.Chunk(xs, group) {
		slices.SortFunc(g, func(a, b weighted) int { return cmp.Compare(a.time, b.time) })
		medians = append(medians, weighted{g[len(g)/2].time, 1})
	}
	return weightedMedian(medians)
}
