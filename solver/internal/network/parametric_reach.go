package network

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Reach keeps one line for each vertex: of all the lines offered to that vertex, the one that is highest
// at t*. A negative reach covers nothing, so at times when all of a vertex's lines are negative, it may
// keep any of them, or none.
//
// Rounding may make a comparison wrong at its own time, but it is then right at a time only a few roundings away. So
// the error in the answer is a relative one, however wide the range of sensitivities.
type Reach struct {
	ParametricSearch
	lines []Line

	// The offers of this round that the interval could not decide, in one list for each vertex.
	waiting []int32 // the vertices that have any
	last    []int32 // by vertex: one more than the index of its last offer
	offers  []offer

	contest []Line
	turns   []turn
	times   []float64

	jobs []job // see Run
	open []weighted
}

type offer struct {
	line     Line
	previous int32 // as in Reach.last
}

// A turn says that from some time on, a certain line is the highest at its vertex.
type turn struct {
	line   Line
	from   float64
	vertex int32
}

// NewReach returns a Reach for the given number of vertices. Call Reset before use.
func NewReach(vertices int) *Reach {
	return &Reach{lines: make([]Line, vertices), last: make([]int32, vertices)}
}

// Reset starts a search with no line at any vertex. The interval must be finite.
func (r *Reach) Reset(s ParametricSearch) {
	r.ParametricSearch = s
	for v := range r.lines {
		r.lines[v] = noLine()
	}
	r.forget()
}

func (r *Reach) forget() {
	for _, v := range r.waiting {
		r.last[v] = 0
	}
	r.waiting, r.offers = r.waiting[:0], r.offers[:0]
}

// Line returns v's line. It accounts for all offers up to the last Settle, and perhaps later ones.
func (r *Reach) Line(v int32) Line { return r.lines[v] }

// takeover returns the time from which the steeper line is to be preferred to the flatter.
func takeover(flat, steep Line) float64 {
	t := (steep.Distance - flat.Distance) / (steep.Sensitivity - flat.Sensitivity)
	if t <= 0 || flat.Reach(t) < 0 {
		return math.Inf(-1)
	}
	return t
}

// Offer proposes a line for v. If the interval is too wide to tell whether it beats v's current line, the
// offer waits for Settle, or for v's task in Run.
func (r *Reach) Offer(v int32, l Line) {
	held := &r.lines[v]
	if l.Reach(r.Hi) < 0 {
		return
	}
	if l.Sensitivity == held.Sensitivity {
		held.Distance = min(held.Distance, l.Distance)
		return
	}
	flat, steep := *held, l
	if flat.Sensitivity > steep.Sensitivity {
		flat, steep = steep, flat
	}
	switch t := takeover(flat, steep); {
	case t <= r.Lo:
		*held = steep
	case t >= r.Hi:
		*held = flat
	default:
		if r.last[v] == 0 {
			r.waiting = append(r.waiting, v)
		}
		r.offers = append(r.offers, offer{l, r.last[v]})
		r.last[v] = int32(len(r.offers))
	}
}

// A Source is a vertex's line, prepared for Relax. It is valid until the next Settle.
type Source struct {
	atLo, atHi float64
	index      int
	line       Line
}

// AppendSource appends v to sources, unless its line is negative all through the interval.
// Relax will find the distance from v at the given index.
func (r *Reach) AppendSource(sources []Source, v int32, index int) []Source {
	l := r.lines[v]
	if atHi := l.Reach(r.Hi); atHi >= 0 {
		sources = append(sources, Source{l.Reach(r.Lo), atHi, index, l})
	}
	return sources
}

// Relax offers v the line of each source, as seen from v. The distance from a source to v is distances[source.index].
func (r *Reach) Relax(v int32, sources []Source, distances []float64) {
	atLo, atHi := r.lines[v].Reach(r.Lo), r.lines[v].Reach(r.Hi)
	for i := range sources {
		s := &sources[i]
		// Most lines lose at both ends of the interval, and so in between.
		if d := distances[s.index]; s.atHi >= d && (s.atLo-d > atLo || s.atHi-d > atHi) {
			r.Offer(v, s.line.Farther(d))
			atLo, atHi = r.lines[v].Reach(r.Lo), r.lines[v].Reach(r.Hi)
		}
	}
}

// Settle ends a round. It narrows the interval until one line is highest at each vertex.
func (r *Reach) Settle(ctx context.Context) error {
	r.turns, r.times = r.turns[:0], r.times[:0]
	for i, v := range r.waiting {
		if i%PollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r.appendEnvelope(v)
	}
	r.forget()
	for _, t := range r.turns {
		r.times = append(r.times, t.from)
	}
	if err := r.Narrow(ctx, r.times); err != nil {
		return err
	}
	r.decide(r.turns)
	return ctx.Err()
}

// appendEnvelope appends, in order of time, the turns of v's lines within the interval.
func (r *Reach) appendEnvelope(v int32) {
	r.contest = append(r.contest[:0], r.lines[v])
	for i := r.last[v]; i != 0; i = r.offers[i-1].previous {
		r.contest = append(r.contest, r.offers[i-1].line)
	}
	slices.SortFunc(r.contest, func(a, b Line) int {
		return cmp.Or(cmp.Compare(a.Sensitivity, b.Sensitivity), cmp.Compare(a.Distance, b.Distance))
	})
	base := len(r.turns)
	for i, l := range r.contest {
		if i > 0 && l.Sensitivity == r.contest[i-1].Sensitivity {
			continue
		}
		from := r.Lo
		for len(r.turns) > base {
			top := r.turns[len(r.turns)-1]
			if t := takeover(top.line, l); t > top.from {
				from = t
				break
			}
			r.turns = r.turns[:len(r.turns)-1]
		}
		if from == r.Lo || from < r.Hi {
			r.turns = append(r.turns, turn{l, from, v})
		}
	}
}

// Latest returns t* and the span that is covered last. This is the final step, which the paper omits. The
// ends of the spans must hold their final lines. The two lines of a span then give the time at which it is
// covered, and the latest of those times is t*.
func (r *Reach) Latest(spans []Span) (Span, float64) {
	best, latest := 0, math.Inf(-1)
	for i := range spans {
		s := &spans[i]
		if t := s.Time(r.lines[s.U], r.lines[s.V]); t > latest {
			best, latest = i, t
		}
	}
	// When t* is Hi itself, rounding may have made a vertex miss the line that becomes the highest exactly at Hi.
	return spans[best], min(latest, r.Hi)
}
