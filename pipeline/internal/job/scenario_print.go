package job

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// changeTo returns the keys that must be applied over the printed form of j to give the other job, apart from its
// regions. The printed form names no preset and leaves nothing to a default.
func (j *Job) changeTo(other *Job, absolute func(string) string) *yaml.Node {
	own := *other
	own.Regions = j.Regions // the caller may have masked the URLs in j, and that is no difference
	return difference("", j.wholeNode(absolute), own.wholeNode(absolute))
}

// addOwnKeys adds to each region of the printed job the keys in which its own job differs.
func (j *Job) addOwnKeys(whole *yaml.Node, absolute func(string) string) {
	const about = "about"
	shared := true
	for _, own := range j.own {
		shared = shared && reflect.DeepEqual(own.Preset, j.Preset)
	}
	// A region's keys cannot remove anything from about. So if the regions differ in it, it is printed for each region
	// and not for the job.
	if k := slices.Index(whole.Content, valueOf(whole, about)); k > 0 && !shared {
		whole.Content = slices.Delete(whole.Content, k-1, k+1)
	}
	for i := range j.Regions {
		region, own := valueOf(whole, regionsKey).Content[i], j.For(i)
		if region.Content = append(region.Content, j.changeTo(own, absolute).Content...); !shared && own.Preset != nil {
			region.Content = append(region.Content, textNode(about), j.node(reflect.ValueOf(own.Preset), ""))
		}
	}
}

// scenarioPairs returns the keys scenarios and robustness, each followed by its value. A scenario is written as
// its changed keys. If those differ between regions, they are written for each region separately.
func (j *Job) scenarioPairs(absolute func(string) string) (pairs []*yaml.Node) {
	all := &yaml.Node{Kind: mapping}
	for k, s := range j.For(0).Scenarios {
		if s.Origin == Probe { // probes come last, and every region has the same scenarios before them
			break
		}
		change, alike, byRegion := j.For(0).changeTo(s.Job, absolute), true, &yaml.Node{Kind: mapping}
		for i := 0; i < len(j.Regions) && j.own != nil; i++ {
			own := j.For(i).changeTo(j.For(i).Scenarios[k].Job, absolute)
			if alike = alike && sameNode(own, change); len(own.Content) > 0 {
				byRegion.Content = append(byRegion.Content, bare(strconv.Itoa(i+1)), own)
			}
		}
		if !alike {
			change = &yaml.Node{Kind: mapping, Content: []*yaml.Node{textNode(regionsKey), byRegion}}
		}
		all.Content = append(all.Content, textNode(s.Name), change)
	}
	if len(all.Content) > 0 {
		pairs = append(pairs, textNode(scenariosKey), all)
	}
	if j.Robustness {
		pairs = append(pairs, textNode(robustnessKey), bare("true"))
	}
	return pairs
}

// merging lists the mappings that are merged when they are read: a key that is not given keeps its old value. "" is the
// job itself.
var merging = []string{"", "roads", "haul", "people", "facilities", "truck", "plot"}

// difference returns what must be written under a key to change its printed value from one node to the other.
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

// rulesDifference is difference for a list of rules. It returns a mapping that changes rules by name, if the lists
// differ only in rules that are dropped or added at the end, or in setbacks and sensitivities. Otherwise it returns the
// whole new list.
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
