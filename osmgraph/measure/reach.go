package measure

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"outskirts/internal/words"
)

// A Reach is a limit on haul: a length in metres, or a time in minutes. Its zero value is off.
type Reach struct {
	Value   float64
	Minutes bool
}

const minutesSuffix = " min"

// String returns the reach as a job gives it, such as 9000 or 25 min.
func (r Reach) String() string {
	number := strconv.FormatFloat(r.Value, 'f', -1, 64)
	if r.Minutes {
		return number + minutesSuffix
	}
	return number
}

// Words returns the reach for people to read, such as 9 km or 25 min.
func (r Reach) Words() string {
	if r.Minutes {
		return fmt.Sprint(math.Round(r.Value*100)/100, minutesSuffix)
	}
	return words.GivenLength(r.Value)
}

// MarshalJSON writes a length as a number, and a time as a text such as "25 min".
func (r Reach) MarshalJSON() ([]byte, error) {
	if r.Minutes {
		return json.Marshal(r.String())
	}
	return json.Marshal(r.Value)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Reach) UnmarshalJSON(data []byte) error {
	number, minutes := strings.CutSuffix(string(data), minutesSuffix+`"`)
	if r.Minutes = minutes; minutes {
		number = strings.TrimPrefix(number, `"`)
	}
	if json.Unmarshal([]byte(number), &r.Value) != nil {
		return fmt.Errorf(`the limit on haul %.60s is neither a number of metres nor a time such as "25 min"`, data)
	}
	return nil
}
