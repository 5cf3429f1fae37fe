package draw

import (
	"bytes"
	"errors"
	"math"
	"net/url"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// The layers of a map, in the order of their lines in its files.
const (
	LandLayer = iota
	AreaLayer
	RemovedLayer
	SiteLayer
	BorderLayer // the land's outline again, which is not stored
	EdgeLayer
	ScoreLayer    // the first of the classes of score
	Classes       = 6
	PresumedLayer = ScoreLayer + Classes
	SeaLayer      = PresumedLayer + 1
	CoastLayer    = PresumedLayer + 2 // empty if it would only repeat the sea's outline
	KnownLayer    = PresumedLayer + 3
	WaterLayer    = PresumedLayer + 4
	RiverLayer    = PresumedLayer + 5
	MainRoadLayer = PresumedLayer + 6
	LayerCount    = PresumedLayer + 7
)

// These are the layers of the findings and of the base map. In each list, earlier layers are served first
// from the budget of bytes.
var (
	findings = []int{
		LandLayer, ScoreLayer + 5, ScoreLayer + 4, ScoreLayer + 3, ScoreLayer + 2, ScoreLayer + 1, ScoreLayer,
		EdgeLayer, RemovedLayer, PresumedLayer, AreaLayer, SiteLayer,
	}
	baseMap = []int{KnownLayer, CoastLayer, SeaLayer, MainRoadLayer, WaterLayer, RiverLayer}
)

// A Level is one degree of detail at which every map is stored.
type Level struct {
	File string
	// Budget is the most bytes that all of a report's maps together may take at this level. Towns is the most
	// settlements that one map names.
	Budget, Towns int
	// steps are the grid sizes to try, in map units, from the finest. room and baseRoom are the bytes allowed for the
	// findings and for the base map. If even the last grid needs too many bytes, layers are left out, but never the
	// best class of score.
	steps          []int
	room, baseRoom int
	// namedFrom is the first of the layers whose roads carry their names.
	namedFrom int
}

// Levels lists the levels from the finest.
var Levels = [...]Level{
	{"map-fine.txt", 4 << 20, mostTowns, []int{2, 4, 8}, 3 << 20, 1 << 20, RemovedLayer},
	{"map-medium.txt", 10 << 20, 60, []int{8, 16}, 480 << 10, 200 << 10, ScoreLayer},
	{"map-light.txt", math.MaxInt, 12, []int{16}, 40 << 10, 40 << 10, LayerCount},
}

// The indexes of the coarser Levels.
const (
	Medium = 1
	Light  = 2
)

// A sketch holds each layer's shapes in projected metres. In a layer of roads, each shape has a note.
type sketch struct {
	shapes [LayerCount][][]orb.Point
	notes  [LayerCount][]note
}

// A note has a road's name, and its score or the index of the rule that removed it.
type note struct {
	value float64
	name  string
}

// A Detail describes a map's file at one level. The file has a line of path data for each layer, and
// then a line of notes for each.
type Detail struct {
	Step  int `json:"step"`
	Bytes int `json:"bytes"`
	// Omitted lists the layers that did not fit.
	Omitted []int `json:"omitted,omitempty"`
}

// lineCount counts the lines of a map's file, including the empty one after its last line break.
const lineCount = 2*LayerCount + 1

// encode returns the file of one level. size is a guess at the bytes that all the layers would take.
func (s *sketch) encode(l Level, unit float64, size int) (d Detail, file []byte) {
	scratch := make([]byte, 0, min(size, l.room+l.baseRoom))
	var lines [lineCount][]byte
	var notes []byte // reused for each layer
	best := ScoreLayer + Classes - 1
	for best > ScoreLayer && len(s.shapes[best]) == 0 {
		best--
	}
	for _, step := range l.steps {
		d = Detail{Step: step}
		data := scratch[:0] // the part that no line has taken yet
		fill := func(layers []int, room int) {
			for _, layer := range layers {
				if d.Omitted != nil && step != slices.Max(l.steps) {
					return // a coarser grid comes next
				}
				limit := room
				if layer == best {
					limit = math.MaxInt
				}
				data, notes = s.trace(data, notes[:0], layer, unit*float64(step), step, limit, layer >= l.namedFrom)
				if len(data)+len(notes) > limit {
					d.Omitted, data, notes = append(d.Omitted, layer), data[:0], notes[:0]
					if layer >= ScoreLayer && layer < ScoreLayer+Classes || layer == KnownLayer {
						room = 0 // omit later layers: no worse road without the better, and no sea without its limits
					}
				}
				end := len(data)
				data = append(data, notes...)
				lines[layer], lines[LayerCount+layer] = data[:end], data[end:]
				data, room = data[len(data):], max(0, room-len(data))
			}
		}
		fill(findings, l.room)
		fill(baseMap, l.baseRoom)
		if d.Omitted == nil {
			break
		}
	}
	file = bytes.Join(lines[:], []byte{'\n'})
	d.Bytes = len(file)
	return d, file
}

// trace appends a layer's path data and its notes to two empty slices, and stops once they are together longer than
// room bytes. The notes are pairs: a count of subpaths, and the value that those subpaths share. If named is true, each
// value is followed by a colon and the road's name, escaped as in a URL's query.
func (s *sketch) trace(data, notes []byte, layer int, unit float64, step, room int, named bool) (_, _ []byte) {
	p := Pen{Unit: unit, Data: data}
	if step >= 8 {
		p.Apart = 2 // a dot is wider than that
	}
	noted, values := 0, s.notes[layer]
	for i, shape := range s.shapes[layer] {
		switch {
		case len(p.Data)+len(notes) > room:
			return p.Data, notes
		case layer == WaterLayer && Width(geom.Box(shape)) < 4*unit:
		case layer == LandLayer || layer == AreaLayer || layer == SeaLayer || layer == KnownLayer || layer == WaterLayer:
			p.Ring(shape)
		case !p.Line(shape) && layer != RemovedLayer && layer < SeaLayer:
			if values != nil {
				p.Apart = 1
			}
			p.Dot(shape[0])
		}
		if values != nil && p.Moves > noted && (i+1 == len(values) || values[i+1].value != values[i].value || named && values[i+1].name != values[i].name) {
			if notes = appendNote(notes, p.Moves-noted, values[i].value); named {
				notes = append(append(notes, ':'), url.QueryEscape(values[i].name)...)
			}
			noted = p.Moves
			p.Lift()
		}
	}
	return p.Data, notes
}

// appendNote appends a count of subpaths and their value. It rounds the value as the tables round a score.
func appendNote(notes []byte, subpaths int, value float64) []byte {
	if len(notes) > 0 {
		notes = append(notes, ' ')
	}
	notes = append(strconv.AppendInt(notes, int64(subpaths), 10), ' ')
	if value >= 100 && value < 1e15 {
		return strconv.AppendInt(notes, int64(math.RoundToEven(value)), 10)
	}
	return strconv.AppendFloat(notes, value, 'g', 3, 64)
}

var pathBytes = func() (is [256]bool) {
	for _, c := range []byte("0123456789 -+.:%_~abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ\n") {
		is[c] = true
	}
	return is
}()

// A Ground is a map's layers at one level. Its bytes need no escaping in a page.
type Ground struct {
	Detail
	Paths, Notes [LayerCount][]byte
}

// Ground reads the file of one level. It refuses one that holds anything but path data and notes.
func (m *Map) Ground(level int, open Opener) (*Ground, error) {
	file, err := open(Levels[level].File)
	if err != nil {
		return nil, err
	}
	lines := upgrade(bytes.Split(file, []byte{'\n'}))
	if len(lines) != lineCount || slices.ContainsFunc(file, func(c byte) bool { return !pathBytes[c] }) {
		return nil, errors.New(Levels[level].File + " holds no path data")
	}
	g := &Ground{Detail: m.Details[level]}
	copy(g.Notes[:], lines[copy(g.Paths[:], lines):])
	g.Paths[BorderLayer] = g.Paths[LandLayer]
	return g, nil
}

// upgrade adds empty lines to a map of release 0.1, which ends before or after PresumedLayer.
func upgrade(lines [][]byte) [][]byte {
	if layers := len(lines) - 1; layers == PresumedLayer || layers == PresumedLayer+1 {
		return append(lines, make([][]byte, lineCount-len(lines))...)
	}
	return lines
}

// Has reports whether a layer shows anything.
func (g *Ground) Has(layer int) bool { return len(g.Paths[layer]) > 0 }

// classWidth returns the least round width at which the classes span all scores up to the best. The last
// class may be a little wider than the others.
func classWidth(best float64) float64 {
	if best <= 0 {
		return 1
	}
	power := math.Pow(10, math.Floor(math.Log10(best/Classes)))
	for _, factor := range []float64{1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9} {
		if factor*power*(Classes+0.4) >= best {
			return factor * power
		}
	}
	return 10 * power
}

// scoreLayer returns the layer of a score, among classes of a given width.
func scoreLayer(score, width float64) int {
	return ScoreLayer + int(max(0, min(score/width, Classes-1)))
}
