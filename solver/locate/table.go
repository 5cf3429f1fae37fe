package locate

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A table holds what each row pays at each candidate, with its amount multiplied in.
// Every cost is finite, and every row's least is 0.
type table struct {
	cost  [][]float64 // cost[candidate][row], unlike Problem.Cost
	most  []float64   // each row's highest cost
	whole bool        // every cost is a whole number
}

// newTable turns rows into columns, and passes each cost through convert.
func newTable(ctx context.Context, rows []row, convert func(r *row, cost float64) float64) (*table, error) {
	t := &table{most: make([]float64, len(rows)), whole: true}
	if len(rows) == 0 {
		return t, nil
	}
	const width = 16 // columns filled together, so that each row is read in runs
	for candidates := len(rows[0].cost); len(t.cost) < candidates; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		from := len(t.cost)
		for range min(width, candidates-from) {
			t.cost = append(t.cost, make([]float64, len(rows)))
		}
		for i := range rows {
			for k, column := range t.cost[from:] {
				cost := convert(&rows[i], rows[i].cost[from+k])
				column[i] = cost
				t.whole = t.whole && cost == math.Trunc(cost)
				if cost > t.most[i] {
					t.most[i] = cost
				}
			}
		}
	}
	return t, nil
}

// paid returns what each row pays if it may keep its cost in before or go to one of open.
func (t *table) paid(before []float64, open ...int) []float64 {
	paid := slices.Clone(before)
	for _, j := range open {
		for i, cost := range t.cost[j] {
			paid[i] = min(paid[i], cost)
		}
	}
	return paid
}

// undominated returns the candidates, leaving out those for which it finds another that costs no more in any row.
//
// A candidate can be dominated only by one whose sum of costs is no higher, and which costs 0 in every row where the
// first one does. So only a few need comparing, and in a covering problem no dominated candidate is missed. A candidate
// with no cost of 0 is compared only with the last one that was kept, which is enough to find copies.
func (t *table) undominated(work *budget) []int {
	order, sums := fill(nil, len(t.cost)), make([]float64, len(t.cost))
	for j, column := range t.cost {
		sums[j] = sum(column)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sums[a], sums[b]) })

	var kept, zeros []int
	zeroAt := make([][]int, len(t.most)) // for each row, the kept candidates that cost 0
	reserve := work.steps / 4 * 3        // most of the work is for the search
	for at, j := range order {
		if work.spent() || work.steps < reserve {
			return append(kept, order[at:]...)
		}
		column, rivals := t.cost[j], kept[max(0, len(kept)-1):]
		zeros = zeros[:0]
		for i, cost := range column {
			if cost == 0 {
				if len(zeros) == 0 || len(zeroAt[i]) < len(rivals) {
					rivals = zeroAt[i]
				}
				zeros = append(zeros, i)
			}
		}
		if slices.ContainsFunc(rivals, func(k int) bool { return dominates(t.cost[k], column, zeros, work) }) {
			continue
		}
		kept = append(kept, j)
		for _, i := range zeros {
			zeroAt[i] = append(zeroAt[i], j)
		}
	}
	return kept
}

// dominates reports whether a is nowhere above b. It looks first at the rows where b is 0.
func dominates(a, b []float64, zeros []int, work *budget) bool {
	for _, i := range zeros {
		work.spend(4) // these reads are scattered in memory, so they cost more
		if a[i] > 0 {
			return false
		}
	}
	work.spend(len(a))
	for i := range a {
		if a[i] > b[i] {
			return false
		}
	}
	return true
}

func sum(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total
}
