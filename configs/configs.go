// Package configs embeds the default job and the presets, so that the binaries need no file beside them.
package configs

import (
	"embed"
	"strings"
)

// Default is the text of default.yaml, the job that every preset and job file is applied over.
//
//go:embed default.yaml
var Default string

//go:embed presets/*.yaml
var presets embed.FS

// Presets returns the names of the presets, in alphabetical order.
func Presets() (names []string) {
	files, _ := presets.ReadDir("presets") // the folder is embedded, so it is there
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), ".yaml"))
	}
	return names
}

// Preset returns the text of a preset, which is a job file that changes the defaults.
func Preset(name string) (text string, found bool) {
	content, err := presets.ReadFile("presets/" + name + ".yaml")
	return string(content), err == nil
}
