package draw

import (
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

// This file writes compact SVG path data.

// A Pen writes SVG path data, with relative moves on a grid of whole numbers.
type Pen struct {
	Unit float64 // the grid's step in projected metres
	Data []byte
	// Moves counts the subpaths in Data.
	Moves int
	at    spot
	// drawing says that more points can be appended to the last command.
	drawing bool
	// Apart thins out dots: each square of this many grid steps gets at most one. Zero means 1.
	Apart  int
	dotted map[int64]struct{}
}

// A spot is a point of the grid. It is a struct because Go keeps a struct in registers, but not an array.
type spot struct{ x, y int }

// Round returns the nearest whole number.
func Round(x float64) int { return int(math.Floor(x + 0.5)) }

// Lift makes the next line start a subpath, even where the last one ended.
func (p *Pen) Lift() { p.drawing = false }

// Snap returns the nearest point of a grid whose step is unit.
func Snap(q orb.Point, unit float64) [2]int { return [2]int{Round(q[0] / unit), Round(q[1] / unit)} }

func (p *Pen) snap(q *orb.Point) spot { return spot{Round(q[0] / p.Unit), Round(q[1] / p.Unit)} }

func (p *Pen) number(n int, first bool) {
	switch {
	case first || n < -most || n > most:
		if n >= 0 && !first {
			p.Data = append(p.Data, ' ')
		}
		p.Data = strconv.AppendInt(p.Data, int64(n), 10)
	default:
		t := &numbers[n+most]
		p.Data = append(p.Data, t.text[0], t.text[1], t.text[2], t.text[3])[:len(p.Data)+int(t.size)]
	}
}

const most = 999

// numbers holds the text of each number from -most to most, starting with its minus sign or with a space. Nearly all
// the numbers in a map are in this range.
var numbers = func() (all [2*most + 1]struct {
	text [4]byte
	size uint8
}) {
	for i := range all {
		t := &all[i]
		text := t.text[:0]
		if i >= most {
			text = append(text, ' ')
		}
		t.size = uint8(len(strconv.AppendInt(text, int64(i-most), 10)))
	}
	return all
}()

func (p *Pen) step(to spot, first bool) {
	p.number(to.x-p.at.x, first)
	p.number(to.y-p.at.y, false)
	p.at = to
}

func (p *Pen) move(to spot) {
	p.Data, p.drawing = append(p.Data, 'm'), true
	p.Moves++
	p.step(to, true)
}

// Dot draws a point, unless its cell has a dot already. A round line cap makes the point visible.
func (p *Pen) Dot(q orb.Point) {
	to := p.snap(&q)
	cell := max(p.Apart, 1)
	key := int64(to.x/cell)<<32 + int64(to.y/cell)
	if _, ok := p.dotted[key]; ok {
		return
	}
	if p.dotted == nil {
		p.dotted = map[int64]struct{}{}
	}
	p.dotted[key] = struct{}{}
	p.move(to)
	p.Data, p.drawing = append(p.Data, "h0"...), false
}

// Line draws a line to within about one step of the grid. It reports false, and draws nothing, if
// the line is too small to show.
func (p *Pen) Line(line []orb.Point) bool {
	if len(line) < 2 {
		return false
	}
	size, at, drawing, moves := len(p.Data), p.at, p.drawing, p.Moves
	if start := p.snap(&line[0]); !p.drawing || start != p.at {
		p.move(start)
	}
	moved := len(p.Data)
	p.simplified(line)
	if len(p.Data) == moved {
		p.Data, p.at, p.drawing, p.Moves = p.Data[:size], at, drawing, moves
		return false
	}
	return true
}

// Ring draws a closed line.
func (p *Pen) Ring(ring []orb.Point) {
	p.drawing = false
	if p.Line(ring) {
		p.Data, p.at, p.drawing = append(p.Data, 'z'), p.snap(&ring[0]), false
	}
}

// simplified draws a line from the pen's position, which is its first point, simplified by the method of
// Douglas and Peucker. Unlike orb's simplifier, it allocates nothing and does not change the line, which the next level
// of detail still needs.
func (p *Pen) simplified(line []orb.Point) {
	a, b := &line[0], &line[len(line)-1]
	if len(line) > 2 {
		dx, dy := b[0]-a[0], b[1]-a[1]
		inverse := 1 / (dx*dx + dy*dy + 1e-12)
		split, farthest := 0, p.Unit*p.Unit/2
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
