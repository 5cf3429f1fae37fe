package result

import (
	"fmt"
	"strconv"
)

// Length words a number of metres.
func Length(metres float64) string {
	if metres < 999.5 {
		return fmt.Sprintf("%.0f m", metres)
	}
	return fmt.Sprintf("%.1f km", metres/1000)
}

// Score rounds a score for people to read.
func Score(x float64) string {
	if x >= 100 && x < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}
