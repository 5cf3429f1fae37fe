package input

import (
	"context"
	"slices"
	"strings"

	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
)

// ReadDemand reads each feature with the value of the attribute amount, or with 1 if amount is "". A
// feature whose amount is blank is skipped, with a warning.
func ReadDemand(ctx context.Context, source File, amount string) (demand []rule.Demand, warnings []words.Warning, err error) {
	l, amounts, err := readAmounts(ctx, source, amount, nil)
	if err != nil {
		return nil, nil, err
	}
	demand = make([]rule.Demand, 0, len(l.Records))
	for i, r := range l.Records {
		if amounts[i] != nil {
			demand = append(demand, rule.Demand{Geometry: r.Geometry, Amount: amounts[i][0]})
		}
	}
	return demand, l.warnings, nil
}

// ReadPeople reads points and areas as [ReadDemand] does. groups names further attributes, each of which holds a part
// of the amount. A feature whose amount is blank is kept with the amount 0, since it still shows how far the file
// extends.
func ReadPeople(ctx context.Context, source File, amount string, groups []string) (people []rule.Residents, warnings []words.Warning, err error) {
	l, amounts, err := readAmounts(ctx, source, amount, groups)
	if err != nil {
		return nil, nil, err
	}
	if len(l.Records) == 0 {
		return nil, nil, l.errorf(0, "gives no feature with a position; check that it covers the region, and any where")
	}
	people, nobody := make([]rule.Residents, len(l.Records)), make([]float64, 1+len(groups))
	for i, r := range l.Records {
		people[i] = rule.Residents{Geometry: r.Geometry, Amounts: amounts[i]}
		if amounts[i] == nil {
			people[i].Amounts = nobody
		}
		switch box := geom.Bound(r.Geometry); r.Geometry.Dimensions() {
		case 1:
			return nil, nil, l.errorAt(r.place, "it is a line, and people are counted at points or in areas; make it a point or a polygon, or leave it out")
		case 2:
			if box.Max[1]-box.Min[1] > 90 && people[i].Amounts[0] > 0 {
				return nil, nil, l.errorAt(r.place, "the area spans over 90° of latitude; divide it into smaller ones")
			}
		}
	}
	return people, l.warnings, nil
}

// greatestAmount keeps every sum of amounts finite.
const greatestAmount = 1e100

// readAmounts reads a file, and returns a row of numbers for each record: its amount, and then its value for each
// group. The row is nil if the amount is blank.
func readAmounts(ctx context.Context, source File, amount string, groups []string) (*Layer, [][]float64, error) {
	names := append([]string{amount}, groups...)
	l, err := Read(ctx, source, names...)
	if err != nil {
		return nil, nil, err
	}
	if amount == "" || len(l.Records) == 0 {
		return l, slices.Repeat([][]float64{{1}}, len(l.Records)), nil
	}
	rows, values := make([][]float64, len(l.Records)), make([]float64, len(l.Records)*len(names))
	for i := range rows {
		rows[i] = values[i*len(names) : (i+1)*len(names)]
	}
	for k, name := range names {
		if err := l.fillAmounts(rows, k, name); err != nil {
			return nil, nil, err
		}
	}
	return l, rows, nil
}

// fillAmounts parses attribute k of each record into rows[i][k], skipping the rows that are nil. Attribute 0 is the
// amount, and a blank one sets its row to nil. The other attributes are the groups.
func (l *Layer) fillAmounts(rows [][]float64, k int, name string) error {
	what, set, ifBlank := "amount", "set amount to", "are skipped"
	if k > 0 {
		what, set, ifBlank = "group", "change the group to", "add nobody to it"
	}
	if l.findAttribute(name) == nil {
		return l.noColumn(name, set+" one that holds the amounts")
	}
	other := set + " another " + l.columnWord() + " (" + l.listColumns() + ")"
	marks, read := l.decimalMarks(k), 0
	var blank tally
	for i, r := range l.Records {
		if rows[i] == nil {
			continue
		}
		if isNull(r.Values[k]) || strings.EqualFold(r.Values[k], "NaN") {
			if blank.add(r.place); k == 0 {
				rows[i] = nil
			}
			continue
		}
		x, ok, err := marks.number(name, r.Values[k])
		switch {
		case err != nil:
			return l.errorAt(r.place, "%v", err)
		case !ok || x < 0 || x > greatestAmount:
			return l.errorAt(r.place, "the %s %q must be a number, 0 or more, not %.40q; mend it, or %s", what, name, r.Values[k], other)
		case k > 0 && x > rows[i][0]*(1+1e-6):
			return l.errorAt(r.place, "the group %q is %v, which is larger than the total of %v in %q; mend it, or %s", name, x, rows[i][0], l.attributes[0], other)
		}
		rows[i][k], read = x, read+1
	}
	if read == 0 {
		return l.errorf(0, "the %s %q is blank in every feature; fill it in, or %s", what, name, other)
	}
	if blank.count > 0 {
		l.warnf("blank_amount", "features whose %s %q is blank %s (%d), first at %s; give them one if they should count", what, name, ifBlank, blank.count, l.placeName(blank.first))
	}
	return nil
}
