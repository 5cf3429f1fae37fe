package measure

import "outskirts/osmgraph"

// A Term puts into words what a limit demands.
type Term struct {
	// Sentence says it of a center, as in "A main road is at most 5 km away."
	Sentence string
	// Label and Value say it in a table, as in "Main road" and "5 km". Label is "" for a term
	// that needs no row of its own.
	Label, Value string
	// Field names the measured field that Value limits, if there is one.
	Field string
}

// A termer is a limit that has job keys. It returns no term if they turn it off.
type termer interface {
	Terms(k osmgraph.Keys) []Term
}

// A checker is a limit whose keys have a narrower range than their `job` tags allow. It returns a key that is
// out of range, and the rest of a sentence that begins with the key.
type checker interface {
	Check(k osmgraph.Keys) (key, problem string)
}

// Terms returns the terms of all limits that the keys turn on.
func Terms(k osmgraph.Keys) (terms []Term) {
	for _, l := range all {
		if t, ok := l.(termer); ok {
			terms = append(terms, t.Terms(k)...)
		}
	}
	return terms
}

// Check returns the first objection of any limit to the keys, or two empty strings.
func Check(k osmgraph.Keys) (key, problem string) {
	for _, l := range all {
		if c, ok := l.(checker); ok && key == "" {
			key, problem = c.Check(k)
		}
	}
	return key, problem
}

// termIf returns the term if its limit is on.
func termIf(on bool, t Term) []Term {
	if !on {
		return nil
	}
	return []Term{t}
}
