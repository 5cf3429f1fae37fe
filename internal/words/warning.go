// Package words turns numbers, names and warnings into text for people to read.
package words

import (
	"encoding/json"
	"fmt"
	"strings"
)

// A Warning is something that a user should know about a result.
type Warning struct {
	// Code names its kind, for programs. It stays the same from one release to the next, and docs/outputs.md lists it.
	Code string `json:"code"`
	Text string `json:"text"`
	// Remote says that it is about something far from every result. It then appears in run.json alone.
	Remote bool `json:"remote"`
}

// Warnf makes a warning.
func Warnf(code, format string, args ...any) Warning {
	return Warning{Code: code, Text: fmt.Sprintf(format, args...)}
}

const details = ". Details: "

// With adds a detail to a warning. The text so far becomes its brief part. That part is the same in every region that
// has the warning, so a terminal can print it once. The detail holds one region's figures and names.
func (w Warning) With(format string, args ...any) Warning {
	w.Text += details + fmt.Sprintf(format, args...)
	return w
}

// UnmarshalJSON reads a warning as an object, or as the plain string that stored folders of formats 1 and 2 hold.
func (w *Warning) UnmarshalJSON(data []byte) error {
	if *w = (Warning{Code: "earlier_release"}); json.Unmarshal(data, &w.Text) == nil {
		return nil
	}
	type fields Warning
	return json.Unmarshal(data, (*fields)(w))
}

// Texts returns the texts of the warnings that are not remote.
func Texts(warnings []Warning) []string {
	texts := []string{}
	for _, w := range warnings {
		if !w.Remote {
			texts = append(texts, w.Text)
		}
	}
	return texts
}

// Brief returns the brief part of a warning's text, which is all of it if it has no detail.
func Brief(text string) string {
	brief, _, _ := strings.Cut(text, details)
	return brief
}

// Detail returns the detail of a warning's text, or "" if it has none.
func Detail(text string) string {
	_, detail, _ := strings.Cut(text, details)
	return detail
}
