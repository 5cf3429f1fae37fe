package job

import (
	"strings"

	"github.com/goccy/go-yaml/token"
)

// checkMarks bounds the number of tokens before the lexer makes them all, at some 400 bytes each. It
// counts punctuation marks, because at least every second token starts with one. A run of dashes or hashes
// counts once.
func checkMarks(text string) error {
	marks, line, previous := 0, 1, rune(0)
	for _, r := range text {
		switch {
		case r == '\n':
			line++
		case r == previous && (r == '-' || r == '#'):
		case strings.ContainsRune(`-?:,[]{}#&*!|>'"%`, r):
			if marks++; marks > maxMarks {
				return faultAt(line, "the job passes the limit of %d YAML marks, such as commas, colons and dashes; split it into several jobs", maxMarks)
			}
		}
		previous = r
	}
	return nil
}

// checkNesting bounds the parser's recursion through brackets and prefixes before it starts.
func checkNesting(tokens token.Tokens) error {
	brackets, prefixes := 0, 0
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(0, brackets-1)
		case token.SequenceEntryType, token.MappingKeyType, token.TagType, token.AnchorType:
			prefixes++
		default:
			if t.PreviousType() != token.AnchorType { // else t is the anchor's name
				prefixes = 0
			}
		}
		if brackets+prefixes > maxDepth {
			return tooDeep(t.Position.Line)
		}
	}
	return nil
}

// checkKeys bounds the length of keys, and the size and depth of mappings made by indentation. The
// parser's time grows with the square of a mapping's size, and it copies a key for each value below it.
func checkKeys(tokens token.Tokens) error {
	var open outline
	brackets := 0
	for _, t := range tokens {
		switch at := t.Position; {
		case t.Type == token.SequenceStartType, t.Type == token.MappingStartType:
			brackets++
		case t.Type == token.SequenceEndType, t.Type == token.MappingEndType:
			brackets = max(0, brackets-1)
		case t.Type == token.SequenceEntryType:
			open.closeBeyond(at.Column)
		case t.NextType() != token.MappingValueType:
		case len(t.Value) > maxKeySize:
			return faultAt(at.Line, "a key is longer than the limit of %d bytes; check that this is a job file", maxKeySize)
		case brackets > 0:
		case open.addKey(at.Column) > maxKeys:
			return faultAt(at.Line, "a mapping has more than the limit of %d keys; check the indentation", maxKeys)
		case len(open) > maxDepth:
			return tooDeep(at.Line)
		}
	}
	return nil
}

// checkBraces bounds the size of mappings made by braces, whose keys need no colon.
func checkBraces(tokens token.Tokens) error {
	var open []*token.Token
	commas := map[*token.Token]int{}
	for _, t := range tokens {
		switch last := len(open) - 1; {
		case t.Type == token.SequenceStartType, t.Type == token.MappingStartType:
			open = append(open, t)
		case last < 0:
		case t.Type == token.SequenceEndType, t.Type == token.MappingEndType:
			open = open[:last]
		case t.Type == token.CollectEntryType && open[last].Type == token.MappingStartType && t.NextType() != token.MappingEndType:
			if commas[open[last]]++; commas[open[last]] == maxKeys {
				return faultAt(t.Position.Line, "a mapping has more than the limit of %d keys; check the braces", maxKeys)
			}
		}
	}
	return nil
}

// checkMarkers finds text below two --- in a row, all of which the parser would silently drop.
func checkMarkers(tokens token.Tokens) error {
	markers := 0
	for _, t := range tokens {
		switch {
		case t.Type == token.DocumentHeaderType:
			markers++
		case t.Type == token.CommentType:
		case markers > 1:
			return secondDocument(t.Position.Line)
		default:
			markers = 0
		}
	}
	return nil
}

func secondDocument(line int) error {
	return faultAt(line, "a second YAML document starts here; remove the --- above it, or keep one job in each file")
}

// outline lists the mappings around a token, the outermost first.
type outline []level

type level struct{ column, keys int }

func (o *outline) closeBeyond(column int) {
	for len(*o) > 0 && (*o)[len(*o)-1].column > column {
		*o = (*o)[:len(*o)-1]
	}
}

// addKey returns how many keys the mapping at a column has with this one.
func (o *outline) addKey(column int) int {
	if o.closeBeyond(column); len(*o) == 0 || (*o)[len(*o)-1].column < column {
		*o = append(*o, level{column: column})
	}
	innermost := &(*o)[len(*o)-1]
	innermost.keys++
	return innermost.keys
}

// checkStars finds a * that no name follows. The parser would take whatever comes next for the name
// of an alias, and blame that.
func checkStars(tokens token.Tokens) error {
	for _, t := range tokens {
		if t.Type != token.AliasType {
			continue
		}
		if next := t.Next; next == nil || next.Position.Line != t.Position.Line || next.Indicator != token.NotIndicator {
			return faultAt(t.Position.Line, `YAML reads a bare * as an alias; write "*" in quotes to mean any value`)
		}
	}
	return nil
}

func tooDeep(line int) error {
	return faultAt(line, "nested deeper than the limit of %d levels; check the brackets and indentation", maxDepth)
}
