package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

const servedShare, clearance = "served_share", "clearance_m"

// printCenters prints each region's best center, or all the new facilities of its plan and then the plan's answer.
// One table has the figures, and another says where each place lies.
func printCenters(w io.Writer, regions []pipeline.Region) {
	var labels []string
	count, score := "CENTERS", "BEST SCORE"
	for _, r := range regions {
		if len(r.Centers) > 0 {
			labels = addHeadlines(labels, r.Centers[0].Measures)
		}
		if r.RankedBy != "" {
			score = "SCORE" // the center of rank 1 need not have the best score
		}
		if r.Plan != nil {
			count, score = "FACILITY", "SCORE"
		}
	}
	if count == "FACILITY" && slices.ContainsFunc(regions, func(r pipeline.Region) bool { return r.Plan == nil && len(r.Centers) > 0 }) {
		count = "CENTERS OR FACILITY"
	}
	rows := [][]string{slices.Concat([]string{"REGION", "STATUS", count, score}, labels)}
	places := [][]string{{"REGION", "LON", "LAT", "CERTIFICATE", "ROAD", "LIMITED BY"}}
	for _, r := range regions {
		add := func(number int, c pipeline.Center, measures []pipeline.Measure) {
			rows = append(rows, slices.Concat([]string{r.Name, status(r), strconv.Itoa(number), words.PreciseScore(c.Score)}, headlineCells(labels, measures)))
			name := r.Name
			if r.Plan != nil {
				name = fmt.Sprint(name, " #", number)
			}
			places = append(places, []string{name, fmt.Sprintf("%.6f", c.Lon), fmt.Sprintf("%.6f", c.Lat), c.Algorithm + ", verified", c.Road, words.SiteClass(c.Site)})
		}
		switch {
		case len(r.Centers) == 0:
			rows = append(rows, []string{r.Name, status(r)})
		case r.Plan == nil:
			add(len(r.Centers), r.Centers[0], r.Centers[0].Measures)
		default:
			for i, c := range r.Centers { // servedShare is dropped: other facilities serve the remaining demand
				add(i+1, c, slices.DeleteFunc(slices.Clone(c.Measures), func(m pipeline.Measure) bool { return m.Name == servedShare }))
			}
		}
	}
	printTable(w, rows, 2, 3+len(labels))
	if len(places) > 1 {
		fmt.Fprintln(w)
		printTable(w, places, 1, 2)
	}
	gap := "\n"
	for _, r := range regions {
		if r.Plan != nil {
			fmt.Fprint(w, gap)
			printProse(w, r.Name+": "+r.Plan.Summary)
			gap = ""
		}
	}
}

// addHeadlines adds the labels of the headline measures that are new. The clearance comes first, to stand beside the score.
func addHeadlines(labels []string, measures []pipeline.Measure) []string {
	for _, m := range measures {
		switch {
		case !m.Headline || slices.Contains(labels, m.Label):
		case m.Name == clearance:
			labels = slices.Insert(labels, 0, m.Label)
		default:
			labels = append(labels, m.Label)
		}
	}
	return labels
}

// headlineCells returns a cell for each label. Measures that share a label give one figure in several units, so their
// texts are joined. The cell of the mean haul also says what share of the demand it leaves out.
func headlineCells(labels []string, measures []pipeline.Measure) []string {
	cells, haul, leftOut := make([]string, len(labels)), -1, ""
	for _, m := range measures {
		if m.Name == servedShare {
			leftOut = words.LeftOut(m.Value)
		}
		if !m.Headline {
			continue
		}
		i := slices.Index(labels, m.Label)
		if cells[i] != "" {
			cells[i] += ", "
		}
		if cells[i] += m.Text; m.Name == "haul_mean_m" {
			haul = i
		}
	}
	if haul >= 0 && leftOut != "" {
		cells[haul] += " (without " + leftOut + " of demand)"
	}
	return cells
}

// printBoundaries prints a table of boundaries. It has a column for the source only if there are several sources.
func printBoundaries(w io.Writer, boundaries []pipeline.Boundary) {
	several := slices.ContainsFunc(boundaries, func(b pipeline.Boundary) bool { return b.Source != boundaries[0].Source })
	rows := [][]string{{"NAME", "LEVEL", "RELATION", "OUTLINE", "SOURCE"}}
	for _, b := range boundaries {
		row := []string{cmp.Or(b.Name, "-"), "-", strconv.FormatInt(b.Relation, 10), "incomplete"}
		if b.Level != 0 {
			row[1] = strconv.Itoa(b.Level)
		}
		if b.Complete {
			row[3] = "complete"
		}
		if several {
			row = append(row, b.Source)
		}
		rows = append(rows, row)
	}
	printTable(w, rows, 1, 2)
}

// printGraphs prints the size of each region's graph.
func printGraphs(w io.Writer, regions []pipeline.Region) {
	rows := [][]string{{"REGION", "STATUS", "VERTICES", "EDGES", "SITES", "FOLDER"}}
	for _, r := range regions {
		row := []string{r.Name, status(r)}
		if r.Status != pipeline.Failed {
			row = append(row, strconv.Itoa(r.Vertices), strconv.Itoa(r.Edges), strconv.Itoa(r.Sites), r.Folder)
		}
		rows = append(rows, row)
	}
	printTable(w, rows, 2, 4)
}

func status(r pipeline.Region) string {
	if r.Reused {
		return string(r.Status) + " (reused)"
	}
	return string(r.Status)
}
