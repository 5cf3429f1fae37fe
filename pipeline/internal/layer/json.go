package layer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/tidwall/gjson"
)

// AppendJSON appends a value of the field as JSON. A Real never looks like an integer, so that a GIS
// gives its column the same type whatever the values are. NaN and infinity are refused.
func (f *Field) AppendJSON(to []byte, v *Value) ([]byte, error) {
	switch {
	case v.State != Set:
		return append(to, "null"...), nil
	case f.Type == Text:
		return AppendString(to, v.Text), nil
	case f.Type == Integer:
		return strconv.AppendInt(to, v.Integer, 10), nil
	case f.Type == Boolean:
		return strconv.AppendBool(to, v.Boolean), nil
	case math.IsNaN(v.Real) || math.IsInf(v.Real, 0):
		return to, fmt.Errorf("%s: %g is no finite number; please report this fault in Outskirts", f.Name, v.Real)
	}
	// Every road's length is in whole hundredths, and is written much faster from an integer.
	if n := int64(v.Real*100 + 0.5); n > 0 && n < 1e14 && float64(n)/100 == v.Real {
		to = append(strconv.AppendInt(to, n/100, 10), '.', '0'+byte(n/10%10), '0'+byte(n%10))
		return bytes.TrimSuffix(to, []byte("0")), nil
	}
	format := byte('f')
	if size := math.Abs(v.Real); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	start := len(to)
	to = strconv.AppendFloat(to, v.Real, format, -1, 64)
	if format == 'f' && bytes.IndexByte(to[start:], '.') < 0 {
		to = append(to, ".0"...)
	}
	return to, nil
}

// ParseJSON reads the field's value from the members of a JSON object.
func (f *Field) ParseJSON(members map[string]json.RawMessage) (Value, error) {
	return f.Parse(gjson.ParseBytes(members[f.Name]))
}

// Parse reads what AppendJSON writes. A member that does not exist is Absent.
func (f *Field) Parse(member gjson.Result) (Value, error) {
	switch {
	case !member.Exists():
		return Value{State: Absent}, nil
	case member.Type == gjson.Null:
		return Value{State: Null}, nil
	case f.Type == Text && member.Type == gjson.String:
		return Value{State: Set, Text: member.Str}, nil
	case f.Type == Integer && member.Type == gjson.Number:
		return Value{State: Set, Integer: member.Int()}, nil
	case f.Type == Real && member.Type == gjson.Number:
		return Value{State: Set, Real: member.Num}, nil
	case f.Type == Boolean && member.IsBool():
		return Value{State: Set, Boolean: member.Bool()}, nil
	}
	return Value{}, fmt.Errorf("%s: %.40s is of the wrong type", f.Name, member.Raw)
}

// AppendString appends a string as JSON. It uses the slower encoder only for a string that may need escaping.
func AppendString(to []byte, s string) []byte {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return appendEscaped(to, s)
		}
	}
	return append(append(append(to, '"'), s...), '"')
}

func appendEscaped(to []byte, s string) []byte {
	buffer := bytes.NewBuffer(to)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // every string can be encoded, and a buffer takes every write
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}
