package job

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
)

// YAML returns the job as a job file that works from any folder. It spells out every key, so it names no
// preset. A URL is written as it is, so the caller must first mask any secret in it.
func (j *Job) YAML(absolute func(path string) string) string {
	n := j.wholeNode(absolute)
	j.addOwnKeys(n, absolute)
	n.Content = append(n.Content, j.scenarioPairs(absolute)...)
	return printed(n) + "\n"
}

// wholeNode returns the job without its scenarios.
func (j *Job) wholeNode(absolute func(path string) string) *yaml.Node {
	whole := *j
	whole.Output, whole.Objective = absolute(j.Output), cmp.Or(j.Objective, Farthest)
	whole.Rules, whole.Regions = WithPaths(j.Rules, absolute), nil
	if j.Haul != nil {
		haul := *whole.Haul
		haul.By, whole.Haul = haul.Unit(), &haul
	}
	for _, r := range j.Regions {
		r = WithPaths(r, absolute)
		r.Source = r.Source.With(func(given string) string {
			if fetch.IsURL(given) {
				return given
			}
			return absolute(given)
		})
		whole.Regions = append(whole.Regions, r)
	}
	return whole.node(reflect.ValueOf(whole), "")
}

// printed returns a node as YAML, without the last line's end.
func printed(n *yaml.Node) string {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := cmp.Or(encoder.Encode(n), encoder.Close()); err != nil {
		panic("a job cannot be printed: " + err.Error()) // the nodes have no tags, and writing to a Builder cannot fail
	}
	// Escape no-break spaces, or parseYAML might take one for a pasted space and replace it. They occur only inside
	// quotes.
	return strings.ReplaceAll(strings.TrimSuffix(text.String(), "\n"), "\u00a0", `\u00a0`)
}

// node returns a part of the job as YAML.
func (j *Job) node(v reflect.Value, form string) *yaml.Node {
	v = reflect.Indirect(v)
	if only := onlyKey(form); only != "" {
		return &yaml.Node{Kind: mapping, Content: []*yaml.Node{textNode(only), inline(v)}}
	}
	n := inline(v)
	switch {
	case n != nil && form == "prose":
		n.Style = 0
	case n != nil:
	case v.Kind() == reflect.Slice:
		n = &yaml.Node{Kind: list}
		for _, element := range v.Seq2() {
			n.Content = append(n.Content, j.node(element, ""))
		}
	case v.Kind() == reflect.Map:
		n = &yaml.Node{Kind: mapping}
		for _, key := range slices.SortedFunc(v.Seq(), func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) }) {
			n.Content = append(n.Content, inline(key), j.node(v.MapIndex(key), ""))
		}
	default:
		n = &yaml.Node{Kind: mapping, Content: j.pairs(v)}
	}
	return n
}

// pairs returns the keys of a struct, each followed by its value.
func (j *Job) pairs(part reflect.Value) (pairs []*yaml.Node) {
	// When a job is read, a rule or a region starts out blank, so its zero values can be left out. The
	// other parts start from the defaults, so their zero values must be written.
	overDefaults := slices.Contains([]reflect.Type{reflect.TypeFor[Job](), reflect.TypeFor[rule.Roads](), reflect.TypeFor[rule.Haul](), reflect.TypeFor[Alerts]()}, part.Type())
	for _, m := range j.members(part) {
		switch isZero := m.value.IsZero(); {
		case m.form == fewest:
			pairs = append(pairs, textNode(m.key), countNode(m.value))
		case j.Plan != nil && slices.Contains(rankingKeys, m.key) && !slices.Contains(j.needless, m.key):
		case isZero && (!overDefaults || m.key == "about" || m.key == "assess" || m.key == "facilities" || m.key == "tradeoff" && j.Haul == nil):
		case isZero && (m.form == "limit" || onlyKey(m.form) != "" || m.value.Kind() == reflect.Pointer):
			pairs = append(pairs, textNode(m.key), bare("off"))
		case onlyKey(m.form) != "":
			n := j.node(m.value, m.form)
			for _, other := range membersOf(part, m.key+".") {
				if !other.value.IsZero() {
					n.Content = append(n.Content, textNode(other.key), inline(other.value))
				}
			}
			pairs = append(pairs, textNode(m.key), n)
		default:
			pairs = append(pairs, textNode(m.key), j.node(m.value, m.form))
		}
	}
	return pairs
}

// inline returns a value that fits on the line of its key, or nil if it is of another kind.
func inline(v reflect.Value) *yaml.Node {
	switch x := v.Interface().(type) {
	case []string, []float64, [4]float64:
		n := &yaml.Node{Kind: list, Style: yaml.FlowStyle}
		for _, element := range v.Seq2() {
			n.Content = append(n.Content, inline(element))
		}
		return n
	case Source:
		if len(x) == 1 {
			return textNode(x[0])
		}
		return inline(reflect.ValueOf([]string(x)))
	case measure.Reach:
		return bare(x.String())
	case rule.Terrain:
		if x.File == "" {
			return bare(download)
		}
	case Area:
		if x.None {
			return bare("none")
		}
	case interface{ Path() string }: // an origin or a census
		if x.Path() == "" {
			return bare(fromHomes)
		}
	}
	switch {
	case v.Kind() == reflect.String:
		return textNode(v.String())
	case v.CanFloat():
		return bare(strconv.FormatFloat(v.Float(), 'f', -1, 64))
	case v.CanInt(), v.Kind() == reflect.Bool:
		return bare(fmt.Sprint(v))
	}
	return nil
}

// countNode returns the value of facilities.new.
func countNode(v reflect.Value) *yaml.Node {
	if v.Int() == decide.Fewest {
		return bare(fewest)
	}
	return inline(v)
}

func bare(text string) *yaml.Node { return &yaml.Node{Kind: scalar, Value: text} }

// A plain word needs no quotes, unless some YAML reader takes it for a keyword. The library would quote fewer texts.
// But output folders store [Keys] in this spelling, and the next run compares them as text, so it must not change.
var (
	plainWord = regexp.MustCompile(`^[A-Za-z][\w-]*(:\w+)*$`)
	keyword   = regexp.MustCompile(`(?i)^(y|n|yes|no|on|off|true|false|null)$`)
)

func textNode(text string) *yaml.Node {
	if plainWord.MatchString(text) && !keyword.MatchString(text) {
		return bare(text)
	}
	return &yaml.Node{Kind: scalar, Value: text, Style: yaml.DoubleQuotedStyle}
}
