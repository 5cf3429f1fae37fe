package layer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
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
func (f *Field) ParseJSON(members map[string]json.RawMessage) (v Value, err error) {
	text, found := members[f.Name]
	if !found {
		return Value{State: Absent}, nil
	}
	if err = f.ParseValue(text, &v); err != nil {
		err = fmt.Errorf("%s: %w", f.Name, err)
	}
	return v, err
}

// ParseValue reads what AppendJSON writes into v. If v already holds the same string, it is kept, which
// avoids most allocations.
func (f *Field) ParseValue(text []byte, v *Value) (err error) {
	switch v.State = Set; {
	case string(text) == "null":
		*v = Value{State: Null}
	case f.Type == Boolean:
		err = json.Unmarshal(text, &v.Boolean)
	case f.Type == Integer:
		v.Integer, err = strconv.ParseInt(string(text), 10, 64)
	case f.Type == Real:
		v.Real, err = strconv.ParseFloat(string(text), 64)
	case len(text) < 2 || text[0] != '"' || bytes.IndexByte(text, '\\') >= 0:
		err = json.Unmarshal(text, &v.Text)
	case v.Text != string(text[1:len(text)-1]):
		v.Text = string(text[1 : len(text)-1])
	}
	return err
}

// AppendString appends a string as JSON. Most need no escape, and so no encoder.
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
