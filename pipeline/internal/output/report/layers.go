package report

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// The layers of a map, in the order of their lines in its files.
const (
	landLayer = iota
	areaLayer
	removedLayer
	siteLayer
	borderLayer // the land's outline again, which is not stored
	edgeLayer
	scoreLayer    // the first of the classes of score
	classes       = 6
	presumedLayer = scoreLayer + classes // a file may end before this one
	layerCount    = presumedLayer + 1
)

// styles has each layer's class in map.css.
var styles = [layerCount]string{"land", "area", "removed", "site", "border", "edge", "s0", "s1", "s2", "s3", "s4", "s5", "presumed"}

// The layers beneath the routes and those above them, from the bottom up.
var (
	lowerLayers = []int{landLayer, areaLayer, removedLayer, presumedLayer, siteLayer, borderLayer, edgeLayer}
	scoreLayers = []int{scoreLayer, scoreLayer + 1, scoreLayer + 2, scoreLayer + 3, scoreLayer + 4, scoreLayer + 5}
)

// importance lists the layers in the order in which they get room.
var importance = []int{
	landLayer, scoreLayer + 5, scoreLayer + 4, scoreLayer + 3, scoreLayer + 2, scoreLayer + 1, scoreLayer,
	edgeLayer, removedLayer, areaLayer, siteLayer, presumedLayer,
}

// A detailLevel is one degree of detail at which every map is stored.
type detailLevel struct {
	file string
	// steps are the grids to try, in map units. On the last, layers that do not fit in room are left out,
	// but never the best class of score.
	steps []int
	room  int
	// budget is the most bytes that all of a report's maps may take at this level.
	budget int
}

var levels = [...]detailLevel{
	{"map-fine.txt", []int{1, 2, 4, 8}, 2 << 20, 4 << 20},
	{"map-medium.txt", []int{8, 16}, 340 << 10, 10 << 20},
	{"map-light.txt", []int{16}, 40 << 10, math.MaxInt},
}

// medium is the level of map.svg.
const medium = 1

// A sketch holds each layer's shapes in projected metres.
type sketch [layerCount][][]orb.Point

// A detail describes a map's file at one level. The file has a line of path data for each layer.
type detail struct {
	Step  int `json:"step"`
	Bytes int `json:"bytes"`
	// Omitted lists the layers that did not fit.
	Omitted []int `json:"omitted,omitempty"`
}

// encode returns the file of one level. It may overwrite scratch.
func (s *sketch) encode(l detailLevel, unit float64, scratch []byte) (d detail, file []byte) {
	var lines [layerCount][]byte
	best := scoreLayer + classes - 1
	for best > scoreLayer && len(s[best]) == 0 {
		best--
	}
	for _, step := range l.steps {
		d = detail{Step: step}
		room, spare := l.room, scratch[:0]
		for _, layer := range importance {
			limit := room
			if layer == best {
				limit = math.MaxInt
			}
			data := s.trace(spare, layer, unit*float64(step), limit)
			if len(data) > limit {
				d.Omitted, data = append(d.Omitted, layer), nil
				if slices.Contains(scoreLayers, layer) {
					room = 0 // no worse road is shown in place of a better one
				}
			}
			lines[layer], room = data, max(0, room-len(data))
			if data != nil {
				spare = data[len(data):]
			}
		}
		if d.Omitted == nil {
			break
		}
	}
	stored := lines[:]
	if len(lines[presumedLayer]) == 0 {
		stored = lines[:presumedLayer]
	}
	file = bytes.Join(append(stored, nil), []byte{'\n'})
	d.Bytes = len(file)
	return d, file
}

// trace appends a layer's path data to an empty slice, and stops once that is larger than room.
func (s *sketch) trace(to []byte, layer int, unit float64, room int) []byte {
	p := pen{unit: unit, data: to}
	for _, shape := range s[layer] {
		switch {
		case len(p.data) > room:
			return p.data
		case layer == landLayer || layer == areaLayer:
			p.ring(shape)
		case !p.line(shape) && layer != removedLayer:
			p.dot(shape[0])
		}
	}
	return p.data
}

var pathBytes = func() (is [256]bool) {
	for _, c := range []byte("0123456789 -mhz\n") {
		is[c] = true
	}
	return is
}()

// A ground is a map's layers as path data, and the page that they go into.
type ground struct {
	layers [][]byte
	page   io.Writer
}

// readGround refuses a file that holds anything but path data, so that none can add to the page.
func readGround(file []byte, page io.Writer) (ground, error) {
	lines := bytes.Split(file, []byte{'\n'})
	if n := len(lines) - 1; n != layerCount && n != presumedLayer || slices.ContainsFunc(file, func(c byte) bool { return !pathBytes[c] }) {
		return ground{}, errors.New("it holds no path data")
	}
	lines[borderLayer] = lines[landLayer]
	return ground{lines[:layerCount], page}, nil
}

func (g ground) has(layer int) bool { return len(g.layers) > layer && len(g.layers[layer]) > 0 }

// WritePaths writes the scored layers, or the others, where a template calls it. They are most of the
// page's bytes, and go to it directly because a template would copy them twice.
func (g ground) WritePaths(scored bool) (string, error) {
	layers := lowerLayers
	if scored {
		layers = scoreLayers
	}
	for _, layer := range layers {
		if g.has(layer) {
			for _, part := range [][]byte{[]byte(`<path class="` + styles[layer] + `" d="`), g.layers[layer], []byte(`"/>`)} {
				if _, err := g.page.Write(part); err != nil {
					return "", err
				}
			}
		}
	}
	return "", nil
}

// classWidth returns the least round width at which the classes reach the best score. The last may be
// a little wider than the others.
func classWidth(best float64) float64 {
	if best <= 0 {
		return 1
	}
	power := math.Pow(10, math.Floor(math.Log10(best/classes)))
	for _, factor := range []float64{1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9} {
		if factor*power*(classes+0.4) >= best {
			return factor * power
		}
	}
	return 10 * power
}

func classOf(score, width float64) int { return int(max(0, min(score/width, classes-1))) }
