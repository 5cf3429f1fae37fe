// Package advice helps with a region that has no center. It looks for a few small changes to the job that would give it
// one.
package advice

import (
	"slices"

	"outskirts/osmgraph"
)

// Advice is what ingest found out about a region that has no candidate.
type Advice struct {
	// Changes are the changes to the job under which the region has candidates. The graph's Trial was made with them.
	Changes []Change
	// Tried lists the kinds of key that were eased without success. It is stored only if there are no Changes.
	Tried []string
}

// The tables of Advice. docs/formats.md describes them.
const changesTable, triedTable = "advice", "advice_tried"

// Store adds the advice to a graph's tables.
func (a Advice) Store(g *osmgraph.Graph) {
	for _, c := range a.Changes {
		for _, set := range c.Set {
			t := g.Table(changesTable).Texts
			t["words"], t["set"] = append(t["words"], c.Words), append(t["set"], set)
		}
	}
	if len(a.Tried) > 0 {
		g.Table(triedTable).Texts["kind"] = a.Tried
	}
}

// OpenAdvice returns the advice that is stored with a graph, which is zero if it has none.
func OpenAdvice(g *osmgraph.Graph) (a Advice) {
	if t := g.Optional[changesTable]; t != nil && len(t.Texts["set"]) == len(t.Texts["words"]) {
		for i, words := range t.Texts["words"] {
			if i == 0 || words != t.Texts["words"][i-1] {
				a.Changes = append(a.Changes, Change{Words: words})
			}
			last := &a.Changes[len(a.Changes)-1]
			last.Set = append(last.Set, t.Texts["set"][i])
		}
	}
	if t := g.Optional[triedTable]; t != nil {
		a.Tried = t.Texts["kind"]
	}
	return a
}

// AddTried adds the kind of each dial to Tried, unless the dial has no steps or the kind is there already.
func (a *Advice) AddTried(dials ...Dial) {
	for _, d := range dials {
		if len(d.Steps) > 0 && !slices.Contains(a.Tried, d.Kind) {
			a.Tried = append(a.Tried, d.Kind)
		}
	}
}
