package measure

import (
	"encoding/json"
	"testing"
)

func TestReachInJSON(t *testing.T) {
	for text, want := range map[string]Reach{`9000.5`: {Value: 9000.5}, `"25 min"`: {25, true}, `"0.1 min"`: {0.1, true}} {
		got := Reach{1, true}
		if err := json.Unmarshal([]byte(text), &got); err != nil || got != want {
			t.Errorf("%s: read %v and %v", text, got, err)
		}
		if written, err := json.Marshal(want); err != nil || string(written) != text {
			t.Errorf("%s: wrote %s and %v", text, written, err)
		}
	}
	for _, text := range []string{`"25"`, `"25 m"`, `"NaN min"`, `" min"`, `{}`} {
		if json.Unmarshal([]byte(text), new(Reach)) == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}
