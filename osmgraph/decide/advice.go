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
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

const placement, objective = "placement", "objective"

// dials returns a dial for each of the goal's keys that could be the reason why a region has no center.
func (goal Goal) dials(info *osmgraph.Info) (dials []advice.Dial) {
	for _, l := range slices.Backward(measure.Limits(goal.All, info)) {
		dials = append(dials, l.Dial())
	}
	if goal.VerticesOnly {
		const cost = 1.5 // low, since this change gives up no siting rule
		dials = append(dials, advice.Switch(placement, "the placement", cost,
			advice.Change{Words: "it may lie anywhere along a road", Set: []string{placement + "=anywhere"}}))
	}
	if goal.Objective != "" {
		dials = append(dials, advice.Switch(objective, "the objective", advice.CostOfOff,
			advice.Change{Words: "centers are ranked by score", Set: []string{objective + "=farthest"}}))
	}
	return dials
}

// noCandidate returns the message for a graph that has no center under a goal, without any advice.
func noCandidate(g *osmgraph.Graph, given Goal) string {
	switch {
	case len(g.Spans) == 0:
		return "the region holds no road"
	case given.VerticesOnly:
		return "no junction or road end meets every rule"
	}
	return "no road meets every rule"
}

// advise explains why a graph has no center under a goal. If it finds changes to the job that would give one, the text
// ends with the --set flags that make them. Ingest may already have found changes to the rules, and stored the graph
// that they give as g.Trial. The goal's own keys are then eased on that graph, and both sets of changes are named.
func advise(ctx context.Context, g *osmgraph.Graph, given Goal) (string, error) {
	text, how := noCandidate(g, given), "add"
	if len(g.Spans) == 0 {
		return text, nil
	}
	stored := advice.OpenAdvice(g)
	if g.Trial != nil {
		g, how = g.Trial, "run the job file or the extract again with"
	}
	dials, t := given.dials(&g.Info), &trier{graph: g, given: given, posed: map[bool]*Region{}}
	var failure error
	var test advice.Test
	test = func(trial advice.Trial) advice.Test {
		if failure == nil {
			if failure = t.try(ctx, trial); failure == nil {
				return test
			} else if errors.Is(failure, solver.ErrNoCandidate) {
				failure = nil
			}
		}
		return nil
	}
	trial, cost := advice.Ease(dials, test)
	changes := slices.Concat(stored.Changes, trial.Changes(dials))
	switch {
	case failure != nil:
		return "", failure
	case len(stored.Tried) > 0:
		return text + ", even with these eased as far as they go: " + strings.Join(stored.Tried, ", "), nil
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
	given Goal
	posed map[bool]*Region // by VerticesOnly
}

// try returns solver.ErrNoCandidate if a trial gives no center. It narrows and ranks the candidates as any search does,
// but looks up the best point in the region's Scores, so it needs no solver.
func (t *trier) try(ctx context.Context, trial advice.Trial) error {
	posed, err := t.pose(ctx, t.given.VerticesOnly && !trial.Has(placement))
	if err != nil {
		return err
	}
	f, limits := &finder{Region: posed.fork()}, measure.Limits(t.given.All, &posed.Info)
	if !trial.Has(objective) {
		f.Objective = measure.Objectives(&posed.Info)[t.given.Objective]
	}
	for i, l := range limits {
		limits[i].Value = trial.ValueOr(l.Key, l.Value)
	}
	if err := f.Narrow(ctx, slices.DeleteFunc(limits, func(l measure.Limit) bool { return l.Value == 0 }), f.Objective); err != nil {
		return err
	}
	if len(f.Problem.Spans) == 0 {
		return solver.ErrNoCandidate
	}
	_, _, err = f.best(f.Problem.Spans, f.cuts, f.cutOf(f.Objective), func(spans []solver.Span) (best solver.Center, err error) {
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

// pose returns the region for one placement, with its Scores set. It builds each only once.
func (t *trier) pose(ctx context.Context, verticesOnly bool) (r *Region, err error) {
	if r = t.posed[verticesOnly]; r != nil {
		return r, nil
	}
	if r, err = newRegion(t.graph, verticesOnly); err != nil {
		return nil, err
	}
	if len(r.Problem.Spans) == 0 {
		return nil, solver.ErrNoCandidate
	}
	r.Scores, err = solver.NewField(ctx, r.Problem.Graph)
	t.posed[verticesOnly] = r
	return r, err
}
