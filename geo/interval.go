package geo

import (
	"cmp"
	"slices"
)

// Interval is a closed range of offsets, and may be a single point.
// Lists of intervals are sorted and disjoint.
type Interval struct{ From, To float64 }

// Intersect returns the offsets that lie in both a and b.
func Intersect(a, b []Interval) []Interval { return appendCommon(nil, a, b) }

func appendCommon(out, a, b []Interval) []Interval {
	for len(a) > 0 && len(b) > 0 {
		if from, to := max(a[0].From, b[0].From), min(a[0].To, b[0].To); from <= to {
			out = extend(out, Interval{from, to})
		}
		if a[0].To < b[0].To {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return out
}

// Subtract returns what is left of a without b, as closed intervals: the ends of a cut stay in the result.
// So a single point of b removes nothing but an equal single point of a, and no new single points arise.
func Subtract(a, b []Interval) []Interval { return appendRest(nil, a, b) }

func appendRest(out, a, b []Interval) []Interval {
	for _, rest := range a {
		for len(b) > 0 && b[0].To < rest.From {
			b = b[1:]
		}
		gone := false
		for i := 0; i < len(b) && b[i].From <= rest.To && !gone; i++ {
			if b[i].From > rest.From {
				out = extend(out, Interval{rest.From, b[i].From})
			}
			rest.From, gone = b[i].To, b[i].To >= rest.To
		}
		if !gone {
			out = extend(out, rest)
		}
	}
	return out
}

// extend adds v, which starts no earlier than any interval of list, and keeps the list disjoint.
func extend(list []Interval, v Interval) []Interval {
	if n := len(list) - 1; n >= 0 && v.From <= list[n].To {
		list[n].To = max(list[n].To, v.To)
		return list
	}
	return append(list, v)
}

// Unite merges arbitrary intervals into a sorted and disjoint list, in place.
func Unite(intervals []Interval) []Interval {
	slices.SortFunc(intervals, func(a, b Interval) int { return cmp.Compare(a.From, b.From) })
	out := intervals[:0]
	for _, v := range intervals {
		out = extend(out, v)
	}
	return out
}

// Rescale maps an offset in one interval linearly to another interval. It maps the ends exactly.
func Rescale(offset float64, from, to Interval) float64 {
	switch {
	case offset <= from.From:
		return to.From
	case offset >= from.To:
		return to.To
	}
	return min(to.To, to.From+(offset-from.From)*(to.To-to.From)/(from.To-from.From))
}
