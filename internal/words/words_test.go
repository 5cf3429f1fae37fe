package words

import "testing"

func TestWording(t *testing.T) {
	for _, c := range [][2]string{
		{Score(2427.4), "2427"}, {Score(1.24968), "1.25"}, {GroupedScore(1234567.8), "1,234,568"}, {GroupedScore(0.5), "0.5"},
		{PreciseScore(2427.25), "2427.3"}, {PreciseScore(1.249684), "1.24968"},
		{GivenLength(20000), "20 km"}, {GivenLength(1250), "1.25 km"}, {GivenLength(152.4), "152.4 m"},
		{Count(0), "0"}, {Count(0.3), "under 1"}, {Count(2211.6), "2,212"},
		{Length(999.4), "999 m"}, {Length(999.5), "1.0 km"}, {GroupedLength(1234567), "1,235 km"},
		{Printable("a\x1b[2J\n\u202eő\u2028\uffff"), "a [2J  ő  "},
		{Names([]string{"a", "b", "c"}), "a, b, c"}, {Names([]string{"a", "b", "c", "d"}), "a and 3 more"},
		{FirstFew([]string{"a", "b"}, 2, "%q"), `"a", "b"`}, {FirstFew([]string{"abc", "d", "e"}, 1, "%.2q"), `"ab", and 2 more`},
		{Brief(Warning{Text: "a"}.With("b").Text), "a"}, {Detail(Warning{Text: "a"}.With("b").Text), "b"}, {Detail("a"), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
