package input

import (
	"encoding/json"
	"strconv"
	"strings"

	"outskirts/internal/words"
)

// value is the text of a valid JSON value, or "" for one that is absent. Its items and members are
// substrings of the file's text, so walking through a file needs no more memory. Decoding it with
// encoding/json would take up to fifty times its size.
type value string

// nextValue cuts the value at the start of a text from the rest, after any spaces and separators.
// It does not check the value.
func nextValue(text string) (v value, rest string) {
	start := 0
	for start < len(text) && (text[start] <= ' ' || text[start] == ',' || text[start] == ':') {
		start++
	}
	depth := 0
	for i := start; i < len(text); i++ {
		switch c := text[i]; c {
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			depth++
			continue
		case '}', ']':
			depth--
		default:
			if depth == 0 && (c == ',' || c <= ' ') {
				return value(text[start:i]), text[i:]
			}
			continue
		}
		if depth <= 0 && i < len(text) {
			return value(text[start : i+1]), text[i+1:]
		}
	}
	return value(text[start:]), ""
}

func (v value) isNull() bool   { return v == "" || v == "null" }
func (v value) isList() bool   { return v != "" && v[0] == '[' }
func (v value) isObject() bool { return v != "" && v[0] == '{' }

// isEmptyList reports whether a value is null, or holds nothing but empty lists.
func (v value) isEmptyList() bool { return v.isNull() || strings.Trim(string(v), "[], \t\n") == "" }

// kind names the type of a value that is not null.
func (v value) kind() string {
	switch v[0] {
	case '{':
		return "object"
	case '[':
		return "array"
	case '"':
		return "string"
	case 't', 'f':
		return "bool"
	}
	return "number"
}

// items yields the items of a list, and nothing for any other value.
func (v value) items(yield func(value) bool) {
	if !v.isList() {
		return
	}
	for item, rest := nextValue(string(v[1 : len(v)-1])); item != "" && yield(item); {
		item, rest = nextValue(rest)
	}
}

// members yields the keys and values of an object, and nothing for any other value.
func (v value) members(yield func(string, value) bool) {
	if !v.isObject() {
		return
	}
	for key, rest := nextValue(string(v[1 : len(v)-1])); key != ""; key, rest = nextValue(rest) {
		var member value
		if member, rest = nextValue(rest); !yield(key.text(), member) {
			return
		}
	}
}

// get returns an object's member, whose key may be in any letter case.
func (v value) get(key string) value {
	for k, member := range v.members {
		if strings.EqualFold(k, key) {
			return member
		}
	}
	return ""
}

// cell returns a property as other formats give it: on one line, and a number in its shortest plain form.
// So 12.0 is 12. A whole number keeps every digit, however long.
func (v value) cell() string {
	if x, err := strconv.ParseFloat(string(v), 64); err == nil && strings.ContainsAny(string(v), ".eE") {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return words.OneLine(v.text())
}

// text returns a string's content, "" for null, and any other value as it is written.
func (v value) text() string {
	switch {
	case v.isNull():
		return ""
	case v[0] != '"':
		return string(v)
	case !strings.Contains(string(v), `\`):
		return string(v[1 : len(v)-1])
	}
	var text string
	_ = json.Unmarshal([]byte(v), &text) // It is valid.
	return text
}
