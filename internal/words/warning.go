// Package words turns numbers, names and warnings into text for people to read.
package words

import "strings"

const details = ". Details: "

// Warning joins the two parts of a warning. The brief part is the same in every region that has the
// warning, so that a terminal can say it once. The detail holds one region's figures and names.
func Warning(brief, detail string) string { return brief + details + detail }

// Brief returns the brief part of a warning, which is all of it if it has no detail.
func Brief(warning string) string {
	brief, _, _ := strings.Cut(warning, details)
	return brief
}

// Detail returns the detail of a warning, or "" if it has none.
func Detail(warning string) string {
	_, detail, _ := strings.Cut(warning, details)
	return detail
}

// ThinMap is the brief part of every warning about homes that the map may lack.
const ThinMap = "the map is thin: many residential streets have no home mapped, so a high score may only mean missing homes"
