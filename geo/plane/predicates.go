package plane

import "cmp"

// nudgeBits is the size of each coordinate of a nudge. Differences of nudges then stay below 2^60
// and differences of coordinates below 2^34, so every coefficient of an area fits an int128.
const nudgeBits = 60

// A spot is a vertex or bend. Spots with different ids are different, wherever they lie.
type spot struct {
	Point
	id int32
}

// A geometry answers questions about the drawing in which each spot is moved by ε times its nudge,
// a pseudo-random vector fixed by its id and the seed. Since ε is infinitesimal:
//   - every answer that is clear without the nudges stays as it is;
//   - all answers together describe one real drawing, that of any small enough ε.
//
// A question stays undecided only if the nudges themselves are degenerate, which has a chance
// of the order of 2^-60. That sets tied, and the caller starts again with another seed.
type geometry struct {
	seed uint64
	bits uint
	tied bool
	calculator
}

// scramble is the output function of the SplitMix64 generator.
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (g *geometry) nudgeX(id int32) int64 {
	return int64(scramble(g.seed<<32+2*uint64(id)+1) >> (64 - g.bits))
}

func (g *geometry) nudge(id int32) Point {
	return Point{g.nudgeX(id), int64(scramble(g.seed<<32+2*uint64(id)+2) >> (64 - g.bits))}
}

// decided passes a sign through, and notes a tie.
func (g *geometry) decided(sign int) int {
	if sign == 0 {
		g.tied = true
	}
	return sign
}

func (p Point) minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

func cross(p, q Point) int128 { return multiply(p.X, q.Y).sub(multiply(p.Y, q.X)) }

// leftOf reports whether a has a smaller x than b.
func (g *geometry) leftOf(a, b *spot) bool {
	if a.X != b.X {
		return a.X < b.X
	}
	return g.compareNudges(a.id, b.id) < 0
}

// compareNudges orders two spots of the same X from left to right.
func (g *geometry) compareNudges(a, b int32) int {
	if a == b {
		return 0
	}
	return g.decided(cmp.Compare(g.nudgeX(a), g.nudgeX(b)))
}

// area returns twice the signed area of the triangle abc.
func (g *geometry) area(a, b, c *spot) quadratic {
	p, q := b.minus(a.Point), c.minus(a.Point)
	origin := g.nudge(a.id)
	dp, dq := g.nudge(b.id).minus(origin), g.nudge(c.id).minus(origin)
	return quadratic{cross(p, q), cross(p, dq).add(cross(dp, q)), cross(dp, dq)}
}

// turn returns 1 if c lies to the left of the line from a to b, and -1 if to its right.
// The three spots must be different.
func (g *geometry) turn(a, b, c *spot) int {
	if s := cross(b.minus(a.Point), c.minus(a.Point)).sign(); s != 0 {
		return s
	}
	area := g.area(a, b, c)
	return g.decided(area.sign())
}

// A cut divides a segment in the ratio before : after. Both are positive.
type cut struct{ before, after quadratic }

// cutBy returns where the segment from a to b is crossed by the one between c and d.
func (g *geometry) cutBy(a, b, c, d *spot) cut {
	return cut{g.area(c, d, a).abs(), g.area(c, d, b).abs()}
}

// fractionGap is the least difference of two fractions that proves their order. A fraction is at
// most 1, and carries 2u from its numerator, 3u from its denominator and u from the division, so
// a difference is off by 12u and higher orders, which is less than 32u.
const fractionGap = 0x1p-48

// fraction returns the share of the segment that lies before the cut, as ε tends to zero.
func (c *cut) fraction() float64 {
	for i := range c.before {
		before := c.before[i].float()
		if whole := before + c.after[i].float(); whole != 0 {
			return before / whole
		}
	}
	return 0
}

// compareCuts orders two cuts of one segment, made by different segments.
func (g *geometry) compareCuts(p, q *cut) int {
	return g.decided(g.compareProducts(&p.before, &q.after, &q.before, &p.after))
}

// cutLeftOf reports whether a cut of the segment from a rightwards to b has a smaller x than p.
func (g *geometry) cutLeftOf(c *cut, a, b, p *spot) bool {
	passed, remaining := g.width(a, p), g.width(p, b)
	return g.decided(g.compareProducts(&c.before, &remaining, &c.after, &passed)) < 0
}

// width returns how far b lies to the right of a.
func (g *geometry) width(a, b *spot) quadratic {
	return quadratic{multiply(b.X-a.X, 1), multiply(g.nudgeX(b.id)-g.nudgeX(a.id), 1)}
}
