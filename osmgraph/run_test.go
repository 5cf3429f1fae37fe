package osmgraph_test

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/osmgraph/store"
	"outskirts/solver"
)

// tolerance is what the model promises for a cut, in metres.
const tolerance = 0.1

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func within(t *testing.T, what string, got, want, slack float64) {
	t.Helper()
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %.6f, want %.6f", what, got, want)
	}
}

// refused checks that an error is one line that holds all the words.
func refused(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got the error %v, want one line with %q", err, word)
		}
	}
}

// warned checks that there is one warning for each of the phrases, in their order.
func warned(t *testing.T, g *osmgraph.Graph, phrases ...string) {
	t.Helper()
	if !slices.EqualFunc(words.Texts(g.Info.Warnings), phrases, strings.Contains) {
		t.Errorf("got the warnings %q, want %q", words.Texts(g.Info.Warnings), phrases)
	}
}

func cover(t testing.TB, s *scenario.Source, coverage *shape.Area) *region.Maker {
	t.Helper()
	m, err := region.Derive(t.Context(), nil, s, coverage)
	must(t, err)
	return m
}

func regionOf(t testing.TB, m *region.Maker, boundary *shape.Area) *osmgraph.Graph {
	t.Helper()
	g, err := m.Region(t.Context(), "test", boundary, nil)
	must(t, err)
	return g
}

// reread takes a graph through its stored form.
func reread(t *testing.T, g *osmgraph.Graph) *osmgraph.Graph {
	t.Helper()
	dir := t.TempDir()
	must(t, store.Write(g, dir))
	g, err := store.Read(dir)
	must(t, err)
	return g
}

type answer struct {
	decide.Place
	score float64
}

// rank returns up to count centers, each certified, and each with routes that lead to its limits.
func rank(t *testing.T, p *decide.Problem, algorithm solver.Algorithm, count int, spacing float64) (answers []answer) {
	t.Helper()
	s, err := solver.New(t.Context(), p.Graph, solver.Options{Algorithm: algorithm})
	must(t, err)
	scores, err := solver.NewField(t.Context(), p.Graph)
	must(t, err)
	measures, err := measure.Open(p.Region)
	must(t, err)
	explainer := decide.NewExplainer(&decide.Region{Graph: p.Region, Problem: p, Measures: measures, Scores: scores})
	for spans := p.Spans; len(answers) < count; {
		c, err := s.Solve(t.Context(), spans)
		if errors.Is(err, solver.ErrNoCandidate) {
			break
		}
		must(t, err)
		must(t, solver.Certify(t.Context(), p.Graph, spans, c))
		place, err := explainer.Place(c)
		must(t, err)
		for _, l := range place.Limits {
			within(t, "a limit's distance", l.Distance, c.Score*l.Site.Sensitivity, 1e-4)
			if l.Site.Class != "site" {
				gap, _ := geo.NewIndex([]orb.Geometry{l.Site.Shape}).Nearest(l.Route[len(l.Route)-1])
				within(t, "a route with its gap", geo.Length(l.Route)+gap.Distance, l.Distance, tolerance)
			}
		}
		answers = append(answers, answer{place, c.Score})
		spans = p.Away(spans, c, spacing)
	}
	return answers
}

// A scene is what a test may set before its map is solved.
type scene struct {
	*sketch
	rules              *rule.Set
	coverage, boundary *shape.Area
	verticesOnly       bool
	// With a spacing, centers are ranked until none is left.
	spacing float64
}

// A center is an expected answer. An x of anywhere leaves the position open, as on a tie.
type center struct {
	score, x, y float64
	class       string // of one limiting site; "" means home
	nearEdge    bool
}

var anywhere = math.Inf(1)

type mapCase struct {
	name     string
	draw     func(s *scene)
	want     []center
	warnings []string
	// more makes further checks, on the stored graph and its best center.
	more func(t *testing.T, g *osmgraph.Graph, best answer)
}

// runMaps takes each map from its XML through the stored form to every algorithm's centers.
func runMaps(t *testing.T, cases []mapCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			s := &scene{sketch: newSketch(), rules: plainRules()}
			c.draw(s)
			g := reread(t, regionOf(t, cover(t, s.open(t, s.rules), s.coverage), s.boundary))
			warned(t, g, c.warnings...)
			count := 1
			if s.spacing > 0 {
				count = len(c.want) + 1
			}
			for _, algorithm := range solver.Algorithms() {
				got := rank(t, decide.Pose(g, s.verticesOnly), algorithm, count, s.spacing)
				if len(got) != len(c.want) {
					t.Fatalf("%s finds %d centers, want %d: %v", algorithm, len(got), len(c.want), got)
				}
				for i, want := range c.want {
					s.compare(t, got[i], want)
				}
				if c.more != nil {
					c.more(t, g, append(got, answer{})[0])
				}
			}
		})
	}
}

func (s *scene) compare(t *testing.T, got answer, want center) {
	t.Helper()
	within(t, "the score", got.score, want.score, tolerance)
	if x, y := s.xy(got.Point); want.x != anywhere {
		within(t, "x", x, want.x, tolerance)
		within(t, "y", y, want.y, tolerance)
	}
	class := cmp.Or(want.class, "home")
	if !slices.ContainsFunc(got.Limits, func(l decide.LimitingSite) bool { return l.Site.Class == class }) {
		t.Errorf("no %s among the limits %v", class, got.Limits)
	}
	if (got.Figure(measure.NearDataEdge) == 1) != want.nearEdge {
		t.Errorf("NearDataEdge is %v", (got.Figure(measure.NearDataEdge) == 1))
	}
}

// removes checks the length of the candidates, under "", and all that the rules removed.
func removes(want map[string]float64) func(*testing.T, *osmgraph.Graph, answer) {
	return func(t *testing.T, g *osmgraph.Graph, _ answer) {
		t.Helper()
		candidates, removed := g.Removals()
		if !slices.IsSortedFunc(removed, func(a, b osmgraph.Removal) int { return cmp.Compare(b.Length, a.Length) }) {
			t.Errorf("the longest removal is not first: %v", removed)
		}
		got := map[string]float64{"": candidates}
		for _, r := range removed {
			got[r.Rule] = r.Length
		}
		for _, lengths := range []map[string]float64{got, want} {
			for rule := range lengths {
				within(t, "the road under "+rule, got[rule], want[rule], tolerance)
			}
		}
	}
}
