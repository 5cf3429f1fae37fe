package job

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
)

const (
	maxFileSize = 1 << 20
	maxMarks    = 150_000 // a region takes 3 to 20
	maxDepth    = 32      // a bbox lies five deep
	maxKeys     = 500     // in one mapping
	maxKeySize  = 255     // as in OpenStreetMap
	maxValues   = 500_000 // with every alias written out
)

type kind int

const (
	null kind = iota
	scalar
	list
	mapping
)

// value is a YAML value with aliases and merges resolved. A scalar is its text as written, so that
// the tag values yes, no and 1.10 stay what they are.
type value struct {
	kind    kind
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

// parseYAML returns the one document in the text.
func parseYAML(text string) (root *value, err error) {
	defer func() {
		// The library indexes past its tokens on some malformed texts.
		if recover() != nil {
			root, err = nil, faultAt(0, "not valid YAML; check its indentation, quotes and brackets")
		}
	}()
	if err := checkMarks(text); err != nil {
		return nil, err
	}
	tokens := lexer.Tokenize(pastedSpace.ReplaceAllStringFunc(text, func(s string) string {
		return strings.ReplaceAll(s, "\u00a0", " ")
	}))
	if err := cmp.Or(checkNesting(tokens), checkKeys(tokens), checkBraces(tokens), checkMarkers(tokens), checkStars(tokens)); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, explainSyntax(err)
	}
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root != nil {
			return nil, secondDocument(lineOf(doc.Body))
		}
		if root, err = (anchors{}).convert(doc.Body, 0); err != nil {
			return nil, err
		}
	}
	return cmp.Or(root, &value{kind: mapping}), nil
}

func explainSyntax(err error) error {
	line, message := 0, err.Error()
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		line, message = syntax.GetToken().Position.Line, syntax.GetMessage()
	}
	advice := "check the indentation, quotes and brackets here"
	switch {
	case strings.Contains(message, "escape"):
		advice = "write a path with / or in single quotes"
	case strings.Contains(message, "\t"), strings.Contains(message, "tab "):
		advice = "indent with spaces, not tabs"
	}
	return faultAt(line, "not valid YAML (%.120s); %s", strings.Join(strings.Fields(strings.ReplaceAll(message, "\t", "tab")), " "), advice)
}

func lineOf(node ast.Node) int { return node.GetToken().Position.Line }

// anchors holds the values named so far. An alias shares its anchor's value, so nothing is copied
// and nothing can contain itself.
type anchors map[string]*value

func (a anchors) convert(node ast.Node, depth int) (*value, error) {
	v := &value{kind: scalar, line: lineOf(node), size: 1}
	if depth > maxDepth {
		return nil, tooDeep(v.line)
	}
	switch n := node.(type) {
	case *ast.NullNode:
		v.kind = null
	case *ast.StringNode:
		v.text = n.Value
	case *ast.LiteralNode:
		v.text = n.Value.Value
	case *ast.TagNode:
		if !strings.HasPrefix(n.Start.Value, "!!") {
			return nil, faultAt(v.line, "YAML reads %s as a type, and job files have none; put the text in quotes", quote(n.Start.Value))
		}
		return a.convert(n.Value, depth+1)
	case *ast.MappingKeyNode:
		return a.convert(n.Value, depth+1)
	case *ast.AnchorNode:
		named, err := a.convert(n.Value, depth+1)
		a[n.Name.GetToken().Value] = named
		return named, err
	case *ast.AliasNode:
		if named := a[n.Value.GetToken().Value]; named != nil {
			return named, nil
		}
		return nil, faultAt(v.line, `this alias has no anchor above it; define one, or write "*" in quotes to mean any value`)
	case *ast.SequenceNode:
		return v, a.fillList(v, n.Values, depth)
	case *ast.MappingNode:
		return v, a.fillMapping(v, n.Values, depth)
	case *ast.MappingValueNode:
		return v, a.fillMapping(v, []*ast.MappingValueNode{n}, depth)
	default:
		v.text = node.GetToken().Value
	}
	v.text = strings.TrimSpace(v.text)
	return v, nil
}

func (a anchors) fillList(v *value, nodes []ast.Node, depth int) error {
	v.kind = list
	for _, node := range nodes {
		element, err := a.convert(node, depth+1)
		if err != nil {
			return err
		}
		v.entries = append(v.entries, entry{line: lineOf(node), value: element})
		if err := v.grow(element, lineOf(node)); err != nil {
			return err
		}
	}
	return nil
}

func (a anchors) fillMapping(v *value, pairs []*ast.MappingValueNode, depth int) error {
	v.kind = mapping
	seen := map[string]int{}
	var merged []entry
	for _, pair := range pairs {
		e, err := a.convertPair(pair, depth+1)
		if err != nil {
			return err
		}
		if err := v.grow(e.value, e.line); err != nil {
			return err
		}
		if first := seen[e.key]; first != 0 {
			return faultAt(e.line, "duplicate key %s, first given on line %d; keep one, with a list if it needs several values", quote(e.key), first)
		}
		seen[e.key] = e.line
		if !pair.Key.IsMergeKey() {
			v.entries = append(v.entries, e)
		} else if merged, err = e.merged(); err != nil {
			return err
		}
	}
	for _, e := range merged {
		if seen[e.key] == 0 {
			v.entries, seen[e.key] = append(v.entries, e), e.line
		}
	}
	return nil
}

func (a anchors) convertPair(pair *ast.MappingValueNode, depth int) (entry, error) {
	key, err := a.convert(pair.Key, depth)
	if err != nil {
		return entry{}, err
	}
	if key.text == "" {
		return entry{}, faultAt(key.line, "a key is empty or not text; write key: value")
	}
	v, err := a.convert(pair.Value, depth)
	return entry{key.text, lineOf(pair.Key), v}, err
}

// merged returns the entries that a << key brings in, those that take precedence first.
func (e entry) merged() ([]entry, error) {
	sources := []entry{e}
	if e.value.kind == list {
		sources = e.value.entries
	}
	var entries []entry
	for _, source := range sources {
		if source.value.kind != mapping {
			return nil, faultAt(e.line, "<< merges keys, but this value has none; give it the alias of a mapping")
		}
		entries = append(entries, source.value.entries...)
	}
	return entries, nil
}

// grow counts an entry, given on the line, toward the size of v.
func (v *value) grow(by *value, line int) error {
	if v.size += by.size; v.size > maxValues {
		return faultAt(line, "with its aliases written out the job passes the limit of %d values; use fewer aliases", maxValues)
	}
	return nil
}
