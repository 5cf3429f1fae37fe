package job

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"
)

// scenarioPairs returns the keys scenarios and robustness, each followed by its value. A scenario is written as
// the keys in which it differs from the printed job, which names no preset and leaves nothing to a default.
func (j *Job) scenarioPairs(base *yaml.Node, absolute func(string) string) (pairs []*yaml.Node) {
	all := &yaml.Node{Kind: mapping}
	for _, s := range j.Scenarios {
		if s.Origin != Probe {
			own := *s.Job
			own.Regions = j.Regions // whose URLs the caller may have masked
			all.Content = append(all.Content, textNode(s.Name), difference("", base, own.wholeNode(absolute)))
		}
	}
	if len(all.Content) > 0 {
		pairs = append(pairs, textNode(scenariosKey), all)
	}
	if j.Robustness {
		pairs = append(pairs, textNode(robustnessKey), bare("true"))
	}
	return pairs
}

// merging lists the mappings whose keys keep their values unless they are given. "" is the job itself.
var merging = []string{"", "roads", "haul", "people", "facilities", "truck", "plot"}

// difference returns the value that turns one printed value of a key into another.
func difference(key string, from, to *yaml.Node) *yaml.Node {
	if key == "sites" || key == "exclude" {
		return rulesDifference(from, to)
	}
	if from == nil || from.Kind != mapping || to.Kind != mapping || !slices.Contains(merging, key) {
		return to
	}
	changed := &yaml.Node{Kind: mapping}
	for _, name := range differingKeys(from, to) {
		full, n := child(key, name), valueOf(to, name)
		switch {
		case full == "about", n == nil && (full == "tradeoff" || slices.Contains(rankingKeys, full)):
			continue // they do not apply
		case n != nil:
			n = difference(full, valueOf(from, name), n)
		case full == "assess":
			n = &yaml.Node{Kind: list}
		default:
			n = bare("off")
		}
		changed.Content = append(changed.Content, textNode(name), n)
	}
	return changed
}

// rulesDifference changes rules by name if some are dropped, added at the end, or differ in their numbers.
// Otherwise it replaces the list.
func rulesDifference(from, to *yaml.Node) *yaml.Node {
	byName, rest := &yaml.Node{Kind: mapping}, to.Content
	for _, old := range from.Content {
		name := valueOf(old, "name")
		switch slices.IndexFunc(rest, func(n *yaml.Node) bool { return sameNode(valueOf(n, "name"), name) }) {
		case -1:
			byName.Content = append(byName.Content, name, bare("off"))
			continue
		case 0:
		default:
			return to
		}
		changed := &yaml.Node{Kind: mapping}
		for _, key := range differingKeys(old, rest[0]) {
			if key != "setback" && key != "sensitivity" {
				return to
			}
			changed.Content = append(changed.Content, textNode(key), cmp.Or(valueOf(rest[0], key), bare("0")))
		}
		if rest = rest[1:]; len(changed.Content) > 0 {
			byName.Content = append(byName.Content, name, changed)
		}
	}
	for _, added := range rest {
		byName.Content = append(byName.Content, valueOf(added, "name"), added)
	}
	return byName
}

// differingKeys returns the keys whose values differ between two mappings, or that only one of them has.
func differingKeys(a, b *yaml.Node) (keys []string) {
	for i, n := range slices.Concat(b.Content, a.Content) {
		if x, y := valueOf(a, n.Value), valueOf(b, n.Value); i%2 == 0 && !slices.Contains(keys, n.Value) && !sameNode(x, y) {
			keys = append(keys, n.Value)
		}
	}
	return keys
}

func sameNode(a, b *yaml.Node) bool {
	return a != nil && b != nil && a.Kind == b.Kind && a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameNode)
}

// valueOf returns the value of a key in a mapping, or nil.
func valueOf(m *yaml.Node, key string) *yaml.Node {
	for i := 0; i < len(m.Content); i += 2 {
		if m.Content[i].Value == key {
			return m.Content[i+1]
		}
	}
	return nil
}
