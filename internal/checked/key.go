package checked

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
)

// This file makes the cache keys that say whether a stored file is up to date.

// Key returns a hash of a value's JSON form. It panics if the value cannot be encoded as JSON.
func Key[T any](value T) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(fmt.Sprint("a key has no JSON form: ", err))
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

// NthKey returns the key of the i-th of several things that are made from the same inputs.
func NthKey(inputs string, i int) string { return fmt.Sprintf("%s-%d", inputs, i) }
