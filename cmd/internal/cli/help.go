package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

// A manual is the text that --help prints around a command's flags.
type manual struct {
	usage    string
	examples []example
	closing  string
}

type example struct{ purpose, command string }

const (
	inputs = `INPUT is one of:
  an OpenStreetMap extract   .osm.pbf, .osm, .osm.gz or .osm.bz2, as a file or a URL
  a job file                 .yaml; flags override its keys
  a DIMACS graph             .gr, with its .co file beside it
`
	batchClosing = `Exit status: 0 for success, 1 if anything failed, 2 for a wrong call or job file.
Start with docs/tutorial.md. docs/commands.md has the details of every flag.
`
)

var manuals = map[string]manual{
	"solve": {
		usage: `Usage: solve [flags] INPUT

Finds the road points that are farthest from homes, schools and other sites, and
writes them to a folder as GIS layers and a report.

` + inputs + "  a folder                   that ingest wrote\n",
		examples: []example{
			{"See which districts an extract has", "solve delaware.osm.pbf --list-boundaries"},
			{"Site a transfer station in each county", "solve delaware.osm.pbf --preset transfer-station --split 6"},
			{"Run a job with one rule changed, for QGIS", "solve job.yaml --set sites.school.setback=800 --geopackage"},
			{"Check your own parcels against the job's rules", "solve job.yaml --assess parcels.gpkg"},
		},
		closing: batchClosing,
	},
	"ingest": {
		usage: `Usage: ingest [flags] INPUT

Writes each region's road graph as Arrow files, without solving it. You need it
only to do the two steps apart, since solve also reads extracts. Flags that affect
only solving are stored in the folder, as the defaults for solving it later.

` + inputs,
		examples: []example{
			{"Store a graph for each county", "ingest delaware.osm.pbf --preset transfer-station --split 6 --out graphs"},
			{"Solve them later, without the extract", "solve graphs --centers 10"},
		},
		closing: batchClosing,
	},
	"worker": {
		usage: `Usage: worker [flags]

Does the tasks that solve and ingest put in a queue, until it is stopped. It must
see their sources and output folders under the same paths as they do. At Ctrl-C or
SIGTERM it finishes the tasks in hand; a second signal stops it at once.
`,
		examples: []example{
			{"Start a worker on each machine", "worker --queue postgres://outskirts@db/outskirts --memory 8GB"},
			{"Then give the workers a job", "solve job.yaml --queue postgres://outskirts@db/outskirts"},
		},
		closing: `Exit status: 0 after a signal, 1 if the queue cannot be used, 2 for a wrong call.
docs/queue.md says how to set up the database.
`,
	},
}

// heading starts a group, which holds the flags that are defined until the next one.
func (f *flags) heading(title string) {
	defined := 0
	f.VisitAll(func(*pflag.Flag) { defined++ })
	f.headings[defined] = title
}

// The help is this many columns wide, and a flag's description starts at helpIndent.
const helpWidth, helpIndent = 88, 26

func (f *flags) helpText() string {
	var text strings.Builder
	m := manuals[f.Name()]
	text.WriteString(m.usage + "\nExamples:\n")
	for _, e := range m.examples {
		fmt.Fprintf(&text, "  # %s\n  %s\n", e.purpose, e.command)
	}
	position := 0
	f.VisitAll(func(flag *pflag.Flag) {
		if title, ok := f.headings[position]; ok {
			fmt.Fprintf(&text, "\n%s:\n", title)
		}
		text.WriteString(describe(flag))
		position++
	})
	return text.String() + "\n" + m.closing
}

// describe returns a flag's lines in the help.
func describe(flag *pflag.Flag) string {
	value, meaning := pflag.UnquoteUsage(flag)
	name := "      --" + flag.Name
	if flag.Shorthand != "" {
		name = "  -" + flag.Shorthand + ", --" + flag.Name
	}
	if flag.Value.Type() != "bool" {
		name += " " + value
	}
	var text strings.Builder
	line := fmt.Sprintf("%-*s", helpIndent-1, name)
	for word := range strings.FieldsSeq(meaning) {
		if len(line)+1+len(word) > helpWidth {
			text.WriteString(line + "\n")
			line = strings.Repeat(" ", helpIndent-1)
		}
		line += " " + word
	}
	return text.String() + line + "\n"
}
