package locate

import (
	"context"
	"fmt"
	"math"
)

// A row is a point of demand with a positive amount.
type row struct {
	cost        []float64
	amount      float64
	least, most float64 // of its finite costs
	partial     bool    // some candidate cannot serve it
}

func (p Problem) candidates() int {
	if len(p.Cost) == 0 {
		return 0
	}
	return len(p.Cost[0])
}

// check returns the rows with a positive amount, or the problem's first fault.
func (p Problem) check(ctx context.Context) ([]row, error) {
	switch {
	case p.New < 0:
		return nil, fmt.Errorf("the number of facilities, New, is %d; it must be 0 or more", p.New)
	case len(p.Amount) != len(p.Cost):
		return nil, fmt.Errorf("the table has %d rows but %d amounts; give one amount for each row", len(p.Cost), len(p.Amount))
	case max(len(p.Cost), p.candidates()) > maxSide || int64(len(p.Cost))*int64(p.candidates()) > MaxCells:
		return nil, fmt.Errorf("a table of %d points of demand by %d candidates is over the limit of %d cells and %d on a side; group the demand",
			len(p.Cost), p.candidates(), MaxCells, maxSide)
	}
	var rows []row
	worst := 0.0
	for i, costs := range p.Cost {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r := row{cost: costs, amount: p.Amount[i], least: math.Inf(1)}
		if len(costs) != p.candidates() {
			return nil, fmt.Errorf("row %d has %d costs but row 0 has %d; give one cost for each candidate", i, len(costs), p.candidates())
		}
		if !(r.amount >= 0) || math.IsInf(r.amount, 1) {
			return nil, fmt.Errorf("the value of Amount[%d] is %g; it must be finite, and 0 or more", i, r.amount)
		}
		for j, cost := range costs {
			switch {
			case !(cost >= 0):
				return nil, fmt.Errorf("the value of Cost[%d][%d] is %g; it must be 0 or more, or +Inf if there is no way", i, j, cost)
			case math.IsInf(cost, 1):
				r.partial = true
			case cost < r.least || cost > r.most:
				r.least, r.most = min(r.least, cost), max(r.most, cost)
			}
		}
		if r.amount == 0 {
			continue
		}
		if math.IsInf(r.least, 1) {
			return nil, fmt.Errorf("%w: row %d has no way to any candidate; leave it out", ErrNoPlan, i)
		}
		if worst += r.amount * r.most; worst > maxTotal {
			return nil, fmt.Errorf("amounts times costs pass %g at row %d; use larger units, and +Inf if there is no way", maxTotal, i)
		}
		rows = append(rows, r)
	}
	return rows, nil
}
