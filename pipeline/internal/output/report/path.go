package report

import (
	"strconv"

	"github.com/paulmach/orb"
)

// A pen writes SVG path data, with relative moves on a grid of whole numbers.
type pen struct {
	unit float64 // the grid's step in projected metres
	data []byte
	at   [2]int
	// drawing says that the last command takes further points.
	drawing bool
	dotted  map[int64]struct{}
}

func (p *pen) snap(q orb.Point) [2]int { return [2]int{round(q[0] / p.unit), round(q[1] / p.unit)} }

func (p *pen) number(n int, first bool) {
	if n >= 0 && !first {
		p.data = append(p.data, ' ')
	}
	p.data = strconv.AppendInt(p.data, int64(n), 10)
}

func (p *pen) step(to [2]int, first bool) {
	p.number(to[0]-p.at[0], first)
	p.number(to[1]-p.at[1], false)
	p.at = to
}

func (p *pen) move(to [2]int) {
	p.data, p.drawing = append(p.data, 'm'), true
	p.step(to, true)
}

// dot draws a point, which a round line cap makes visible, unless its place has one already.
func (p *pen) dot(q orb.Point) {
	to := p.snap(q)
	key := int64(to[0])<<32 + int64(to[1])
	if _, ok := p.dotted[key]; ok {
		return
	}
	if p.dotted == nil {
		p.dotted = map[int64]struct{}{}
	}
	p.dotted[key] = struct{}{}
	p.move(to)
	p.data, p.drawing = append(p.data, "h0"...), false
}

// line draws a line to within about one step of the grid. It reports false, and draws nothing, if
// the line is too small to show.
func (p *pen) line(line []orb.Point) bool {
	if len(line) < 2 {
		return false
	}
	size, at, drawing := len(p.data), p.at, p.drawing
	if start := p.snap(line[0]); !p.drawing || start != p.at {
		p.move(start)
	}
	moved := len(p.data)
	p.simplified(line)
	if len(p.data) == moved {
		p.data, p.at, p.drawing = p.data[:size], at, drawing
		return false
	}
	return true
}

// ring draws a closed line.
func (p *pen) ring(ring []orb.Point) {
	p.drawing = false
	if p.line(ring) {
		p.data, p.at, p.drawing = append(p.data, 'z'), p.snap(ring[0]), false
	}
}

// simplified draws on from the first point by the method of Douglas and Peucker. Unlike orb's, it
// allocates nothing and leaves the line as it is, for the next level of detail.
func (p *pen) simplified(line []orb.Point) {
	a, b := line[0], line[len(line)-1]
	if len(line) > 2 {
		dx, dy := b[0]-a[0], b[1]-a[1]
		inverse := 1 / (dx*dx + dy*dy + 1e-12)
		split, farthest := 0, p.unit*p.unit/2
		for i := 1; i < len(line)-1; i++ {
			x, y := line[i][0]-a[0], line[i][1]-a[1]
			if t := (x*dx + y*dy) * inverse; t >= 1 {
				x, y = x-dx, y-dy
			} else if t > 0 {
				x, y = x-t*dx, y-t*dy
			}
			if d := x*x + y*y; d > farthest {
				split, farthest = i, d
			}
		}
		if split > 0 {
			p.simplified(line[:split+1])
			p.simplified(line[split:])
			return
		}
	}
	if to := p.snap(b); to != p.at {
		p.step(to, false)
	}
}
