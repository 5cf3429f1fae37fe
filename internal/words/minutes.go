package words

import (
	"fmt"
	"math"
)

// Minutes formats a duration: 9.2 min, or 25 min. From an hour on it rounds to whole minutes. It never rounds a short
// time to 0.
func Minutes(minutes float64) string {
	switch {
	case minutes > 0 && minutes < 0.05:
		return "under 0.1 min"
	case minutes < 60:
		return fmt.Sprintf("%g min", math.Round(minutes*10)/10)
	}
	return fmt.Sprintf("%.0f min", minutes)
}
