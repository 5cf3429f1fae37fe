package export

import (
	"bytes"
	"encoding/csv"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"

	"outskirts/pipeline/internal/result"
)

// HistoryFile has a row for each change of a region's result.
const HistoryFile = "history" + csvExtension

// historyHeader never changes, whatever the job. The columns from firstNumber on hold numbers.
const (
	historyHeader = "\uFEFFdate,region,region_id,kind,material,status,description,why,centers,score,clearance_m,haul_mean_m,lon,lat\r\n"
	firstNumber   = 8
)

func cellsOf(e *result.Event) []*string {
	return []*string{
		&e.Date, &e.Region, &e.RegionID, &e.Kind, &e.Material, &e.Status, &e.Description, &e.Why,
		&e.Centers, &e.Score, &e.Clearance, &e.MeanHaul, &e.Lon, &e.Lat,
	}
}

// writeHistory writes the events in the form of the other CSV files.
func writeHistory(w io.Writer, events []result.Event) error {
	text := []byte(historyHeader)
	for i := range events {
		for k, cell := range cellsOf(&events[i]) {
			if k > 0 {
				text = append(text, ',')
			}
			if isPlain(*cell, k) {
				text = append(text, *cell...)
			} else {
				text = appendCell(text, *cell)
			}
		}
		text = append(text, "\r\n"...)
	}
	_, err := w.Write(text)
	return err
}

// isPlain reports whether a cell is a number, true or false. Such a cell is written without quotes.
func isPlain(cell string, column int) bool {
	if column < firstNumber {
		return cell == "true" || cell == "false"
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}

// ReadHistory returns the events of the first of these files that can be read and is in the form that writeHistory
// writes.
func ReadHistory(paths ...string) (events []result.Event) {
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil || !bytes.HasPrefix(content, []byte(historyHeader)) {
			continue
		}
		rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
		if err != nil {
			continue
		}
		for _, row := range rows[1:] {
			var e result.Event
			for k, cell := range cellsOf(&e) {
				*cell = unguarded(row[k])
			}
			events = append(events, e)
		}
		break
	}
	return events
}

// unguarded takes out the apostrophes that appendCell has put before formulas.
func unguarded(cell string) string {
	if !strings.Contains(cell, "'") {
		return cell
	}
	return guardedFormula.ReplaceAllString(cell, "$1$2")
}

var guardedFormula = regexp.MustCompile(strings.Replace(formula.String(), ")(", ")'(", 1))
