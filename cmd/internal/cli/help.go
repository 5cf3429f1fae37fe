package cli

const (
	inputs = `
INPUT is one of:
  an OpenStreetMap extract   .osm.pbf, .osm, .osm.gz or .osm.bz2; a file or URL
  a job file                 .yaml; flags override its keys
  a DIMACS graph             .gr, with its .co file beside it
`
	batchClosing = `Exit status: 0 for success, 1 if anything failed, 2 for a wrong call or job,
3 for a material change with --exit-code, 130 if stopped.
Start with docs/tutorial.md. docs/job-file.md has the details of every flag.
`
)

// manuals holds the text that --help prints before and after each command's flags.
var manuals = map[string]struct{ opening, closing string }{
	"solve": {`Usage: solve [flags] INPUT

Finds the road points that are farthest from homes, schools and other sites, and
writes them to a folder as GIS layers and a report.
` + inputs + `  a folder                   that ingest wrote

Examples:
  # See which districts an extract has
  solve delaware.osm.pbf --list-boundaries
  # Site a transfer station in each county
  solve delaware.osm.pbf --preset transfer-station --split 6
  # Run a job with one rule changed, for QGIS
  solve job.yaml --set sites.school.setback=800 --geopackage
  # Check your own parcels against the job's rules
  solve job.yaml --assess parcels.gpkg`, batchClosing},

	"ingest": {`Usage: ingest [flags] INPUT

Writes each region's road graph as Arrow files, without solving it. You need it
only to do the two steps apart, since solve also reads extracts. Flags that
affect only solving are stored in the folder, as the defaults for solving it.
` + inputs + `
Examples:
  # Store a graph for each county
  ingest delaware.osm.pbf --preset transfer-station --split 6 --out graphs
  # Solve them later, without the extract
  solve graphs --centers 10`, batchClosing},

	"worker": {`Usage: worker [flags]

Does the tasks that solve and ingest put in a queue, until it is stopped. It
must see their sources and output folders under the same paths as they do. At
Ctrl-C or SIGTERM it finishes the tasks in hand; a second signal ends it.

Examples:
  # Start a worker on each machine
  worker --queue postgres://outskirts@db/outskirts --memory 8GB
  # Then give the workers a job
  solve job.yaml --queue postgres://outskirts@db/outskirts`,
		`Exit status: 0 after a signal, 1 if the queue is unusable, 2 for a wrong call.
docs/operations.md says how to set up the database.
`},
}
