package decide

import (
	"context"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// searchKeys are those of a search that can leave it without a center.
type searchKeys struct {
	osmgraph.Bounds
	VerticesOnly, ByHaul bool
}

const placement, objective = "placement", "objective"

func (k searchKeys) dials() []measure.Dial {
	dials := measure.BoundDials(k.Bounds)
	if k.VerticesOnly {
		const cost = 1.5 // it gives up no rule of siting
		dials = append(dials, measure.Switch(placement, "the placement", cost,
			measure.Change{Words: "it may lie anywhere along a road", Set: []string{placement + "=anywhere"}}))
	}
	if k.ByHaul {
		dials = append(dials, measure.Switch(objective, "the objective", measure.CostOfOff,
			measure.Change{Words: "centers are ranked by score and not by haul", Set: []string{objective + "=farthest"}}))
	}
	return dials
}

// Advise explains why a graph has no center under some keys. If it finds changes to the job that give one, the
// text ends in their flags. Those that ingest found are tried on the graph that it made with them.
func Advise(ctx context.Context, g *osmgraph.Graph, given searchKeys) (string, error) {
	if len(g.Spans) == 0 {
		return "the region holds no road", nil
	}
	text, how := "no road meets every rule", "add"
	if given.VerticesOnly {
		text = "no junction or road end meets every rule"
	}
	advice := measure.OpenAdvice(g)
	if g.Trial != nil {
		g, how = g.Trial, "run the job file or the extract again with"
	}
	dials, t := given.dials(), &trier{graph: g, given: given, posed: map[bool]*measure.Search{}}
	var failure error
	var test measure.Test
	test = func(trial measure.Trial) measure.Test {
		if failure == nil {
			if failure = t.try(ctx, trial); failure == nil {
				return test
			} else if errors.Is(failure, solver.ErrNoCandidate) {
				failure = nil
			}
		}
		return nil
	}
	trial, cost := measure.Ease(dials, test)
	changes := slices.Concat(advice.Changes, trial.Changes(dials))
	switch {
	case failure != nil:
		return "", failure
	case len(advice.Tried) > 0:
		return text + ", even with these eased as far as they go: " + strings.Join(advice.Tried, ", "), nil
	case math.IsInf(cost, 1) || len(changes) == 0:
		return text, nil
	}
	var conditions, flags []string
	for _, c := range changes {
		conditions = append(conditions, c.Words)
		for _, set := range c.Set {
			flags = append(flags, "--set", forShell(set))
		}
	}
	return text + ". There is a center if " + english.OxfordWordSeries(conditions, "and") + ". To try that, " + how + " " + strings.Join(flags, " "), nil
}

var plainWord = regexp.MustCompile(`^[\w.=-]+$`)

// forShell quotes a word for a POSIX shell, if it needs that.
func forShell(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// A trier searches one graph again and again, with eased keys.
type trier struct {
	graph *osmgraph.Graph
	given searchKeys
	posed map[bool]*measure.Search // by VerticesOnly
}

// try returns solver.ErrNoCandidate if a trial gives no center. It narrows and ranks as any search does, but reads
// the best point off the scores, so that it needs no solver.
func (t *trier) try(ctx context.Context, trial measure.Trial) error {
	posed, err := t.pose(ctx, t.given.VerticesOnly && !trial.Has(placement))
	if err != nil {
		return err
	}
	f := &Finder{Search: new(*posed)}
	f.Bounds, f.ByHaul = measure.BoundsUnder(trial, t.given.Bounds), t.given.ByHaul && !trial.Has(objective)
	f.Spans = t.graph.Spans
	f.Problem.Update()
	if err := f.Narrow(ctx); err != nil {
		return err
	}
	if len(f.Problem.Spans) == 0 {
		return solver.ErrNoCandidate
	}
	_, _, err = f.best(f.Problem.Spans, f.meanLimit(), f.ByHaul, func(spans []solver.Span) (best solver.Center, err error) {
		err = solver.ErrNoCandidate
		for _, span := range spans {
			if c, scored := f.Scores.Best(span); scored && (err != nil || c.Score > best.Score) {
				best, err = c, nil
			}
		}
		return best, err
	})
	return err
}

func (t *trier) pose(ctx context.Context, verticesOnly bool) (s *measure.Search, err error) {
	if s = t.posed[verticesOnly]; s != nil {
		return s, nil
	}
	s = &measure.Search{Problem: measure.Pose(new(*t.graph), verticesOnly)}
	if len(s.Problem.Spans) == 0 {
		return nil, solver.ErrNoCandidate
	}
	if s.Region, err = measure.Open(s.Problem.Region); err != nil {
		return nil, err
	}
	if s.Scores, err = solver.NewField(ctx, s.Problem.Graph); err != nil {
		return nil, err
	}
	t.posed[verticesOnly] = s
	return s, nil
}
