package rule

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/osm"

	"outskirts/osmgraph"
)

var lorry = &osmgraph.Truck{Weight: 26, Height: 4, Width: 2.55}

// asRead takes tags as "key=value & key=value", and keeps those that the reader would for any job.
func asRead(text string) (tags osm.Tags) {
	kept := NeedsOf().keys
	for tag := range strings.SplitSeq(text, " & ") {
		if key, value, _ := strings.Cut(tag, "="); slices.Contains(kept, key) {
			tags = append(tags, osm.Tag{Key: key, Value: value})
		}
	}
	return tags
}

func checkPassages(t *testing.T, judge func(*osmgraph.Truck, osm.Tags) (Passage, []osm.Tag), cases map[Passage][]string) {
	t.Helper()
	for want, list := range cases {
		for _, tags := range list {
			if got, unreadable := judge(lorry, asRead(tags)); got != want || unreadable != nil {
				t.Errorf("%s: got passage %d, want %d; unreadable: %v", tags, got, want, unreadable)
			}
		}
	}
}

func TestTruckOnWay(t *testing.T) {
	inWorseDirection := func(truck *osmgraph.Truck, tags osm.Tags) (Passage, []osm.Tag) {
		p, unreadable := TruckOnWay(truck, tags)
		p = p.WithoutOneway()
		return max(p.Forward, p.Backward), unreadable
	}
	checkPassages(t, inWorseDirection, map[Passage][]string{
		Open: {
			"maxweight=29 tons", "maxweightrating:goods=7.5 & maxweightrating:hgv=40", "maxweight:bus=3",
			"maxheight=below_default & maxheight:physical=4.1", "maxheight:lanes=3.5|4.2", "maxheight:lanes=3.5|",
			"maxweight=7.5 & maxweight:forward=40 & maxweight:backward=none", "smoothness=very_bad",
			"oneway=yes & motor_vehicle:backward=no", "oneway=-1 & maxweight:forward=3", "junction=roundabout & hgv:backward=no",
			"access=no & hgv:forward=yes & hgv:backward=delivery", "access:forward=no & hgv=yes", "hgv:lanes=no|yes",
			"motorcar=no & hgv=designated", "service=emergency_access & access=yes",
			"hgv:conditional=no @ (weight>26)", "hgv:conditional=no @ (22:00-06:00)", "hgv:conditional=no @ (weight>7.5 AND Su)",
			"hgv=no & hgv:conditional=yes @ (weight<=26)", "hgv:conditional=no @ (weight>3.5); delivery @ (weight>7.5)",
		},
		Shut: {
			"hgv:forward=no & hgv:backward=no", "access:backward=private", "oneway=yes & vehicle:forward=no",
			"oneway=yes & oneway:hgv=no & hgv:backward=no", "hgv:lanes=no|no", "oneway=yes & access:lanes:forward=no|no",
			"goods=no", "motorcar=no", "motor_vehicle=no & goods=yes", "access=restricted", "service=emergency_access",
			"hgv:conditional=no @ (weight>7.5)", "motor_vehicle:conditional=no @ weight >= 26 t", "access:conditional=no @ (Su); no @ (height>3 AND width>2)",
		},
		Unfit: {
			"maxweight=18 tons", "maxweight=28 Tons", "maxweightrating:goods=7.5", "maxweight=3.5 & maxweight:goods=40",
			"hgv:maxweight=7.5", "maxgcweightrating:hgv=12", "maxheight=below_default", "maxheight:legal=3.8", "maxheight:lanes=3.5|3.9",
			"maxweight:forward=7.5 & maxweight:backward=12", "maxheight:backward=3", "maxweight=40 & maxweight:hgv:forward=12",
			"smoothness=impassable", "smoothness=horrible & hgv=yes", "impassable=yes", "4wd_only=yes", "access=private & maxwidth=2",
		},
	})
}

func TestTruckAtNode(t *testing.T) {
	cases := map[Passage][]string{
		Open: {
			"barrier=sliding_gate", "barrier=hampshire_gate", "barrier=lift_gate;gate", "barrier=gate;wicket_gate", "barrier=border_control",
			"barrier=kerb", "barrier=kerb & kerb=raised & highway=crossing", "barrier=height_restrictor & maxheight=4.5",
			"barrier=chain & access=yes", "barrier=wicket_gate & hgv=yes", "access=private",
		},
		Shut: {
			"barrier=wicket_gate & access=yes", "barrier=gate;bollard", "barrier=bollard & motorcar=yes", "barrier=kerb & kerb=raised",
			"barrier=gate & access:forward=no",
		},
		Unfit: {"barrier=height_restrictor", "barrier=width_restrictor", "barrier=gate & maxwidth:physical=2", "maxheight:forward=3"},
	}
	for kind := range strings.FieldsSeq(`wicket_gate cable_barrier city_wall handrail rope sump_buster kent_carriage_gap
		bus_trap kissing_gate lych_gate tank_trap delineator_kerb armadillo barrier_board Stones yes`) {
		cases[Shut] = append(cases[Shut], "barrier="+kind)
	}
	checkPassages(t, TruckAtNode, cases)
}

func TestOnlyABanInEveryDirectionRulesOutCandidates(t *testing.T) {
	for tags, want := range map[string]bool{
		"hgv:forward=no": false, "hgv:forward=no & access:backward=private": true, "oneway=yes & hgv:forward=no": true,
	} {
		if got := isClosed(asRead(tags)); got != want {
			t.Errorf("%s: closed is %v", tags, got)
		}
	}
}

func TestReadLimit(t *testing.T) {
	check := func(units, values map[string]float64) {
		for value, want := range values {
			if got, ok := readLimit(value, units); !ok || math.Abs(got-want) > 1e-4 {
				t.Errorf("%s: got %v, %v; want %v", value, got, ok, want)
			}
		}
	}
	check(tonnes, map[string]float64{
		"10 tons": 9.0718, "10ton": 9.0718, "10 short tons": 9.0718, "10 US tons": 9.0718, "10 long tons": 10.1605, "10 metric tons": 10,
		"10 tonnes": 10, "7,5 t.": 7.5, "7.500 t": 7.5, "40.000 kg": 40, "12 000 kgs": 12, "10,000 pounds": 4.5359, "10000 lbs": 4.5359,
	})
	check(metres, map[string]float64{
		"3,75 m": 3.75, "3.5 meters": 3.5, "3800 mm": 3.8, `12'-6"`: 3.81, "12 feet 6 inches": 3.81, "12 ft. 6 in.": 3.81, "12ft6": 3.81, "12 foot": 3.6576,
	})
	if got, ok := readLimit("7.5;heavy", tonnes); ok || got != 7.5 {
		t.Errorf("a list with one bad value gave %v, %v", got, ok)
	}
}
