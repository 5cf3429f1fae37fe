package layer

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// A Style says how a GIS should draw a layer.
type Style struct {
	// Title names the layer in a legend.
	Title string
	// Level orders the layers: a higher one lies above a lower one.
	Level int
	// Scale, unless it is 0, shows the layer only at 1:Scale and closer.
	Scale int
	// Symbol draws every feature, unless By names a field. Classify then divides the values of that field
	// into classes.
	Symbol   Symbol
	By       string
	Classify func(*Survey) []Class
	// Label is an SQL expression for the text beside each feature, or "" for none. If LabelScale is not 0,
	// the text shows only at 1:LabelScale and closer. LabelInside puts it in white within the marker.
	Label       string
	LabelScale  int
	LabelInside bool
}

// A Symbol is a marker, a line or a see-through area with an outline, as the geometry requires.
type Symbol struct {
	// Color has the form #rrggbb.
	Color string
	// Marker is the size of a marker, and Width that of a line or an outline, in millimetres.
	Marker, Width float64
	// Shape is "circle", "square" or "diamond", or "" for a circle.
	Shape string
	// Hollow leaves an area unfilled.
	Dashed, Hollow bool
}

// A Class holds the features that have one Value or, for a Real field, those with a value between From and To.
type Class struct {
	Label, Value string
	From, To     float64
	Symbol
}

// A Survey gathers the figures that a style depends on, such as the greatest score, while a layer is
// written.
type Survey struct {
	*Layer
	Count  int64
	Extent orb.Bound
	// Greatest and Values describe the field that the style classifies by. For a Real field, Greatest is its greatest
	// value. For a Text field, Values counts the features that have each value.
	Greatest float64
	Values   map[string]int
	by       int
}

// NewSurvey begins the survey of a layer.
func NewSurvey(l *Layer) *Survey {
	return &Survey{Layer: l, Values: map[string]int{}, by: slices.IndexFunc(l.Fields, func(f Field) bool { return f.Name == l.Style.By })}
}

// Add records one feature.
func (s *Survey) Add(box orb.Bound, values []Value) {
	if s.Count++; s.Count == 1 {
		s.Extent = box
	}
	s.Extent = s.Extent.Union(box)
	if s.by < 0 {
		return
	}
	v := &values[s.by]
	if s.Greatest = max(s.Greatest, v.Real); v.Text != "" {
		s.Values[v.Text]++
	}
}

// Graduated reports whether the style's classes are ranges of a number.
func (s *Survey) Graduated() bool { return s.by >= 0 && s.Fields[s.by].Type == Real }

// Description gives the layer's title and its credit.
func (l *Layer) Description() string { return strings.TrimSuffix(l.Style.Title+". "+l.Credit, " ") }
