package cli

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/posener/complete"

	"outskirts/pipeline"
)

// scripts holds the completion script of each shell. A script runs COMMAND with COMP_LINE set and no arguments, to ask
// for the words that may come next. If there are none, the shell completes file names.
var scripts = map[string]string{
	"bash": `_outskirts() {
  COMPREPLY=($(COMP_LINE="${COMP_LINE:0:COMP_POINT}" "${1/#\~/$HOME}" 2>/dev/null))
  case ${COMPREPLY[0]} in *[=.]) compopt -o nospace 2>/dev/null ;; esac
}
complete -o default -F _outskirts COMMAND
`,
	"zsh": `_outskirts() {
  local -a found=($(COMP_LINE="${words[1,CURRENT-1]} $PREFIX" ${~words[1]} 2>/dev/null))
  compset -P '*='
  (( $#found )) || { _files; return }
  compadd -S '' -- ${(M)found:#*[=.]}
  compadd -- ${found:#*[=.]}
}
compdef _outskirts COMMAND
`,
	"fish": `function _outskirts
  set -l before (string match -r '.*=' -- (commandline -ct))
  for word in (COMP_LINE=(commandline -cp) COMMAND 2>/dev/null)
    echo "$before$word"
  end
end
complete -c COMMAND -a '(_outskirts)'
complete -c COMMAND -n 'count (_outskirts) >/dev/null' -f
`,
}

// printCompletions prints the words that may end the line in COMP_LINE.
func printCompletions(name string, parser *kong.Kong, stdout io.Writer) {
	keys := pipeline.JobKeys()
	keys["crossings"] = keys["roads.crossings"]
	values := map[string][]string{"log": {"text", "json"}, "print-completion": slices.Sorted(maps.Keys(scripts))}
	for _, flag := range []string{"preset", "algorithm", "tables", "placement", "crossings"} {
		values[flag] = keys[flag]
	}
	delete(keys, "crossings")

	// The library splits KEY=VALUE into two words.
	command := complete.Command{Flags: complete.Flags{}, Args: complete.PredictFunc(func(a complete.Args) []string {
		if n := len(a.Completed); n >= 2 && takesKey(a.Completed[n-2]) && !strings.Contains(a.LastCompleted, "=") {
			return keys[a.LastCompleted]
		}
		return nil
	})}
	for _, flag := range parser.Model.Flags {
		var next complete.Predictor
		if takesKey("--" + flag.Name) {
			next = complete.PredictFunc(func(a complete.Args) []string { return nextSteps(keys, a.Last) })
		} else if !flag.IsBool() {
			next = complete.PredictSet(values[flag.Name]...)
		}
		command.Flags["--"+flag.Name] = next
	}
	c := complete.New(name, command)
	c.Out = stdout
	c.Complete()
}

func takesKey(flag string) bool { return flag == "--set" || flag == "--vary" }

// nextSteps completes a dotted key by one part. It returns the keys that start with typed, each cut off after the part
// that is being typed.
func nextSteps(keys map[string][]string, typed string) (steps []string) {
	for key := range keys {
		if rest, found := strings.CutPrefix(key, typed); found {
			if step, _, deeper := strings.Cut(rest, "."); deeper {
				steps = append(steps, typed+step+".")
			} else {
				steps = append(steps, key+"=")
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(steps)))
}
