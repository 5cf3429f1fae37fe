package job

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// parseVary makes a change for each value of each KEY=A,B,C.
func parseVary(flags []string) (changes []change, _ error) {
	for _, flag := range flags {
		key, values, found := strings.Cut(flag, "=")
		if !found {
			return nil, fmt.Errorf("--vary %s is not KEY=A,B,C; write it as in --vary sites.home.setback=200,300,500", quote(flag))
		}
		for _, text := range splitValues(values) {
			if text == "" {
				return nil, fmt.Errorf("--vary %s has an empty value; write the values with one comma between them", quote(flag))
			}
			key = strings.TrimSpace(key)
			d, err := parseSet("--vary", key+"="+text)
			if err != nil {
				return nil, err
			}
			changes = append(changes, change{name: key + "=" + text, origin: Varied, documents: []document{d}, key: key, value: text})
		}
	}
	return changes, nil
}

// splitValues cuts a text at the commas that are outside brackets, braces and quotes. As in YAML, a quote
// only opens at the start of a value.
func splitValues(text string) (values []string) {
	var open byte
	depth, from, last := 0, 0, byte(',')
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case open == '"' && c == '\\', open == '\'' && strings.HasPrefix(text[i:], "''"):
			i++
		case open != 0:
			if c == open {
				open = 0
			}
		case (c == '"' || c == '\'') && strings.IndexByte(",[{:", last) >= 0:
			open = c
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == ',' && depth <= 0:
			values, from = append(values, strings.TrimSpace(text[from:i])), i+1
		}
		if i < len(text) && text[i] != ' ' {
			last = text[i]
		}
	}
	return append(values, strings.TrimSpace(text[from:]))
}

// probes returns the changes that robustness tries. It has two, a fifth less and a fifth more, for each setback in
// force, the plot's area, the main-road limit and each limit on haul that applies.
func (j *Job) probes() (changes []change) {
	// add varies the part of a value that lies above a floor.
	add := func(floor, x float64, unit string, steps ...string) {
		for _, factor := range []float64{0.8, 1.2} {
			if x > floor {
				rounded, _ := strconv.ParseFloat(strconv.FormatFloat(floor+factor*(x-floor), 'g', 12, 64), 64)
				text := strconv.FormatFloat(rounded, 'f', -1, 64) + unit
				d := document{origin: robustnessKey, root: nested(steps, &value{kind: scalar, text: text})}
				changes = append(changes, change{name: strings.Join(steps, ".") + "=" + text, origin: Probe, documents: []document{d}})
			}
		}
	}
	addSetbacks := func(list string, rules []rule.Rule) {
		for _, r := range rules {
			if !r.PlotOnly || j.PlotArea > 0 {
				add(0, r.Setback, "", list, r.Name, "setback")
			}
		}
	}
	addSetbacks("sites", j.Sites)
	addSetbacks("exclude", j.Exclude)
	add(0, j.PlotArea, "", "plot", "area")
	add(0, j.MaxMainRoad, "", "max_main_road")
	var aside []string
	if j.Plan != nil {
		aside = j.limitsSetAside()
	}
	addReach := func(key string, r measure.Reach) {
		if !slices.Contains(aside, key) {
			add(0, r.Value, map[bool]string{true: " min"}[r.Minutes], strings.Split(key, ".")...)
		}
	}
	addReach("haul.max_mean", j.MaxMean)
	addReach("haul.max_longest", j.MaxLongest)
	if !slices.Contains(aside, "haul.max_ratio") {
		add(1, j.MaxRatio, "", "haul", "max_ratio")
	}
	if p := j.Plan; p != nil && (j.Objective == decide.MostCovered || p.MinCovered > 0 && !slices.Contains(aside, "facilities.min_covered")) {
		addReach("facilities.within", p.Within)
	}
	return changes
}
