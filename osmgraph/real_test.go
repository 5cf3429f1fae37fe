package osmgraph_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"outskirts/configs"
	"outskirts/internal/fixture"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
)

// defaultRules reads configs/default.yaml.
func defaultRules(t testing.TB) *rule.Set {
	t.Helper()
	type yamlRule struct {
		Name                 string
		Tags, Except         map[string]values
		Sensitivity, Setback float64
	}
	var job struct {
		DataEdge float64 `yaml:"data_edge"`
		Roads    struct {
			Highway, Candidates []string
			Except              map[string]values
			MinNetwork          float64 `yaml:"min_network"`
		}
		Sites, Exclude []yamlRule
	}
	must(t, yaml.Unmarshal([]byte(configs.Default), &job))
	tags := func(given map[string]values) rule.Tags {
		all := rule.Tags{}
		for key, list := range given {
			all[key] = list
		}
		return all
	}
	convert := func(given []yamlRule) (all []rule.Rule) {
		for _, r := range given {
			all = append(all, rule.Rule{Name: r.Name, Tags: tags(r.Tags), Except: tags(r.Except), Sensitivity: r.Sensitivity, Setback: r.Setback, Optional: r.Name != "home"})
		}
		return all
	}
	return &rule.Set{Roads: rule.Roads{Highway: job.Roads.Highway, Candidates: job.Roads.Candidates, Except: tags(job.Roads.Except),
		CheckAccess: true, MinNetwork: job.Roads.MinNetwork}, DataEdge: job.DataEdge, Sites: convert(job.Sites), Exclude: convert(job.Exclude)}
}

// values is a YAML list of strings, or one string.
type values []string

func (v *values) UnmarshalYAML(n *yaml.Node) error {
	if n.Kind == yaml.ScalarNode {
		*v = values{n.Value}
		return nil
	}
	return n.Decode((*[]string)(v))
}

func openCovered(t testing.TB, path string, rules *rule.Set) (*region.Maker, *shape.Area) {
	t.Helper()
	source, err := open(t.Context(), path, base.Options{}, rules)
	must(t, err)
	m, err := region.DeriveDefault(t.Context(), nil, source)
	must(t, err)
	coverage := m.Covered
	return m, coverage
}

func TestRealRegionsEqualTheWholeSource(t *testing.T) {
	for file, c := range map[string]struct {
		level, regions int
		largest        float64 // share of the source's edges
	}{
		"andorra-latest.osm.bz2":  {7, 7, 0.35},
		"delaware-latest.osm.pbf": {6, 3, 0.55},
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			m, _ := openCovered(t, fixture.Bundled(t, file), defaultRules(t))
			areas, _, err := m.Districts(c.level)
			if must(t, err); len(areas) != c.regions {
				t.Fatalf("got %d regions", len(areas))
			}
			whole, edges, centers := regionOf(t, m, nil), 0, 0
			for _, area := range areas {
				g := reread(t, regionOf(t, m, area))
				got := rank(t, decide.Pose(g, false), solver.Planar, 3, 2000)
				sameAnswers(t, got, rank(t, decide.Pose(uncut(t, m, whole, area), false), solver.Randomized, 3, 2000))
				if share := float64(len(g.Edges)) / float64(len(whole.Edges)); share > c.largest {
					t.Errorf("%s has %.2f of the source's edges", area.Name, share)
				}
				edges, centers = edges+len(g.Edges), centers+len(got)
			}
			t.Logf("the regions have %d edges and %d centers, and the source %d edges", edges, centers, len(whole.Edges))
			if edges > len(whole.Edges)*5/4 || centers < len(areas) {
				t.Error("too many edges, or too few centers")
			}
		})
	}
}

// faces counts the cycles of "go along a dart, then turn to the next at its head".
func faces(next []int32) (count int) {
	seen := make([]bool, len(next))
	for d := range int32(len(next)) {
		if !seen[d] {
			count++
		}
		for ; !seen[d]; d = next[d^1] {
			seen[d] = true
		}
	}
	return count
}

func TestStoredEmbeddingsObeyEuler(t *testing.T) {
	for name, join := range map[string]bool{"separate": false, "join": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rules := defaultRules(t)
			if join {
				rules.Roads.Crossings = rule.Join
			}
			m, coverage := openCovered(t, fixture.Bundled(t, "delaware-latest.osm.pbf"), rules)
			g := reread(t, regionOf(t, m, coverage))
			if crossings := len(g.Embedding.Crossings); join != (crossings == 0) {
				t.Errorf("got %d crossings", crossings)
			}
			planar, _ := g.Embedding.Planarize(len(g.Vertices), g.Tails())
			plain := osmgraph.Network{Vertices: make([]osmgraph.Vertex, planar.Vertices)}
			for ends := range slices.Chunk(planar.Tail, 2) {
				plain.Edges = append(plain.Edges, osmgraph.Edge{U: ends[0], V: ends[1]})
			}
			networks := len(slices.Compact(slices.Sorted(slices.Values(plain.Components()))))
			if v, e, f := planar.Vertices, len(plain.Edges), faces(planar.Next); v-e+f != 2*networks {
				t.Errorf("%d vertices, %d edges and %d faces in %d networks", v, e, f, networks)
			}
			// Cutting the edges at the sites keeps the embedding planar.
			posed := decide.Pose(g, false).Graph
			var tails []int32
			for _, e := range posed.Edges {
				tails = append(tails, e.U, e.V)
			}
			must(t, posed.Embedding.Check(posed.Vertices, tails))
		})
	}
}

func TestThinMapsAmongRealExtracts(t *testing.T) {
	// The extract of Milan has 78,448 highways and only 978 buildings.
	for name, thin := range map[string]bool{"delaware": true, "milan": true, "liechtenstein": false, "andorra": false, "faroe": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m, coverage := openCovered(t, fixture.Path(t, "data", "osm", name+".osm.pbf"), defaultRules(t))
			warnings := strings.Join(words.Texts(regionOf(t, m, coverage).Info.Warnings), "\n")
			if strings.Contains(warnings, "the map is thin") != thin || strings.Contains(warnings, "matches nothing") {
				t.Errorf("got the warnings %q", warnings)
			}
		})
	}
}

// With every home as demand the search merges them. This holds its means against the exact ones.
func TestMergedDemandOnRealExtracts(t *testing.T) {
	for _, name := range []string{"delaware", "andorra", "malta", "faroe", "isle-of-man", "liechtenstein", "belize", "imperial"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rules := defaultRules(t)
			rules.Roads.Oneway = true
			rules.Truck, rules.Haul, rules.PresumeHomes = &osmgraph.Truck{Weight: 26, Height: 4, Width: 2.55}, &rule.Haul{MinServed: 0.5}, true
			m, coverage := openCovered(t, fixture.Path(t, "data", "osm", name+".osm.pbf"), rules)
			g := regionOf(t, m, coverage)
			region, err := travel.Open(g, travel.Shortest)
			must(t, err)
			means, err := region.Means(t.Context(), g.Spans)
			must(t, err)
			candidates := slices.DeleteFunc(slices.Clone(g.Spans), func(s osmgraph.Span) bool { return s.RemovedBy != "" })
			worst := 0.0
			for i := 0; i < len(candidates); i += len(candidates)/150 + 1 {
				at := osmgraph.Point{Edge: candidates[i].Edge, Offset: candidates[i].From}
				worst = max(worst, math.Abs(means.At(at)/region.Measure(at).Mean.Metres-1))
			}
			if t.Logf("%d demand points; the mean is off by up to %.2f%%", g.Info.Demand.Points, 100*worst); !means.Merged || worst > 0.02 {
				t.Fail()
			}
		})
	}
}
