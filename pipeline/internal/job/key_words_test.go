package job

import "testing"

func TestKeysAreSaidInPlainWords(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"exclude.protected_area.setback", "", "the protected area setback: 0 m"},
		{"sites.school.sensitivity", "2.5", "the school sensitivity: 2.5"},
		{"sites.home.tags.building", "[house]", "the rule “home” (tags building): [house]"},
		{"haul.speeds.living_street", "20", "the speed (living street): 20 km/h"},
		{"haul.from.where.kind", `"town"`, "the demand (where kind): town"},
		{"haul.from", "", "the demand: the homes"},
		{"assess[2].name", "PIN", "entry 2 of the list of assessed places (name): PIN"},
		{"haul.ferries", "true", "haul by ferry: on"},
		{"plot.max_slope", "15", "the slope limit: 15%"},
		{"truck.weight", "", "the truck's weight: off"},
		{"objective", "least_haul", "the objective: “least haul”"},
	} {
		if got := KeyNoun(c.key) + ": " + ValueWords(c.key, c.value); got != c.want {
			t.Errorf("%s gives %q, want %q", c.key, got, c.want)
		}
	}
}
