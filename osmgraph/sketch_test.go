package osmgraph_test

import (
	"context"
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
)

// A sketch is an OSM XML file drawn in metres east and north of an origin. OSM rounds positions to
// about a centimetre.
type sketch struct {
	origin    orb.Point
	header    string
	waysFirst bool
	// Ids run from last+step in steps of step.
	last, step             int64
	nodes, ways, relations strings.Builder
	placed                 map[[2]float64]int64
}

func newSketch() *sketch { return &sketch{step: 1, placed: map[[2]float64]int64{}} }

// radii returns the WGS84 radii of the meridian and of the parallel at the origin.
func (s *sketch) radii() (meridian, parallel float64) {
	const a, e2 = 6378137, 6.69437999014e-3
	sin, cos := math.Sincos(s.origin[1] * math.Pi / 180)
	w := math.Sqrt(1 - e2*sin*sin)
	return a * (1 - e2) / (w * w * w), a * cos / w
}

func (s *sketch) at(x, y float64) orb.Point {
	meridian, parallel := s.radii()
	return orb.Point{math.Remainder(s.origin[0]+x/parallel*180/math.Pi, 360), s.origin[1] + y/meridian*180/math.Pi}
}

// xy is the inverse of at.
func (s *sketch) xy(p orb.Point) (x, y float64) {
	meridian, parallel := s.radii()
	return math.Remainder(p[0]-s.origin[0], 360) * parallel * math.Pi / 180, (p[1] - s.origin[1]) * meridian * math.Pi / 180
}

// id returns an id that nothing has.
func (s *sketch) id() int64 {
	s.last += s.step
	return s.last
}

// tagsXML takes tags as "key=value,key=value".
func tagsXML(tags string) (xml string) {
	for tag := range strings.SplitSeq(tags, ",") {
		if key, value, ok := strings.Cut(tag, "="); ok {
			xml += fmt.Sprintf(`<tag k="%s" v="%s"/>`, key, html.EscapeString(value))
		}
	}
	return xml
}

// node adds a node that no other shares.
func (s *sketch) node(tags string, x, y float64) int64 {
	id, p := s.id(), s.at(x, y)
	fmt.Fprintf(&s.nodes, `<node id="%d" lon="%.7f" lat="%.7f">%s</node>`+"\n", id, p[0], p[1], tagsXML(tags))
	return id
}

func (s *sketch) home(x, y float64) { s.node("building=house", x, y) }

// shared returns the node at a position that all lines through it share.
func (s *sketch) shared(x, y float64) int64 {
	if s.placed[[2]float64{x, y}] == 0 {
		s.placed[[2]float64{x, y}] = s.node("", x, y)
	}
	return s.placed[[2]float64{x, y}]
}

func (s *sketch) way(tags string, nodes ...int64) int64 {
	id := s.id()
	fmt.Fprintf(&s.ways, `<way id="%d">`, id)
	for _, node := range nodes {
		fmt.Fprintf(&s.ways, `<nd ref="%d"/>`, node)
	}
	fmt.Fprintf(&s.ways, "%s</way>\n", tagsXML(tags))
	return id
}

// line adds a way through the shared nodes at x, y, x, y, ...
func (s *sketch) line(tags string, xy ...float64) int64 {
	var nodes []int64
	for i := 0; i < len(xy); i += 2 {
		nodes = append(nodes, s.shared(xy[i], xy[i+1]))
	}
	return s.way(tags, nodes...)
}

const tertiary = "highway=tertiary"

// road adds a road that holds candidates.
func (s *sketch) road(xy ...float64) { s.line(tertiary, xy...) }

func (s *sketch) rectangle(tags string, west, south, east, north float64) int64 {
	return s.line(tags, west, south, east, south, east, north, west, north, west, south)
}

func (s *sketch) relation(tags string, outer []int64, inner ...int64) int64 {
	id := s.id()
	fmt.Fprintf(&s.relations, `<relation id="%d">`, id)
	for i, ways := range [][]int64{outer, inner} {
		for _, way := range ways {
			fmt.Fprintf(&s.relations, `<member type="way" ref="%d" role="%s"/>`, way, []string{"outer", "inner"}[i])
		}
	}
	fmt.Fprintf(&s.relations, "%s</relation>\n", tagsXML(tags))
	return id
}

func adminTags(name string, level int) string {
	return fmt.Sprintf("type=boundary,boundary=administrative,admin_level=%d,name=%s", level, name)
}

// district adds an administrative boundary between two values of x.
func (s *sketch) district(name string, level int, west, east float64) int64 {
	return s.relation(adminTags(name, level), []int64{s.rectangle("", west, -900, east, 900)})
}

func (s *sketch) box(west, south, east, north float64) *shape.Area {
	lo, hi := s.at(west, south), s.at(east, north)
	return shape.Box(lo[0], lo[1], hi[0], hi[1])
}

// bounds gives the file a header with a box between two values of x.
func (s *sketch) bounds(west, east float64) {
	lo, hi := s.at(west, -900), s.at(east, 900)
	s.header = fmt.Sprintf(`<bounds minlon="%.7f" minlat="%.7f" maxlon="%.7f" maxlat="%.7f"/>`, lo[0], lo[1], hi[0], hi[1])
}

func (s *sketch) save(t *testing.T) string {
	t.Helper()
	body := s.nodes.String() + s.ways.String()
	if s.waysFirst {
		body = s.ways.String() + s.nodes.String()
	}
	path := filepath.Join(t.TempDir(), "map.osm")
	must(t, os.WriteFile(path, []byte(`<osm version="0.6">`+s.header+body+s.relations.String()+"</osm>\n"), 0o600))
	return path
}

// open reads an extract for one set of rules, and applies them.
func open(ctx context.Context, path string, opts base.Options, rules *rule.Set) (*scenario.Source, error) {
	b, err := base.ReadAll(ctx, []string{path}, opts, rules)
	if err != nil {
		return nil, err
	}
	return scenario.Derive(ctx, nil, b, rules)
}

func (s *sketch) open(t *testing.T, rules *rule.Set) *scenario.Source {
	t.Helper()
	source, err := open(t.Context(), s.save(t), base.Options{}, rules)
	must(t, err)
	return source
}

// The places of the rules in plainRules.
const (
	homes = iota
	schools
)

// plainRules have no setback, no guard and no least network.
func plainRules() *rule.Set {
	return &rule.Set{
		Roads: rule.Roads{
			Highway:    []string{"motorway", "tertiary", "residential", "service"},
			Candidates: []string{"tertiary"},
			Except:     rule.Tags{"access": {"private"}},
		},
		Sites: []rule.Rule{
			{Name: "home", Tags: rule.Tags{"building": {"*"}}, Except: rule.Tags{"building": {"shed"}}, Sensitivity: 1, Optional: true},
			{Name: "school", Tags: rule.Tags{"amenity": {"school"}}, Sensitivity: 2, Optional: true},
		},
		Exclude: []rule.Rule{{Name: "water", Tags: rule.Tags{"natural": {"water"}, "waterway": {"river"}}, Optional: true}},
	}
}
