package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"outskirts/configs"
	"outskirts/internal/words"
	"outskirts/pipeline"
	"outskirts/solver"
)

// flags holds a command's flags, and after parse their values.
type flags struct {
	*pflag.FlagSet
	// headings holds each heading of the help, by the position of its first flag.
	headings             map[int]string
	options              pipeline.Options
	help, version, quiet bool
	// These print something in place of a run.
	printJob, listBoundaries bool
	// check looks at what is left after parsing.
	check func() error
}

func newFlags(name string) *flags {
	f := &flags{FlagSet: pflag.NewFlagSet(name, pflag.ContinueOnError), headings: map[int]string{}}
	f.SortFlags = false
	f.SetOutput(io.Discard)
	return f
}

// addCommon adds the flags that every command ends with.
func (f *flags) addCommon() {
	f.heading("This machine")
	f.IntVar(&f.options.Jobs, "jobs", 0, "work on at most `N` regions at once (default: one for each core)")
	f.Var((*size)(&f.options.Memory), "memory", "start work only while it fits in `SIZE`, such as 8GB (default: 3/4 of the machine's)")
	f.heading("Messages")
	f.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress, and no warnings of reused regions")
	f.BoolVar(&f.version, "version", false, "print the version")
	f.BoolVarP(&f.help, "help", "h", false, "print this help")
}

// queueVariable stands in for --queue, which other users can see in the list of processes.
const queueVariable = "OUTSKIRTS_QUEUE"

func (f *flags) addQueue(verb string) {
	f.StringVar(&f.options.Queue, "queue", "", verb+" the PostgreSQL database at `URL` (default: $"+queueVariable+")")
}

// address matches text that may hold a password, and queueAddress an argument that was meant for --queue.
var (
	address      = regexp.MustCompile(`(?i)://|password\s*=`)
	queueAddress = regexp.MustCompile(`(?i)^postgres(ql)?:|(^|\s)password\s*=`)
)

// A size is a flag's number of bytes.
type size int64

func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }
func (s *size) Type() string   { return "size" }

func (s *size) Set(text string) error {
	const least = 1 << 20 // below this, the unit was left out
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes < least || bytes > math.MaxInt64 {
		return errors.New("not a size")
	}
	*s = size(bytes)
	return nil
}

func batchFlags(name string) *flags {
	f := newFlags(name)
	var algorithms []string
	for _, a := range solver.Algorithms() {
		algorithms = append(algorithms, string(a))
	}
	o := &f.options

	f.heading("Rules")
	f.StringVar(&o.Preset, "preset", "", "start from the rules for one kind of facility; `NAME` is "+strings.Join(configs.Presets(), ", ")+" or none")
	f.StringArrayVar(&o.Set, "set", nil, "change any key of the job (repeatable); an example of `KEY=VALUE` is sites.school.setback=800")
	f.StringVar(&o.Sites, "sites", "", "take the sites from a table or GIS `FILE`, in place of homes, schools and hospitals")
	f.BoolVar(&f.printJob, "print-job", false, "print every rule in effect as a job file, and stop")

	f.heading("Regions")
	f.BoolVar(&f.listBoundaries, "list-boundaries", false, "list the extract's boundaries with their admin levels, and stop")
	f.IntVar(&o.Split, "split", 0, "make a region of each boundary with this admin `LEVEL`")
	f.StringArrayVar(&o.Regions, "region", nil, "work only on the region `NAME`, and keep the others' results (repeatable)")

	f.heading("Results")
	f.StringVarP(&o.Out, "out", "o", "", "write to the folder `DIR` (default out)")
	f.IntVar(&o.Centers, "centers", 0, "rank the `N` best points of each region (default 5; for DIMACS 1)")
	f.StringArrayVar(&o.Assess, "assess", nil, "report how a `PLACE` scores and which rules it fails; give a file of places, or LON,LAT (repeatable)")
	f.BoolVar(&o.GeoPackage, "geopackage", false, "also write every layer to outskirts.gpkg, styled for QGIS")
	f.BoolVar(&o.Force, "force", false, "compute everything again, and accept data that is older or has lost much")

	f.heading("Method")
	f.StringVar(&o.Placement, "placement", "", "`WHERE` a center may lie: anywhere on a road (default), or vertices for only junctions and road ends")
	f.StringVar(&o.Crossings, "crossings", "", "`HOW` to treat roads that cross on a bridge: keep them separate (default), or join them")
	f.StringVar(&o.Algorithm, "algorithm", "", "solve with `NAME`: "+strings.Join(algorithms, ", ")+" (default planar)")
	f.StringVar(&o.Tables, "tables", "", "`HOW` planar builds its distance tables: auto for the fastest way (default), or paper for Lemma 5.3")

	f.heading("Many machines")
	f.addQueue("have workers do the tasks, through")
	f.addCommon()
	f.check = func() error {
		if slices.ContainsFunc(f.Args(), queueAddress.MatchString) {
			return errors.New("a database's address is no INPUT; give it with --queue, in quotes if it has spaces")
		}
		if f.printJob && f.listBoundaries {
			return errors.New("--print-job and --list-boundaries both print and stop; give one of them")
		}
		switch f.NArg() {
		case 0:
			return errors.New("no INPUT; give a job file, an extract or a DIMACS graph")
		case 1:
			o.Input = f.Arg(0)
			return nil
		}
		return fmt.Errorf("%d inputs, but there is room for one; list several sources in a job file", f.NArg())
	}
	return f
}

// parse reads the arguments. If that ends the command, it returns the exit status.
func (f *flags) parse(args []string, stdout, stderr io.Writer) (status int, done bool) {
	err := f.Parse(f.doubled(args))
	switch {
	case err == nil && f.help:
		fmt.Fprint(stdout, f.helpText())
		return statusOK, true
	case err == nil && f.version:
		fmt.Fprintln(stdout, "outskirts", f.Name(), pipeline.Version())
		return statusOK, true
	case err == nil:
		if err = f.checkGiven(); err == nil {
			err = f.check()
		}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		err = fmt.Errorf("--%s cannot be %q", invalid.GetFlag().Name, invalid.GetValue())
	}
	if err != nil && address.MatchString(err.Error()) {
		err = errors.New("an address stands in a flag that is unknown or takes none; write --queue URL")
	}
	if err != nil {
		fmt.Fprintf(stderr, "%s: %s; see %[1]s --help\n", f.Name(), words.Printable(err.Error()))
		return statusUsage, true
	}
	f.options.Queue = cmp.Or(f.options.Queue, os.Getenv(queueVariable))
	return statusOK, false
}

// doubled lets a flag have one hyphen, as Go's own tools do. Without it, -out DIR would be -o ut.
func (f *flags) doubled(args []string) []string {
	all := slices.Clone(args)
	for i, arg := range args {
		if arg == "--" {
			break
		}
		name, _, _ := strings.Cut(arg, "=")
		if name, ok := strings.CutPrefix(name, "-"); ok && f.Lookup(name) != nil {
			all[i] = "-" + arg
		}
	}
	return all
}

// checkGiven refuses the values that would pass for a flag not given.
func (f *flags) checkGiven() (err error) {
	f.Visit(func(flag *pflag.Flag) {
		switch value := flag.Value.String(); {
		case flag.Value.Type() == "int" && (value == "0" || value[0] == '-'):
			err = fmt.Errorf("--%s is %s, but must be 1 or more", flag.Name, value)
		case value == "", flag.Name == "assess" && slices.Contains(f.options.Assess, ""):
			err = fmt.Errorf("--%s is empty", flag.Name)
		}
	})
	return err
}
