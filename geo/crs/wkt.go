package crs

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Limits on WKT, far above what real systems need.
const (
	maxBytes = 64 << 10
	maxDepth = 16
)

const space = " \t\r\n"

var wktStart = regexp.MustCompile(`^\w+\s*[\[(]`)

// node is one KEYWORD[...] of WKT. A nil node has no name, values or children.
type node struct {
	keyword  string   // in capitals
	values   []string // quoted texts, numbers and unquoted words
	children []*node
}

// all returns the children that have one of the keywords.
func (n *node) all(keywords ...string) (found []*node) {
	if n == nil {
		return nil
	}
	for _, c := range n.children {
		if slices.Contains(keywords, c.keyword) {
			found = append(found, c)
		}
	}
	return found
}

// child returns the first child that has one of the keywords, or nil.
func (n *node) child(keywords ...string) *node {
	if found := n.all(keywords...); found != nil {
		return found[0]
	}
	return nil
}

func (n *node) value(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

func (n *node) name() string { return n.value(0) }

// number returns value i, which must be a finite number.
func (n *node) number(i int) (float64, error) {
	v, err := strconv.ParseFloat(n.value(i), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%s %.60q has %.30q where a number belongs", n.keyword, n.name(), n.value(i))
	}
	return v, nil
}

// parseWKT returns the top-level nodes: one, or two where ESRI adds a vertical system.
func parseWKT(text string) ([]*node, error) {
	p := parser{text: text}
	var top node
	if err := p.items(&top, 0); err != nil {
		return nil, err
	}
	if p.peek(); p.pos < len(text) || len(top.values) > 0 || len(top.children) == 0 {
		return nil, p.expected("the end")
	}
	return top.children, nil
}

type parser struct {
	text string
	pos  int
}

// peek skips white space and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	p.pos = len(p.text) - len(strings.TrimLeft(p.text[p.pos:], space))
	if p.pos == len(p.text) {
		return 0
	}
	return p.text[p.pos]
}

func (p *parser) expected(what string) error {
	return fmt.Errorf("the WKT needs %s at byte %d of %d", what, p.pos, len(p.text))
}

// items reads a list of values and nodes into parent.
func (p *parser) items(parent *node, depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("the WKT is nested more than %d deep", maxDepth)
	}
	for {
		if err := p.item(parent, depth); err != nil {
			return err
		}
		if p.peek() != ',' {
			return nil
		}
		p.pos++
	}
}

func (p *parser) item(parent *node, depth int) error {
	if p.peek() == '"' {
		return p.quoted(parent)
	}
	start := p.pos
	for p.pos < len(p.text) && !strings.ContainsRune(space+`,[]()"`, rune(p.text[p.pos])) {
		p.pos++
	}
	word := p.text[start:p.pos]
	if word == "" {
		return p.expected("a value")
	}
	bracket := strings.IndexByte("[(", p.peek())
	if bracket < 0 {
		parent.values = append(parent.values, word)
		return nil
	}
	p.pos++
	n := &node{keyword: strings.ToUpper(word)}
	parent.children = append(parent.children, n)
	if err := p.items(n, depth+1); err != nil {
		return err
	}
	if p.peek() != "])"[bracket] {
		return p.expected("a comma or a closing bracket")
	}
	p.pos++
	return nil
}

// quoted reads a text in quotes, in which two quotes stand for one.
func (p *parser) quoted(parent *node) error {
	start := p.pos + 1
	for strings.HasPrefix(p.text[p.pos:], `"`) {
		length := strings.IndexByte(p.text[p.pos+1:], '"')
		if length < 0 {
			p.pos = len(p.text)
			return p.expected("a closing quote")
		}
		p.pos += length + 2
	}
	parent.values = append(parent.values, strings.ReplaceAll(p.text[start:p.pos-1], `""`, `"`))
	return nil
}

// fold keeps only the letters and digits of a name, in lower case, because the dialects of WKT differ in case, spaces
// and punctuation.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
