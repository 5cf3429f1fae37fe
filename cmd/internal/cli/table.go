package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

// printCenters prints each region's best center.
func printCenters(w io.Writer, regions []pipeline.Region) {
	var labels []string
	score := "BEST SCORE"
	for _, r := range regions {
		if len(r.Centers) > 0 {
			labels = addHeadlines(labels, r.Centers[0].Measures)
		}
		if r.RankedBy != "" {
			score = "SCORE" // rank 1 need not have the best
		}
	}
	rows := [][]string{slices.Concat([]string{"REGION", "STATUS", "CENTERS", score}, labels, []string{"LON", "LAT", "CERTIFICATE", "ROAD", "LIMITED BY"})}
	for _, r := range regions {
		row := []string{r.Name, status(r)}
		if len(r.Centers) > 0 {
			c := r.Centers[0]
			row = slices.Concat(row, []string{strconv.Itoa(len(r.Centers)), words.PreciseScore(c.Score)}, headlineCells(labels, c.Measures),
				[]string{fmt.Sprintf("%.6f", c.Lon), fmt.Sprintf("%.6f", c.Lat), c.Algorithm + ", verified", c.Road, words.SiteClass(c.Site)})
		}
		rows = append(rows, row)
	}
	printTable(w, rows, 2, 5+len(labels))
}

// addHeadlines adds the labels of the headline measures that are new.
func addHeadlines(labels []string, measures []pipeline.Measure) []string {
	for _, m := range measures {
		if m.Headline && !slices.Contains(labels, m.Label) {
			labels = append(labels, m.Label)
		}
	}
	return labels
}

// headlineCells returns the texts of the measures with each label, which give one figure in several units.
// A mean haul comes with the share of the demand that it leaves out.
func headlineCells(labels []string, measures []pipeline.Measure) []string {
	cells, haul, leftOut := make([]string, len(labels)), -1, ""
	for _, m := range measures {
		if m.Name == "served_share" {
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

// printBoundaries names each boundary's source only if there are several.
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

// printTable aligns rows under the first, which it prints in capitals. The columns from firstRight to lastRight
// are aligned to the right. It leaves out the columns at the end that have only a heading.
func printTable(w io.Writer, rows [][]string, firstRight, lastRight int) {
	for k, heading := range rows[0] {
		rows[0][k] = strings.ToUpper(heading)
	}
	widths, used := make([]int, len(rows[0])), 0
	for i, row := range rows {
		for k := range row {
			row[k] = words.Printable(row[k])
			widths[k] = max(widths[k], runewidth.StringWidth(row[k]))
			if i > 0 && row[k] != "" {
				used = max(used, k+1)
			}
		}
	}
	for _, row := range rows {
		row = row[:min(used, len(row))]
		for k := range row {
			if firstRight <= k && k <= lastRight {
				row[k] = runewidth.FillLeft(row[k], widths[k])
			} else {
				row[k] = runewidth.FillRight(row[k], widths[k])
			}
		}
		fmt.Fprintln(w, strings.TrimRight(strings.Join(row, "  "), " "))
	}
}
