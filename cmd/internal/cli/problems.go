package cli

import (
	"fmt"
	"io"
	"slices"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

// printWarnings prints the brief part of each warning once. If any warning was shortened, the last shortened line says
// where the details are. With quiet, the warnings of a reused region are left out.
func printWarnings(w io.Writer, regions []pipeline.Region, quiet bool, details string) {
	shortened := map[string]bool{}
	briefs, lines := grouped("warning", regions, func(r pipeline.Region) (briefs []string) {
		if quiet && r.Reused {
			return nil
		}
		for _, warning := range r.Warnings {
			brief := words.Brief(warning)
			if shortened[brief] = shortened[brief] || brief != warning; !slices.Contains(briefs, brief) {
				briefs = append(briefs, brief)
			}
		}
		return briefs
	})
	for i, brief := range slices.Backward(briefs) {
		if shortened[brief] {
			lines[i] += " (" + details + ")"
			break
		}
	}
	for _, line := range lines {
		fmt.Fprintln(w, line)
	}
}

// printErrors prints each error once, and reports whether there was one.
func printErrors(w io.Writer, regions []pipeline.Region) (failed bool) {
	_, lines := grouped("error", regions, errorsOf)
	for _, line := range lines {
		fmt.Fprintln(w, line)
	}
	return len(lines) > 0
}

func errorsOf(r pipeline.Region) []string {
	if r.Status != pipeline.Failed {
		return scenarioErrors(r)
	}
	return append([]string{r.Error}, scenarioErrors(r)...)
}

// grouped returns the distinct messages, and for each a line with the regions that have it.
func grouped(kind string, regions []pipeline.Region, messagesOf func(pipeline.Region) []string) (messages, lines []string) {
	names := map[string][]string{}
	for _, r := range regions {
		for _, message := range messagesOf(r) {
			if names[message] == nil {
				messages = append(messages, message)
			}
			names[message] = append(names[message], r.Name)
		}
	}
	for _, message := range messages {
		who := words.Names(names[message])
		if len(regions) > 2 && len(names[message]) == len(regions) {
			who = fmt.Sprintf("all %d regions", len(regions))
		}
		lines = append(lines, words.Printable(kind+": "+who+": "+message))
	}
	return messages, lines
}
