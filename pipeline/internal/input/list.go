package input

import (
	"bytes"
	"encoding/json"
)

// objectList is a JSON list that is decoded one object at a time, since a decoded object can take
// fifty times the size of its text. It is nil for an absent or null list.
type objectList []byte

// UnmarshalJSON keeps the text of a list, and treats any other value as a slice would.
func (l *objectList) UnmarshalJSON(data []byte) error {
	if data[0] != '[' {
		return json.Unmarshal(data, new([]struct{}))
	}
	*l = bytes.Clone(data)
	return nil
}

// all yields each object, or nil for a null, and stops after an error.
func (l objectList) all(yield func(*object, error) bool) {
	decoder := json.NewDecoder(bytes.NewReader(l))
	_, _ = decoder.Token() // the opening bracket, unless the list is nil
	for decoder.More() {
		var o *object
		if err := decoder.Decode(&o); !yield(o, err) || err != nil {
			return
		}
	}
}
