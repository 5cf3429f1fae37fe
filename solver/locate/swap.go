package locate

import (
	"math"
	"slices"
)

// A service is a row's two cheapest facilities, as positions in a plan, and their costs.
type service struct {
	first, second int
	cost, next    float64
}

func (v *service) consider(at int, cost float64) {
	if cost < v.cost {
		*v = service{first: at, cost: cost, second: v.first, next: v.cost}
	} else if cost < v.next {
		v.second, v.next = at, cost
	}
}

// improve swaps facilities of a plan for any of the candidates while that lowers the total, offers
// the result, and returns how it serves each row. One pass over the rows prices a candidate against
// every facility that it could replace (Whitaker's fast interchange).
func (s *search) improve(open, candidates []int) []service {
	open = fill(open, s.size)
	serve := func(i int) service {
		v := service{cost: math.Inf(1), next: math.Inf(1)}
		for at, j := range open {
			v.consider(at, s.cost[j][i])
		}
		s.spend(2 * len(open))
		return v
	}
	served := make([]service, len(s.most))
	for i := range served {
		served[i] = serve(i)
	}

	loss := make([]float64, len(open)) // what closing each facility would add
	for k, idle := 0, 0; idle < len(candidates) && !s.spent(); k, idle = (k+1)%len(candidates), idle+1 {
		column, gain := s.cost[candidates[k]], 0.0
		clear(loss)
		for i, cost := range column {
			switch v := &served[i]; {
			case cost >= v.next:
				loss[v.first] += v.next - v.cost
			case cost >= v.cost:
				loss[v.first] += cost - v.cost
			default:
				gain += v.cost - cost
			}
		}
		s.spend(3 * (len(column) + len(open)))
		out := slices.Index(loss, slices.Min(loss))
		if loss[out] >= gain*(1-tolerance) {
			continue
		}
		open[out], idle = candidates[k], 0
		for i := range served {
			if v := &served[i]; v.first == out || v.second == out {
				*v = serve(i)
			} else {
				v.consider(out, column[i])
			}
		}
	}
	s.offer(open)
	return served
}
