package osmgraph

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
)

// A Fault is an object that matches a rule but has no reliable shape, because the extract cuts it or it is drawn
// wrongly.
type Fault struct {
	// Label names the object and its rule in a few words, and Detail says what is wrong.
	Label, Detail string
	// Shape is the ground that the object is thought to cover, or nil if the extract has none of it.
	Shape orb.Geometry
	// Box is the bounding box of Shape. It is not stored, so the faults that are read from a graph lack it.
	Box orb.Bound
	// Setback and Sensitivity are the greatest values among the rules that match the object.
	Setback, Sensitivity float64
}

const (
	faultTable = "faults"
	faultCode  = "broken_area"
	// faultMargin is how far, in metres, the true outline of a faulty object is taken to reach beyond the guess.
	faultMargin = 1000
)

// AddFaults stores those of a source's faults that come near the graph's region, and warns of them.
func (g *Graph) AddFaults(faults []Fault) {
	if g.Boundary != nil && len(faults) > 0 {
		region := geo.NewIndex([]orb.Geometry{g.Boundary})
		faults = slices.DeleteFunc(slices.Clone(faults), func(f Fault) bool {
			if f.Shape == nil || !region.MayReach(f.Box, f.Setback+faultMargin) {
				return true
			}
			hit, _ := region.Nearest(f.Shape)
			return hit.Distance > f.Setback+faultMargin && !geo.NewIndex([]orb.Geometry{f.Shape}).Any(g.Boundary[0][0][0], 0)
		})
	}
	for _, f := range faults {
		t := g.Table(faultTable)
		t.Texts["label"], t.Texts["detail"], t.Shapes = append(t.Texts["label"], f.Label), append(t.Texts["detail"], f.Detail), append(t.Shapes, f.Shape)
		t.Floats["setback"], t.Floats["sensitivity"] = append(t.Floats["setback"], f.Setback), append(t.Floats["sensitivity"], f.Sensitivity)
	}
	g.Info.Warn(faultWarning(faults, false))
}

// A Spot is a place that a result names, with its score.
type Spot struct {
	Shape orb.Geometry
	Score float64
}

// WarningsAt returns the graph's warnings, with the warning about faults split in two: the faults near the given spots,
// and the remote ones. A fault is remote if it is too far from every spot to break a setback or to lower a score.
// Without spots the warnings stay as they are, since any fault may be the reason that there is no result.
func (g *Graph) WarningsAt(spots []Spot) []words.Warning {
	t, warnings := g.Optional[faultTable], slices.Clone(g.Info.Warnings)
	if t == nil || len(spots) == 0 {
		return warnings
	}
	var near, remote []Fault
	labels, details, setbacks, sensitivities := t.Texts["label"], t.Texts["detail"], t.Floats["setback"], t.Floats["sensitivity"]
	for i := range min(len(t.Shapes), len(labels), len(details), len(setbacks), len(sensitivities)) {
		f := Fault{Label: labels[i], Detail: details[i], Shape: t.Shapes[i], Setback: setbacks[i], Sensitivity: sensitivities[i]}
		index := geo.NewIndex([]orb.Geometry{f.Shape})
		if slices.ContainsFunc(spots, func(s Spot) bool {
			hit, found := index.Nearest(s.Shape)
			return found && (hit.Distance <= f.Setback+faultMargin || hit.Distance <= f.Sensitivity*s.Score)
		}) {
			near = append(near, f)
		} else {
			remote = append(remote, f)
		}
	}
	info := Info{Warnings: slices.DeleteFunc(warnings, func(w words.Warning) bool { return w.Code == faultCode })}
	info.Warn(faultWarning(near, false))
	info.Warn(faultWarning(remote, true))
	return info.Warnings
}

// faultWarning returns a warning that names some faults, the largest first.
func faultWarning(faults []Fault, remote bool) words.Warning {
	const briefLength, mostDetailed = 55, 25
	if len(faults) == 0 {
		return words.Warning{}
	}
	size := func(f Fault) float64 {
		if f.Shape == nil {
			return 0
		}
		box := f.Shape.Bound()
		return (box.Max[0] - box.Min[0]) * (box.Max[1] - box.Min[1])
	}
	var named, details []string
	for i, f := range slices.SortedStableFunc(slices.Values(faults), func(a, b Fault) int { return cmp.Compare(size(b), size(a)) }) {
		// The first is always named, and then as many as keep the line short.
		if len(named) == i && (i == 0 || len(strings.Join(named, ", "))+len(f.Label) <= briefLength) {
			named = append(named, f.Label)
		}
		if i < mostDetailed {
			details = append(details, f.Detail)
		}
	}
	w := words.Warnf(faultCode, "areas that are cut or broken were closed by a guess: %s", strings.Join(named, ", "))
	if more := len(faults) - len(named); more > 0 {
		w.Text += fmt.Sprintf(" and %d more", more)
	}
	if more := len(faults) - len(details); more > 0 {
		details = append(details, fmt.Sprintf("and %d more", more))
	}
	if w.Remote = remote; remote {
		return w.With("%s. None is near a center or an assessed place", strings.Join(details, "; "))
	}
	return w.With("%s. Check any center near them, or take a larger extract", strings.Join(details, "; "))
}
