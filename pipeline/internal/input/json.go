package input

import (
	"strings"

	"github.com/tidwall/gjson"

	"outskirts/internal/words"
)

// value is the text of a valid JSON value, or "" for one that is absent. Its items and members are
// substrings of the file's text, so walking through a file needs no more memory. Decoding it with
// encoding/json would take up to fifty times its size.
type value string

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
	if v.isList() {
		gjson.Parse(string(v)).ForEach(func(_, item gjson.Result) bool { return yield(value(item.Raw)) })
	}
}

// members yields the keys and values of an object, and nothing for any other value.
func (v value) members(yield func(string, value) bool) {
	if v.isObject() {
		gjson.Parse(string(v)).ForEach(func(key, member gjson.Result) bool { return yield(key.Str, value(member.Raw)) })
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

// cell returns a property's value as the readers of other formats would: text is on one line, and a number is in its
// shortest form without an exponent, so 12.0 is 12. A whole number keeps every digit, however long.
func (v value) cell() string { return words.OneLine(gjson.Parse(string(v)).String()) }

// text returns a string's content, "" for null, and any other value as it is written.
func (v value) text() string {
	if v.isNull() || v[0] == '"' {
		return gjson.Parse(string(v)).Str
	}
	return string(v)
}
