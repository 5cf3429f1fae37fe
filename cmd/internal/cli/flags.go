package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/dustin/go-humanize"

	"outskirts/configs"
	"outskirts/pipeline"
	"outskirts/solver"
)

// flags is a struct whose tagged fields are a command's flags.
type flags interface {
	common() *messages
	// check refuses what is wrong with the flags as a whole. surplus is an argument that no field took, or "".
	check(surplus string) error
}

// messages holds the flags that all commands share. They come last in the help.
type messages struct {
	Quiet           bool   `group:"Messages:" short:"q" help:"show no progress, and no warnings of reused regions" more:"It hides notes too. Other warnings, errors, material changes, and the names of deleted regions and of files moved aside still show"`
	Log             string `group:"Messages:" placeholder:"FORMAT" see:"operations.md#json-logs" help:"write progress, warnings and errors as text (default) or json"`
	PrintCompletion string `group:"Messages:" placeholder:"SHELL" see:"../README.md#installing" help:"print the script that completes this command in bash, zsh or fish"`
	Version         bool   `group:"Messages:" help:"print the version"`
	Help            bool   `group:"Messages:" short:"h" help:"print this help"`
}

func (m *messages) common() *messages { return m }

// batchFlags are the flags of solve and ingest.
type batchFlags struct {
	pipeline.Options
	PrintJob       bool `group:"Rules:" help:"print every rule in effect as a job file, and stop" see:"#checking-a-job"`
	Check          bool `group:"Rules:" see:"#checking-a-job" help:"check the job and open its local files, and stop"`
	PrintSchema    bool `group:"Rules:" see:"#checking-a-job" help:"print a JSON Schema of the job file, for editors, and stop"`
	PrintRunSchema bool `group:"Results:" see:"#checking-a-job" help:"print a JSON Schema of run.json, and stop"`
	ListBoundaries bool `group:"Regions:" help:"list the extract's boundaries with their admin levels, and stop" more:"Each has its name and relation, and says whether its outline is complete. A URL is downloaded into the output folder first"`
	ExitCode       bool `group:"Results:" help:"exit with status 3 if a change since the last run is material" see:"outputs.md#material-changes"`
	messages
}

func (f *batchFlags) check(surplus string) error {
	var stops []string
	for flag, given := range map[string]bool{
		"--check": f.Check, "--list-boundaries": f.ListBoundaries, "--print-job": f.PrintJob, "--print-schema": f.PrintSchema, "--print-run-schema": f.PrintRunSchema,
	} {
		if given {
			stops = append(stops, flag)
		}
	}
	slices.Sort(stops)
	switch {
	case queueAddress.MatchString(f.Input) || queueAddress.MatchString(surplus):
		return errors.New("a database's address is no INPUT; give it with --queue, in quotes if it has spaces")
	case surplus != "":
		return errors.New("more than one INPUT; list several sources in a job file")
	case len(stops) > 1:
		return fmt.Errorf("%s and %s both print and stop; give one of them", stops[1], stops[0])
	case f.Input == "" && !f.PrintSchema && !f.PrintRunSchema:
		return errors.New("no INPUT; give a job file, an extract or a DIMACS graph")
	}
	return nil
}

// queueOr returns the value of --queue, or else that of OUTSKIRTS_QUEUE. The variable keeps a password private, whereas
// other users can see a flag in the list of processes.
func queueOr(flag string) string { return cmp.Or(flag, os.Getenv("OUTSKIRTS_QUEUE")) }

var (
	// address matches text that may hold a password, and queueAddress an argument that was meant for --queue.
	address      = regexp.MustCompile(`(?i)://|password\s*=`)
	queueAddress = regexp.MustCompile(`(?i)^postgres(ql)?:|(^|\s)password\s*=`)
	// oneHyphen matches a long flag that lacks a hyphen, such as -out.
	oneHyphen = regexp.MustCompile(`^-[a-z]{3}`)
	// jsonLogFlag matches --log json among arguments that are joined by NULs.
	jsonLogFlag = regexp.MustCompile(`(^|\x00)--log[=\x00]json($|\x00)`)
)

// parse reads the arguments into f. If that ends the command, it returns the exit status.
func parse(name string, f flags, args []string, stdout, stderr io.Writer) (status int, done bool) {
	parser, m := newParser(f, stdout, stderr), f.common()
	if len(args) == 0 && os.Getenv("COMP_LINE") != "" {
		printCompletions(name, parser, stdout)
		return statusOK, true
	}
	parsed, err := parser.Parse(args)
	switch {
	case err != nil:
		if jsonLogFlag.MatchString(strings.Join(args, "\x00")) { // no flag has been stored
			m.Log = "json"
		}
		if surplus, ok := strings.CutPrefix(err.Error(), "unexpected argument "); ok {
			err = f.check(surplus)
		} else if i := slices.IndexFunc(args, oneHyphen.MatchString); i >= 0 {
			err = fmt.Errorf("%s: a long flag starts with two hyphens", args[i])
		}
	case m.Help:
		fmt.Fprintln(stdout, manuals[name].opening)
		parsed.Model.Positional = nil // the opening says what INPUT may be
		if err := parsed.PrintUsage(false); err != nil {
			return fail(m.reporter(name, stderr), err), true
		}
		fmt.Fprint(stdout, "\n", manuals[name].closing)
		return statusOK, true
	case !slices.Contains([]string{"", "text", "json"}, m.Log):
		err = fmt.Errorf("--log: %.40q is unknown; give text or json", m.Log)
	case scripts[m.PrintCompletion] != "":
		fmt.Fprint(stdout, strings.ReplaceAll(scripts[m.PrintCompletion], "COMMAND", name))
		return statusOK, true
	case m.PrintCompletion != "":
		err = fmt.Errorf("--print-completion: %.40q is unknown; give bash, zsh or fish", m.PrintCompletion)
	case m.Version:
		fmt.Fprintln(stdout, "outskirts", name, pipeline.Version())
		return statusOK, true
	default:
		if err = f.check(""); err == nil {
			return statusOK, false
		}
	}
	message := err.Error()
	if address.MatchString(message) {
		message = "an address stands in a flag that is unknown or takes none; write --queue URL"
	}
	if !strings.HasSuffix(message, "?") { // a suggestion is the next step already
		message += "; see " + name + " --help"
	}
	voice := m.reporter(name, stderr)
	voice.close()
	voice.fatal(message)
	return statusUsage, true
}

func newParser(f flags, stdout, stderr io.Writer) *kong.Kong {
	var algorithms []string
	for _, a := range solver.Algorithms() {
		algorithms = append(algorithms, string(a))
	}
	return kong.Must(f, kong.Writers(stdout, stderr), kong.NoDefaultHelp(),
		kong.HelpOptions{NoAppSummary: true, WrapUpperBound: 80},
		kong.Vars{"presets": strings.Join(configs.Presets(), ", "), "algorithms": strings.Join(algorithms, ", ")},
		kong.KindMapper(reflect.String, mapper(func(text string) (string, error) { return text, nil })),
		kong.KindMapper(reflect.Int, mapper(parseCount)),
		kong.NamedMapper("size", mapper(parseSize)))
}

// mapper reads a flag's value with parse. Unlike kong's own mappers, it takes a value that starts with
// a hyphen, such as a longitude, and it keeps the bytes of a file name that is not UTF-8.
//
// Empty text and the number 0 are refused, since they could not be told from a flag that was not given.
func mapper[T string | int | int64](parse func(string) (T, error)) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		token := ctx.Scan.Pop()
		text, _ := token.Value.(string)
		switch {
		case token.Type == kong.ShortFlagTailToken: // or -out=DIR would write to the folder ut=DIR
			return fmt.Errorf("put a space after -%c", ctx.Value.Flag.Short)
		case text == "":
			return errors.New("the value is missing or empty")
		}
		value, err := parse(text)
		target.Set(reflect.ValueOf(value))
		return err
	}
}

func parseCount(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%q is not a whole number of 1 or more", text)
	}
	return n, nil
}

func parseSize(text string) (int64, error) {
	const least = 1 << 20 // below this, the unit was left out
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes < least || bytes > math.MaxInt64 {
		return 0, fmt.Errorf("%q is not a size such as 8GB", text)
	}
	return int64(bytes), nil
}
