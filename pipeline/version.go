package pipeline

import (
	"runtime/debug"
	"sync"
)

// release is part of every cache key. Raise it with any change that alters an output, because a build
// without a Git commit in its version would otherwise reuse the old results.
var release = "0.3.0"

// Version names this build: the release, and the commit where the build knows it.
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	commit, edited := "", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			switch {
			case s.Key == "vcs.revision":
				commit = "+" + s.Value[:min(12, len(s.Value))]
			case s.Key == "vcs.modified" && s.Value == "true":
				edited = ".modified"
			}
		}
	}
	return release + commit + edited
})
