package export

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"outskirts/pipeline/internal/layer"
)

// stored returns a copy of a layer whose features are read from its GeoJSON file in a region's folder.
// That file is the only place where a reused region has them. If a result is older than the layer, the
// file is missing, and the layer is empty.
func stored(l layer.Layer, open func(name string) (io.ReadCloser, error)) *layer.Layer {
	name := l.Name + geoJSONExtension
	l.Each = func(visit layer.Visitor) error {
		file, err := open(name)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		lines, p := bufio.NewScanner(file), featureParser{fields: l.Fields, values: make([]layer.Value, len(l.Fields))}
		lines.Buffer(make([]byte, 1<<16), math.MaxInt)
		for lines.Scan() {
			text, isFeature := bytes.CutPrefix(lines.Bytes(), []byte(featureStart))
			if !isFeature {
				continue
			}
			shape, err := p.parse(text)
			if err != nil {
				return fmt.Errorf("%s: %w; solve again with --force", name, err)
			}
			if err := visit(shape, p.values); err != nil {
				return err
			}
		}
		return lines.Err()
	}
	return &l
}

// A featureParser reads the lines that writeGeoJSON writes, and no other JSON. Knowing their form makes it
// quick enough for the roads.
type featureParser struct {
	fields []layer.Field
	values []layer.Value
	line   orb.LineString
}

var errNotOurs = errors.New("a feature is not as Outskirts writes it")

// parse reads the part of a line that follows featureStart, and fills p.values. The shape and the values
// are valid until the next call.
func (p *featureParser) parse(text []byte) (_ orb.Geometry, err error) {
	for i := range p.values {
		p.values[i].State = layer.Absent
	}
	for next := 0; len(text) > 0 && text[0] == '"'; next++ {
		name, rest, _ := bytes.Cut(text[1:], []byte(`":`))
		end := valueLength(rest)
		if next >= len(p.fields) || p.fields[next].Name != string(name) {
			next = slices.IndexFunc(p.fields, func(f layer.Field) bool { return f.Name == string(name) })
		}
		if next >= 0 {
			if err = p.fields[next].ParseValue(rest[:end], &p.values[next]); err != nil {
				return nil, err
			}
		}
		text = bytes.TrimPrefix(rest[end:], []byte(","))
	}
	text, found := bytes.CutPrefix(bytes.TrimSuffix(text, []byte(",")), []byte(geometryStart))
	if !found || len(text) == 0 {
		return nil, errNotOurs
	}
	if positions, isLine := bytes.CutPrefix(text, []byte(`{"type":"LineString","coordinates":[`)); isLine {
		return p.parseLine(positions)
	}
	var shape geojson.Geometry
	if err := json.Unmarshal(text[:len(text)-len("}")], &shape); err != nil {
		return nil, err
	}
	return shape.Geometry(), nil
}

// valueLength measures the string, number or word that text starts with.
func valueLength(text []byte) int {
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && (c == ',' || c == '}'):
			return i
		}
	}
	return len(text)
}

// parseLine reads positions as appendPosition writes them.
func (p *featureParser) parseLine(text []byte) (orb.Geometry, error) {
	p.line = p.line[:0]
	for len(text) > 0 && text[0] == '[' {
		var at orb.Point
		if at[0], text = cutDegrees(text[1:]); len(text) == 0 {
			break
		}
		if at[1], text = cutDegrees(text[1:]); len(text) < len("],") {
			break
		}
		if p.line = append(p.line, at); text[1] == ']' {
			return p.line, nil
		}
		text = text[len("],"):]
	}
	return nil, errNotOurs
}

// cutDegrees reads a number of at most 15 digits from the start of a text, and returns the rest, which is
// empty if nothing follows. The result is correctly rounded, because it is one division of two exact whole
// numbers.
func cutDegrees(text []byte) (x float64, rest []byte) {
	digits, divisor, step := int64(0), int64(1), int64(1)
	for i, c := range text {
		switch {
		case c >= '0' && c <= '9':
			digits, divisor = 10*digits+int64(c-'0'), divisor*step
		case c == '.':
			step = 10
		case c == '-':
			divisor = -1
		default:
			return float64(digits) / float64(divisor), text[i:]
		}
	}
	return 0, nil
}
