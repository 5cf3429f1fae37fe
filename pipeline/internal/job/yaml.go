package job

import (
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"sort"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	maxFileSize = 1 << 20
	maxKeys     = 500     // in one mapping
	maxValues   = 150_000 // with every alias written out; a region takes 2 to 15
)

const (
	null    yaml.Kind = 0
	scalar            = yaml.ScalarNode
	list              = yaml.SequenceNode
	mapping           = yaml.MappingNode
)

// value is a YAML value with aliases and merges resolved. A scalar is its text as written, so that
// the tag values yes, no and 1.10 stay what they are.
type value struct {
	kind    yaml.Kind
	line    int
	text    string
	entries []entry // of a list or a mapping
	size    int     // the number of values in it, itself included
	// partial marks a mapping that stands for one step in the KEY of --set. It changes only that one key
	// of the existing value, even where a mapping in a file would replace the whole value.
	partial bool
}

type entry struct {
	key   string // "" in a list
	line  int
	value *value
}

// pastedSpace matches the places where YAML needs a plain space. Text that was copied from a web page
// often has no-break spaces there.
var pastedSpace = regexp.MustCompile(`(?m)(^|[:,-])[ \x{a0}]+`)

// version matches the line that names a version of YAML, which parseYAML removes. The library refuses any version but
// 1.1. The version makes no difference here, since all values are read as text.
var version = regexp.MustCompile(`(?m)^%YAML .*`)

// parseYAML returns the one document in the text.
func parseYAML(text string) (*value, error) {
	text = pastedSpace.ReplaceAllStringFunc(text, func(s string) string { return strings.ReplaceAll(s, "\u00a0", " ") })
	text = version.ReplaceAllString(text, "")
	switch roots, err := rootsOf(text); {
	case err != nil:
		return nil, explainSyntax(text, err)
	case len(roots) == 0:
		return &value{kind: mapping}, nil
	case len(roots) > 1:
		return nil, faultAt(roots[1].Line, "a second YAML document starts here; remove the --- above it, or keep one job in each file")
	default:
		nameBlankScenarios(roots[0])
		return anchors{}.convert(roots[0])
	}
}

// rootsOf returns the roots of the first two documents that are not blank.
func rootsOf(text string) (roots []*yaml.Node, err error) {
	for decoder := yaml.NewDecoder(strings.NewReader(text)); len(roots) < 2; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if root := document.Content[0]; root.Tag != "!!null" || root.Value != "" {
			roots = append(roots, root)
		}
	}
	return roots, nil
}

var errorPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)

// explainSyntax adds the line and the next step to an error of the library. The library names no line, or
// the one where the enclosing mapping starts. So this looks for the fewest lines that fail in the same way.
func explainSyntax(text string, err error) error {
	lines := strings.SplitAfter(text, "\n")
	failure := func(n int) string {
		// With a blank line in front, the line that the library names does not depend on where the text ends.
		_, err := rootsOf("\n" + strings.Join(lines[:n], ""))
		return cmp.Or(err, io.EOF).Error()
	}
	whole := failure(len(lines))
	line := sort.Search(len(lines), func(n int) bool { return failure(n) == whole })
	message, advice := errorPrefix.ReplaceAllString(err.Error(), ""), "check the indentation, quotes and brackets here"
	switch here := lines[max(line, 1)-1]; {
	case strings.Contains(message, "unknown anchor"):
		return faultAt(line, noAnchor)
	case strings.Contains(message, "alphabetic") && strings.Contains(here, "*"):
		return faultAt(line, `YAML reads a bare * as an alias; write "*" in quotes to mean any value`)
	case strings.Contains(message, "escape"), strings.Contains(message, "hexdecimal"):
		advice = "write a path with / or in single quotes"
	case strings.HasPrefix(strings.TrimLeft(here, " "), "\t"):
		advice = "indent with spaces, not tabs"
	case strings.Contains(here, "://"):
		advice = "put the URL in quotes, and " + advice
	}
	return faultAt(line, "not valid YAML (%s); %s", message, advice)
}

const noAnchor = `this alias has no anchor above it; define one, or write "*" in quotes to mean any value`

// anchors maps each anchored node to its value, once that has been converted in full. An alias shares its anchor's
// value, so nothing is copied and no value can contain itself. The library is not used for this, because it resolves
// aliases and merges only when it fills a Go map or struct, which loses the order and the lines of the keys.
type anchors map[*yaml.Node]*value

func (a anchors) convert(n *yaml.Node) (*value, error) {
	v := &value{kind: n.Kind, line: n.Line, text: strings.TrimSpace(n.Value), size: 1}
	switch {
	case n.Kind == yaml.AliasNode && a[n.Alias] == nil:
		return nil, faultAt(n.Line, noAnchor)
	case n.Kind == yaml.AliasNode:
		return a[n.Alias], nil
	case !strings.HasPrefix(n.Tag, "!!"):
		return nil, faultAt(n.Line, "YAML reads %s as a type, and job files have none; put the text in quotes", quote(n.Tag))
	case n.Tag == "!!null":
		v.kind, v.text = null, ""
	case n.Kind == mapping && len(n.Content) > 2*maxKeys:
		return nil, faultAt(n.Content[2*maxKeys].Line, "a mapping has more than the limit of %d keys; check the indentation and braces", maxKeys)
	}
	for i, node := range n.Content {
		part, err := a.convert(node)
		if err != nil {
			return nil, err
		}
		switch {
		case n.Kind == list:
			v.entries = append(v.entries, entry{line: node.Line, value: part})
		case i%2 == 0:
			v.entries = append(v.entries, entry{key: part.text, line: node.Line})
			continue
		default:
			v.entries[i/2].value = part
		}
		if v.size += part.size; v.size > maxValues {
			return nil, faultAt(node.Line, "the job passes the limit of %d values, counting each use of an alias; split it into several jobs", maxValues)
		}
	}
	if n.Anchor != "" {
		a[n] = v
	}
	if v.kind == mapping {
		return v, v.merge()
	}
	return v, nil
}

// merge checks the keys of a mapping, and replaces the key << by the entries that it brings in. The mapping's own keys
// take precedence. Among the merged mappings, an earlier one takes precedence over a later one.
func (v *value) merge() error {
	seen := map[string]int{}
	var sources []entry
	for _, e := range v.entries {
		switch first := seen[e.key]; {
		case e.key == "":
			return faultAt(e.line, "a key is empty or not text; write key: value")
		case first != 0:
			return faultAt(e.line, "duplicate key %s, first given on line %d; keep one, with a list if it needs several values", quote(e.key), first)
		case e.key == "<<" && e.value.kind == list:
			sources = e.value.entries
		case e.key == "<<":
			sources = []entry{e}
		}
		seen[e.key] = e.line
	}
	v.entries = slices.DeleteFunc(v.entries, func(e entry) bool { return e.key == "<<" })
	for _, source := range sources {
		if source.value.kind != mapping {
			return faultAt(source.line, "<< merges keys, but this value has none; give it the alias of a mapping")
		}
		for _, e := range source.value.entries {
			if seen[e.key] == 0 {
				v.entries, seen[e.key] = append(v.entries, e), e.line
			}
		}
	}
	return nil
}
