package rule

import (
	"math"
	"testing"
)

func TestHeightsAsPeopleTypeThem(t *testing.T) {
	for value, want := range map[string]float64{
		"1913.2": 1913.2, "1913,2": 1913.2, "1,234": 1234, "2 599 m": 2599, "2599m ü. M.": 2599, "ca. 800": 800, "1200;1210": 1200,
		"-50 ft": -15.24, "10,000 feet": 3048, "5000′": 1524, "1374.630": 1374.63, "1.5 km": 1500,
		"2.583": 0, "0": 0, "": 0, "high": 0, "29032": 0, "-9999": 0,
	} {
		if got, ok := Height(value); ok != (want != 0) || ok && math.Abs(got-want) > 1e-9 {
			t.Errorf("%q: got %v, %v, want %v", value, got, ok, want)
		}
	}
}
