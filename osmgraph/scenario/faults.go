package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"outskirts/internal/words"
)

// A fault is an object that a rule takes, and that the extract cuts or that is drawn wrongly.
type fault struct {
	rule, name string
	object     string // such as "relation 62149"
	cause      error
	// size ranks the faults. It is the area of the box around what is there, in square degrees.
	size float64
}

// faultWarning names the faulty objects and their rules, the largest first.
func faultWarning(faults []fault) string {
	const briefLength, mostDetailed = 55, 25
	slices.SortStableFunc(faults, func(a, b fault) int { return cmp.Compare(b.size, a.size) })
	var named, details []string
	for i, f := range faults {
		// The first is always named, and then as many as keep the line short.
		label := fmt.Sprintf("%.40s (%.20s)", cmp.Or(f.name, f.object), f.rule)
		if len(named) == i && (i == 0 || len(strings.Join(named, ", "))+len(label) <= briefLength) {
			named = append(named, label)
		}
		if i < mostDetailed {
			details = append(details, fmt.Sprintf("%s, rule %s: %v", strings.TrimPrefix(f.name+", "+f.object, ", "), f.rule, f.cause))
		}
	}
	brief := "areas that are cut or broken were closed by a guess: " + strings.Join(named, ", ")
	if more := len(faults) - len(named); more > 0 {
		brief += fmt.Sprintf(" and %d more", more)
	}
	if more := len(faults) - len(details); more > 0 {
		details = append(details, fmt.Sprintf("and %d more", more))
	}
	return words.Warning(brief, strings.Join(details, "; ")+". Check any center near them, or take a larger extract")
}
