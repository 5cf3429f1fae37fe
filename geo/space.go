package geo

import "math"

// This file measures between points and straight chords in three dimensions.

// vec is a point or a displacement.
type vec struct{ X, Y, Z float64 }

// Sub returns v - w.
func (v vec) Sub(w vec) vec { return vec{v.X - w.X, v.Y - w.Y, v.Z - w.Z} }

// Dot returns the scalar product of v and w.
func (v vec) Dot(w vec) float64 { return v.X*w.X + v.Y*w.Y + v.Z*w.Z }

// Norm returns the length of v.
func (v vec) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// plus returns v + t*w.
func (v vec) plus(t float64, w vec) vec { return vec{v.X + t*w.X, v.Y + t*w.Y, v.Z + t*w.Z} }

// lerp returns the point a fraction t of the way from a to b.
func lerp(a, b vec, t float64) vec { return a.plus(t, b.Sub(a)) }

// footOn returns the fraction of chord ab that is nearest to p, and the squared distance.
func footOn(p, a, b vec) (t, squared float64) {
	u, w := b.Sub(a), p.Sub(a)
	along, full := w.Dot(u), u.Dot(u)
	switch {
	case along <= 0:
	case along >= full:
		t, w = 1, p.Sub(b)
	default:
		t = along / full
		w = w.plus(-t, u)
	}
	return t, w.Dot(w)
}

// closest returns the fractions of chords ab and cd at which they are nearest to each other, and
// the squared distance. Either chord may be a point.
func closest(a, b, c, d vec) (s, t, squared float64) {
	u, v := b.Sub(a), d.Sub(c)
	// Start from the point of ab nearest to the line cd. The distance is convex in (s, t), so one
	// projection onto each chord then reaches the least.
	if vv := v.Dot(v); vv > 0 {
		w := a.Sub(c)
		across := u.plus(-u.Dot(v)/vv, v)
		if n := across.Dot(across); n > 0 {
			s = min(max(-w.Dot(across)/n, 0), 1)
		}
		t, _ = footOn(a.plus(s, u), c, d)
	}
	s, squared = footOn(c.plus(t, v), a, b)
	return s, t, squared
}

// capsule returns the fractions of chord ab between which it is within r of chord cd.
// If it never is, from > to.
func capsule(a, b, c, d vec, r float64) (from, to float64) {
	// The capsule is two balls and a cylinder. It is convex, so the hull of the three answers is right.
	u, v, w := b.Sub(a), d.Sub(c), a.Sub(c)
	from, to = ball(w, u, r)
	if vv := v.Dot(v); vv > 0 {
		lo, hi := ball(a.Sub(d), u, r)
		from, to = min(from, lo), max(to, hi)

		start, rate := w.Dot(v)/vv, u.Dot(v)/vv
		lo, hi = ball(w.plus(-start, v), u.plus(-rate, v), r)
		if rate != 0 {
			enter, leave := -start/rate, (1-start)/rate
			lo, hi = max(lo, min(enter, leave)), min(hi, max(enter, leave))
		}
		if lo <= hi && (rate != 0 || (start >= 0 && start <= 1)) {
			from, to = min(from, lo), max(to, hi)
		}
	}
	return max(from, 0), min(to, 1)
}

// ball solves |w + t*u| <= r for t. With no solution it returns (+Inf, -Inf).
func ball(w, u vec, r float64) (from, to float64) {
	var middle float64
	uu := u.Dot(u)
	if uu > 0 {
		middle = -w.Dot(u) / uu
		w = w.plus(middle, u)
	}
	room := r*r - w.Dot(w)
	switch {
	case room < 0:
		return math.Inf(1), math.Inf(-1)
	case uu == 0:
		return math.Inf(-1), math.Inf(1)
	}
	half := math.Sqrt(room / uu)
	return middle - half, middle + half
}
