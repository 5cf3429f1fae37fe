package osmgraph_test

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// A variedLand is a map on which every key of its rules has an effect.
type variedLand struct {
	*sketch
	*rand.Rand
	gentle, steep *osmgraph.Terrain
}

func newVariedLand(t *testing.T) *variedLand {
	s := disputedLand()
	s.line("highway=secondary", 3000, 0, 3000, -800, 4200, -800)
	s.line(tertiary+",oneway=yes", 3000, 0, 4200, 0, 4200, -800)
	s.line(tertiary+",access=private", 4200, 0, 4200, 700)
	s.line(tertiary+",maxwidth=2.4", 4200, 0, 4900, 0)
	s.line(tertiary+",maxweight=20", 4200, -800, 4900, -800)
	s.line("route=ferry,duration=1", 0, 0, 100, 1500, 4200, 0)
	s.rectangle("landuse=industrial", 3400, 20, 3600, 200)
	s.node("building=yes", 3500, 60)
	s.home(3900, -760)
	s.home(4300, 30)
	s.node("amenity=school", 2000, -30)
	terrain := func(rise float64) *osmgraph.Terrain {
		var file bytes.Buffer
		w, middle := osmgraph.NewTerrainWriter(&file), s.at(2500, 0)
		slope := func(column, _ int) float64 { return rise * float64(column) }
		w.Add(osmgraph.Sheet{
			Middle: middle, Columns: 80, Rows: 40, Cell: [2]float64{100, 100},
			Across: [2]float64{s.at(2600, 0)[0] - middle[0], 0}, Down: [2]float64{0, s.at(2500, -100)[1] - middle[1]},
		}, slope, slope)
		must(t, w.Close())
		opened, err := osmgraph.OpenTerrain(bytes.NewReader(file.Bytes()), int64(file.Len()))
		must(t, err)
		return opened
	}
	return &variedLand{s, rand.New(rand.NewPCG(1, 30)), terrain(0.2), terrain(0.3)}
}

// The places of the further exclusions in the rules of a variedLand.
const woods, wells = 1, 2

func (l *variedLand) rules() *rule.Set {
	r := plainRules()
	r.Roads.Highway, r.Roads.Main = append(r.Roads.Highway, "secondary"), []string{"secondary"}
	r.Roads.Except, r.Roads.Oneway = rule.Tags{"surface": {"dirt"}}, true
	r.DataEdge, r.PresumeHomes, r.PlotArea, r.MaxSlope = 1, true, 2000, 15
	r.Sites[homes].Setback, r.Sites[schools].Optional = 100, false
	r.Sites[homes].ExceptInside = &rule.Inside{Tags: rule.Tags{"building": {"yes"}}, Areas: rule.Tags{"landuse": {"industrial"}}}
	r.Exclude = append(r.Exclude,
		rule.Rule{Name: "wood", Tags: rule.Tags{"natural": {"wood"}, "building": {"*"}}, PlotOnly: true},
		rule.Rule{Name: "well", UserFile: rule.UserFile{File: "wells.csv"}, Setback: 60, Features: []rule.Feature{{Geometry: l.at(3800, 20)}}},
		rule.Rule{Name: "marsh", Tags: rule.Tags{"natural": {"wetland"}}})
	r.Truck, r.Haul = &osmgraph.Truck{Weight: 10, Height: 3, Width: 2}, &rule.Haul{MinServed: 0.01}
	r.Terrain, r.Measured = &rule.Terrain{Slopes: l.gentle}, []string{measure.Slope.Name}
	r.People = &rule.People{Within: []float64{500}}
	r.Rings = r.People.Rings()
	return r
}

func (l *variedLand) between(least, most float64) float64 { return least + (most-least)*l.Float64() }

// changes has a change for each field of a set of rules. The fields of a rule are listed once, for sites and exclusions.
func (l *variedLand) changes() map[string]func(r *rule.Set) {
	somewhere := l.at(l.between(3100, 4100), l.between(-700, -100))
	near, far := l.between(110, 190), l.between(200, 400)
	demand := func(r *rule.Set) {
		r.Haul.From.File, r.Haul.Demand = "demand.csv", []rule.Demand{{Geometry: somewhere, Amount: 1}, {Geometry: l.at(0, 10), Amount: far}}
	}
	people := func(r *rule.Set) {
		r.People.From.File, r.People.From.Groups = "people.csv", []string{"old"}
		r.People.Residents, r.Rings = []rule.Residents{{Geometry: somewhere, Amounts: []float64{far, near}}}, r.People.Rings()
	}
	return map[string]func(r *rule.Set){
		"Roads.Highway":     func(r *rule.Set) { r.Roads.Highway = []string{"tertiary", "secondary"} },
		"Roads.Candidates":  func(r *rule.Set) { r.Roads.Candidates = []string{"tertiary", "secondary"} },
		"Roads.Except":      func(r *rule.Set) { r.Roads.Except = nil },
		"Roads.CheckAccess": func(r *rule.Set) { r.Roads.CheckAccess = true },
		"Roads.Main":        func(r *rule.Set) { r.Roads.Main = []string{"residential"} },
		"Roads.Crossings":   func(r *rule.Set) { r.Roads.Crossings = rule.Join },
		"Roads.MinNetwork":  func(r *rule.Set) { r.Roads.MinNetwork = 1000 + far },
		"Roads.Oneway":      func(r *rule.Set) { r.Roads.Oneway = false },
		"DataEdge":          func(r *rule.Set) { r.DataEdge = near / 50 },
		"DataEdge off":      func(r *rule.Set) { r.DataEdge = 0 },
		"PresumeHomes":      func(r *rule.Set) { r.PresumeHomes = false },

		"Rule.Name":                 func(r *rule.Set) { r.Sites[homes].Name = "house" },
		"Rule.Name of an exclusion": func(r *rule.Set) { r.Exclude[0].Name = "lake" },
		"Rule.Tags":                 func(r *rule.Set) { r.Sites[schools].Tags["amenity"] = []string{"hospital"} },
		"Rule.Tags of an exclusion": func(r *rule.Set) { r.Exclude[0].Tags["landuse"] = []string{"industrial"} },
		"Rule.Tags dropped":         func(r *rule.Set) { r.Exclude = r.Exclude[1:] },
		"Rule.Except":               func(r *rule.Set) { r.Sites[homes].Except = rule.Tags{"building": {"house"}} },
		"Rule.ExceptInside":         func(r *rule.Set) { r.Sites[homes].ExceptInside = nil },
		"Rule.UserFile":             func(r *rule.Set) { r.Exclude[wells].File = "springs.csv" },
		"Rule.Sensitivity":          func(r *rule.Set) { r.Sites[homes].Sensitivity = far / 100 },
		"Rule.Setback":              func(r *rule.Set) { r.Sites[homes].Setback = far },
		"Rule.Setback of a fault":   func(r *rule.Set) { r.Exclude[0].Setback = far },
		"Rule.Setback for plots":    func(r *rule.Set) { r.Exclude[woods].Setback = near },
		"Rule.Setback everywhere":   func(r *rule.Set) { r.Sites[homes].Setback = 20 * far },
		"Rule.PlotOnly":             func(r *rule.Set) { r.Exclude[woods].PlotOnly = false },
		"Rule.Optional":             func(r *rule.Set) { r.Exclude[len(r.Exclude)-1].Optional = true },
		"Rule.Features":             func(r *rule.Set) { r.Sites[schools].Features = []rule.Feature{{Geometry: somewhere}} },
		"Rule.Features of an exclusion": func(r *rule.Set) {
			r.Exclude[wells].Features = append(r.Exclude[wells].Features, rule.Feature{Geometry: somewhere, Setback: new(3 * far)})
		},

		"Limits.Truck.Weight": func(r *rule.Set) { r.Truck.Weight = 26 },
		"Limits.Truck.Height": func(r *rule.Set) { r.Truck.Height = 4 },
		"Limits.Truck.Width":  func(r *rule.Set) { r.Truck.Width = 2.55 },
		"Limits.Truck off":    func(r *rule.Set) { r.Truck = nil },
		"Limits.PlotArea":     func(r *rule.Set) { r.PlotArea = 40 * far },
		"Limits.PlotArea off": func(r *rule.Set) { r.PlotArea = 0 },
		"Limits.MaxSlope":     func(r *rule.Set) { r.MaxSlope = near / 20 },
		"Limits.Measured":     func(r *rule.Set) { r.Measured = toMainRoad },
		"Limits.Rings":        func(r *rule.Set) { r.People, r.Rings = nil, nil },

		"Haul off":       func(r *rule.Set) { r.Haul = nil },
		"Haul.From":      demand,
		"Haul.Demand":    func(r *rule.Set) { demand(r); r.Haul.Demand[0].Amount = near },
		"Haul.Scope":     func(r *rule.Set) { r.Haul.Scope = rule.WholeSource },
		"Haul.MinServed": func(r *rule.Set) { r.Haul.MinServed = 0.99 },
		"Haul.By":        func(r *rule.Set) { r.Haul.By = rule.ByTime },
		"Haul.Speeds":    func(r *rule.Set) { r.Haul.Speeds = map[string]float64{"tertiary": near / 10} },
		"Haul.Ferries":   func(r *rule.Set) { r.Haul.Ferries = true },

		"People.From":      people,
		"People.Residents": func(r *rule.Set) { people(r); r.People.Residents[0].Amounts[1] = 1 },
		"People.Within":    func(r *rule.Set) { r.People.Within = []float64{far}; r.Rings = r.People.Rings() },
		"Terrain.Slopes":   func(r *rule.Set) { r.Terrain.Slopes = l.steep },
		"Terrain.Credit":   func(r *rule.Set) { r.Terrain.Credit = "surveyed" },

		"Facilities.Existing": func(r *rule.Set) { r.Facilities = &rule.Facilities{} },
		"Facilities.Places":   func(r *rule.Set) { r.Facilities = &rule.Facilities{Places: []rule.Facility{{Geometry: somewhere}}} },
	}
}

// forTheCaller lists the fields that only tell the caller what to read into the others.
var forTheCaller = []string{
	"Rule.Raster", "Rule.Thresholds", "Rule.MaxSetback", "Rule.Checks",
	"Terrain.File", "Terrain.Layer", "Terrain.CRS", "Terrain.HeightUnit", "Terrain.Copy",
}

// withoutChange returns the paths of the fields of a type that are not covered, as a whole or by their own fields.
func withoutChange(t reflect.Type, path string, covered func(path string) bool) (paths []string) {
	if t == reflect.TypeFor[[]rule.Rule]() {
		t, path = t.Elem(), "Rule"
	} else if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if covered(path) {
		return nil
	} else if t.Kind() != reflect.Struct {
		return []string{path}
	}
	for field := range t.Fields() {
		paths = append(paths, withoutChange(field.Type, strings.TrimPrefix(path+"."+field.Name, "."), covered)...)
	}
	return paths
}

func (l *variedLand) derive(t *testing.T, parent *region.Maker, b *base.Base, rules *rule.Set) (*region.Maker, error) {
	var from *scenario.Source
	if parent != nil {
		from = parent.Source
	}
	if !from.NeedsBase(rules) {
		b = nil
	}
	s, err := scenario.Derive(t.Context(), from, b, rules)
	if err != nil {
		return nil, err
	}
	return region.Derive(t.Context(), parent, s, l.box(-500, -1000, 4800, 1000))
}

// graph returns a region that assesses a parcel.
func (l *variedLand) graph(t *testing.T, m *region.Maker) *osmgraph.Graph {
	t.Helper()
	g, err := m.Region(t.Context(), "test", l.box(200, -1000, 5000, 1000), []osmgraph.Parcel{{Shape: l.field(3650, 10, 3950, 200)}})
	must(t, err)
	return g
}

func TestADerivedGraphEqualsAFreshOne(t *testing.T) {
	l := newVariedLand(t)
	path, changes := l.save(t), l.changes()
	covered := func(path string) bool { return changes[path] != nil || slices.Contains(forTheCaller, path) }
	if missing := withoutChange(reflect.TypeFor[rule.Set](), "", covered); missing != nil {
		t.Errorf("add a change of each of these fields to this test: %v", missing)
	}

	// The first set has no change, and the last few have several.
	names, sets := append([]string{"none"}, slices.Sorted(maps.Keys(changes))...), []*rule.Set{l.rules()}
	for _, name := range names[1:] {
		sets = append(sets, l.rules())
		changes[name](sets[len(sets)-1])
	}
	single := len(sets)
	mixable := slices.DeleteFunc(slices.Clone(names[1:]), func(name string) bool { return strings.HasSuffix(name, " off") || name == "Limits.Rings" })
	for range 6 {
		set, picked := l.rules(), []string(nil)
		for _, i := range l.Perm(len(mixable))[:3] {
			changes[mixable[i]](set)
			picked = append(picked, mixable[i])
		}
		names, sets = append(names, strings.Join(picked, ", ")), append(sets, set)
	}
	otherRoads := func(r *rule.Set) bool {
		return r.Roads.Crossings != "" || len(r.Roads.Highway) != len(sets[0].Roads.Highway)
	}
	shared, err := base.ReadAll(t.Context(), []string{path}, base.Options{}, slices.DeleteFunc(slices.Clone(sets), otherRoads)...)
	must(t, err)

	var makers []*region.Maker
	var unchanged *osmgraph.Graph
	for i, set := range sets {
		own, err := base.ReadAll(t.Context(), []string{path}, base.Options{}, set)
		must(t, err)
		fresh, err := l.derive(t, nil, own, set)
		must(t, err)
		want, b, parents := l.graph(t, fresh), shared, []*region.Maker{nil}
		if otherRoads(set) {
			b = own
		}
		if i == 0 {
			unchanged = want
		} else if parents = []*region.Maker{makers[0], makers[l.IntN(i)]}; i < single && reflect.DeepEqual(want, unchanged) {
			t.Errorf("%s: the change has no effect", names[i])
		}
		derived := make([]*region.Maker, len(parents))
		must(t, work.All(len(parents), func(k int) (err error) {
			derived[k], err = l.derive(t, parents[k], b, set)
			return err
		}))
		for k, m := range derived {
			if !reflect.DeepEqual(l.graph(t, m), want) {
				t.Errorf("%s: the graph that is derived from %q differs from a fresh one", names[i], names[max(0, slices.Index(makers, parents[k]))])
			}
		}
		makers = append(makers, derived[len(derived)-1])
	}
	if !reflect.DeepEqual(l.graph(t, makers[0]), unchanged) {
		t.Error("deriving has changed the parent")
	}
}

func TestAScenarioSharesWhatItLeavesAlone(t *testing.T) {
	l := newVariedLand(t)
	b, err := base.ReadAll(t.Context(), []string{l.save(t)}, base.Options{}, l.rules())
	must(t, err)
	parent, err := l.derive(t, nil, b, l.rules())
	must(t, err)
	for name, want := range map[string]struct{ roads, sites bool }{
		"Rule.Setback": {true, true}, "Limits.PlotArea": {true, true}, "Rule.Features of an exclusion": {true, true}, "Haul.By": {true, true},
		"DataEdge": {true, true}, "Rule.Sensitivity": {true, false}, "Limits.Truck.Weight": {false, false},
	} {
		rules := l.rules()
		l.changes()[name](rules)
		m, err := l.derive(t, parent, b, rules)
		must(t, err)
		if _, err := scenario.Derive(t.Context(), parent.Source, nil, rules); (err == nil) != (want.sites && !strings.Contains(name, "Features")) {
			t.Errorf("%s: without the base, the error is %v", name, err)
		}
		roads, sites, water := m.Network == parent.Network, m.Sites == parent.Sites, m.Obstacles[0].Index() == parent.Obstacles[0].Index()
		if roads != want.roads || sites != want.sites || !water {
			t.Errorf("%s: shares the roads: %v, the sites: %v, the index of the water: %v", name, roads, sites, water)
		}
	}
}

// variedGoals returns goals for ranked centers, or for plans, that differ in each kind of key.
func variedGoals(r *rand.Rand, plans bool) (goals []decide.Goal) {
	for _, l := range []limits{
		{MaxRatio: 1 + r.Float64()/20}, {MaxRatio: 1.3}, {MaxRatio: 1.1, MaxMainRoad: 100 + 200*r.Float64()},
		{MaxRatio: 1.2, MinScore: 150}, {MaxRatio: 1.5, MaxLongest: 7000}, {MaxMean: 1},
	} {
		goals = append(goals, decide.Goal{All: l.all(), Centers: 3, Spacing: 500, Tradeoff: 3})
	}
	goals = append(goals, goals[1], goals[1], goals[1], goals[1])
	goals[6].Objective, goals[7].VerticesOnly, goals[8].Solver.Algorithm, goals[9].Objective = measure.LeastHaul, true, "randomized", measure.Clearest
	if plans {
		goals[9].Objective, goals = decide.MostCovered, slices.Delete(goals, 3, 5)
		for i := range goals {
			goals[i].Plan, goals[i].Tradeoff = &decide.Planning{New: 1 + i%2, Within: measure.Reach{Value: 1500}}, 0
		}
	}
	return goals
}

func TestASharedSearchEqualsSeparateOnes(t *testing.T) {
	for seed, c := range []struct {
		points int // above 256, the mean haul is an estimate that each search anchors and confirms
		plans  bool
	}{{300, false}, {12, false}, {12, true}} {
		r := rand.New(rand.NewPCG(uint64(seed), 30))
		w := newHaulTown(r, c.points, metres, true)
		if w.rules.Haul.Scope = rule.WholeSource; c.plans {
			w.rules.Facilities = &rule.Facilities{}
		}
		m, parcels := cover(t, w.open(t, w.rules), w.coverage), []osmgraph.Parcel{{Shape: w.at(2000, 2000)}}
		whole, err := m.Region(t.Context(), "test", nil, parcels)
		must(t, err)
		lean, err := m.ForSearch(t.Context(), "test", nil, parcels)
		must(t, err)

		goals, searcher, leanSearcher, found := variedGoals(r, c.plans), decide.NewSearcher(whole), decide.NewSearcher(lean), 0
		for _, i := range r.Perm(len(goals)) {
			want := searchOf(t, whole, goals[i])
			got, err := searcher.Search(t.Context(), goals[i])
			if must(t, err); !reflect.DeepEqual(got, want) {
				t.Errorf("seed %d, goal %d: the shared search differs from a separate one", seed, i)
			}
			got, err = leanSearcher.Brief(t.Context(), goals[i])
			if must(t, err); !reflect.DeepEqual(gistOf(got), gistOf(want)) {
				t.Errorf("seed %d, goal %d: the brief search gives\n%v, want\n%v", seed, i, gistOf(got), gistOf(want))
			}
			found += min(1, len(want.Centers))
		}
		if found < len(goals)-2 || found == len(goals) {
			t.Errorf("seed %d: %d of %d goals have a center", seed, found, len(goals))
		}
	}
}

// gistOf returns what a brief search of a lean graph must have in common with a full one.
func gistOf(o *decide.Outcome) decide.Outcome {
	gist := decide.Outcome{Assessed: o.Assessed, Candidates: o.Candidates, Removed: o.Removed, LeastMean: o.LeastMean, MeanLimit: o.MeanLimit}
	for _, c := range o.Centers {
		gist.Centers = append(gist.Centers, decide.Center{Place: c.Place, Score: c.Score})
	}
	if o.Plan != nil {
		gist.Plan = new(*o.Plan)
		gist.Plan.Steps, gist.Plan.Tradeoff = nil, nil
	}
	return gist
}
