package words

import "testing"

func TestMinutes(t *testing.T) {
	for minutes, want := range map[float64]string{0: "0 min", 0.01: "under 0.1 min", 9.24: "9.2 min", 12.5: "12.5 min", 25: "25 min", 59.97: "60 min", 65.4: "65 min"} {
		if got := Minutes(minutes); got != want {
			t.Errorf("%v: got %q, want %q", minutes, got, want)
		}
	}
}
