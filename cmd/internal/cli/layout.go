package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"outskirts/internal/words"
)

// pageWidth is the number of columns that the results are fitted to. Long names can still make a table wider.
const pageWidth = 100

// printTable prints rows in aligned columns. The first row holds the headings, which it prints in capitals. The columns
// from firstRight to lastRight are aligned to the right. It leaves out the columns at the end that have only a heading.
// In a table that is too wide, long headings and cells take several lines.
func printTable(w io.Writer, rows [][]string, firstRight, lastRight int) {
	used := 0
	for i, row := range rows {
		for k := range row {
			if row[k] = words.Printable(row[k]); i == 0 {
				row[k] = strings.ToUpper(row[k])
			} else if row[k] != "" {
				used = max(used, k+1)
			}
		}
	}
	for i, row := range rows {
		rows[i] = row[:min(used, len(row))]
	}
	widths, total := columnWidths(rows, used)
	if total > pageWidth {
		rows = folded(rows)
		widths, _ = columnWidths(rows, used)
	}
	for _, row := range rows {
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

func columnWidths(rows [][]string, columns int) (widths []int, total int) {
	widths = make([]int, columns)
	for k := range widths {
		for _, row := range rows {
			if k < len(row) {
				widths[k] = max(widths[k], runewidth.StringWidth(row[k]))
			}
		}
		total += widths[k] + 2
	}
	return widths, total - 2
}

// cellBreaks starts a line for each item of a list, and for the note on a mean haul.
var cellBreaks = strings.NewReplacer("; ", ";\n", " (without ", "\n(without ")

// folded returns a narrower table. Each cell is broken as cellBreaks says, and continues in extra rows. A heading that
// is wider than the cells below it is split over two rows.
func folded(rows [][]string) [][]string {
	columns := len(rows[0])
	var body [][]string
	for _, row := range rows[1:] {
		first := len(body)
		for k, cell := range row {
			for i, line := range strings.Split(cellBreaks.Replace(cell), "\n") {
				if first+i == len(body) {
					body = append(body, make([]string, columns))
				}
				body[first+i][k] = line
			}
		}
	}
	widths, _ := columnWidths(body, columns)
	upper, lower := make([]string, columns), slices.Clone(rows[0])
	for k, heading := range rows[0] {
		for i, c := range heading {
			if c == ' ' && len(heading) > widths[k] && max(i, len(heading)-i-1) < max(len(upper[k]), len(lower[k])) {
				upper[k], lower[k] = heading[:i], heading[i+1:]
			}
		}
	}
	if strings.Join(upper, "") == "" {
		return append([][]string{lower}, body...)
	}
	return append([][]string{upper, lower}, body...)
}

// printProse prints a text in lines that fit the page. Those after the first are indented.
func printProse(w io.Writer, text string) {
	line := ""
	for i, word := range strings.Fields(words.Printable(text)) {
		switch {
		case i == 0:
			line = word
		case runewidth.StringWidth(line+" "+word) > pageWidth:
			fmt.Fprintln(w, line)
			line = "  " + word
		default:
			line += " " + word
		}
	}
	fmt.Fprintln(w, line)
}
