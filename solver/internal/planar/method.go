package planar

import "math"

// A Rule says whether a piece above leaf size should get its table from Lemma 5.3. A piece with a crossing, or with
// lengths that Klein's algorithm refuses, uses the min-plus closure anyway. On a large graph several goroutines call
// the rule at once.
type Rule func(Size) bool

// A Size holds what the cost of a piece's table depends on.
type Size struct {
	Edges int
	// Table counts the vertices of the boundary and the separator together. Some are on both.
	Table, Boundary, Separator int
}

// MinPlusSteps is the number of sums in the min-plus closure.
func (s Size) MinPlusSteps() float64 {
	return float64(s.Separator) * float64(s.Table) * float64(s.Table) / 2
}

// PaperBound is the bound of Lemma 5.3 for one piece, without its constant. It adds up to
// O(n log³ n) over a hierarchy.
func (s Size) PaperBound() float64 {
	m, c := float64(s.Edges), float64(s.Separator)
	search := c * math.Log2(c+1)
	return (m+float64(s.Boundary)*float64(s.Table))*math.Log2(m) + search*search
}

// stepsPerUnit is the number of min-plus steps that take as long as one unit of PaperBound, as measured by
// BenchmarkCostRule. The O(n log³ n) bound holds whatever its value. For a square piece of a grid, Lemma 5.3 would be
// chosen only from a side of about 24,000 vertices, which is larger than any graph that a hierarchy accepts.
const stepsPerUnit = 350

// Paper is the Rule that always chooses Lemma 5.3.
func Paper(Size) bool { return true }

// Cheaper is the Rule that chooses the way that should take less time. It allows the min-plus
// closure only within a constant factor of the bound of Lemma 5.3.
func Cheaper(s Size) bool {
	steps := s.MinPlusSteps()
	// The bound is at least the number of edges, which spares most pieces the logarithms.
	return steps > stepsPerUnit*float64(s.Edges) && steps > stepsPerUnit*s.PaperBound()
}

// Work says how the tables were made. Each piece counts in one of the first three.
type Work struct {
	PaperPieces, MinPlusPieces, LeafPieces int
	// PaperOperations counts the steps of Lemma 5.3, and MinPlusOperations the sums of the
	// closures, those of the leaves included.
	PaperOperations, MinPlusOperations int64
}

func (w *Work) add(other Work) {
	w.PaperPieces += other.PaperPieces
	w.MinPlusPieces += other.MinPlusPieces
	w.LeafPieces += other.LeafPieces
	w.PaperOperations += other.PaperOperations
	w.MinPlusOperations += other.MinPlusOperations
}
