package input

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"outskirts/internal/words"
)

// NodeSite is a site at a vertex of a DIMACS graph.
type NodeSite struct {
	Node        int // as in the file, from 1
	Sensitivity float64
	Line        int
}

var nodeColumn = column{{"node"}, {"vertex", "nodeid"}}

// NodeSites reads the sites of a DIMACS graph from a CSV file with the columns node and sensitivity.
// A sensitivity that is not given is 1.
func NodeSites(source File) ([]NodeSite, []words.Warning, error) {
	f := fileOf(source)
	if err := f.load(maxFileSize); err != nil {
		return nil, nil, err
	}
	sites, err := f.csvNodeSites()
	return sites, f.warnings, err
}

func (f *file) csvNodeSites() ([]NodeSite, error) {
	t := f.findTable(func(t *table) bool { return t.has(nodeColumn) })
	if t == nil {
		return nil, f.noHeader("node", "node,sensitivity")
	}
	l := &Layer{file: f, Columns: t.headings, attributes: []string{"sensitivity"}}
	columns, err := l.selectColumns(t.headerLine)
	if err != nil {
		return nil, err
	}
	node, err := l.singleColumn(t.headerLine, "node", nodeColumn.in(t.header))
	if err != nil {
		return nil, err
	}
	err = t.eachRow(append(columns, node), func(line int, cells []string) error {
		l.Records = append(l.Records, Record{Values: slices.Clone(cells), place: line})
		return nil
	})
	if err != nil {
		return nil, err
	}
	l.warnOfUnread("sensitivity")
	marks := l.decimalMarks(0)
	sites := make([]NodeSite, len(l.Records))
	for i, r := range l.Records {
		// Data frames write a column of whole numbers with gaps as 12.0.
		node, err := strconv.Atoi(strings.TrimSuffix(r.Values[1], ".0"))
		if err != nil || node < 1 {
			return nil, f.errorf(r.place, "node %.40q is not a vertex number; give a whole number from 1, without separators", r.Values[1])
		}
		sensitivity, err := marks.sensitivity(r.Values[0])
		if err != nil {
			return nil, f.errorf(r.place, "%v", err)
		}
		sites[i] = NodeSite{Node: node, Sensitivity: cmp.Or(sensitivity, 1), Line: r.place}
	}
	return sites, nil
}
