package job

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"outskirts/configs"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
)

// ErrUsage marks an error as a wrong call or a wrong job file.
var ErrUsage = errors.New("wrong call")

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// Usagef returns an error that is an ErrUsage.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Flags say what to run, and how. A flag that stands for a key of the job overrides that key, unless the flag is zero.
//
// The tags make each field a flag of solve and ingest, through kong. A list needs sep:"none", or kong splits its values
// at commas. In the flag's row of the manual, the tag `see` adds a link and the tag `more` adds sentences.
type Flags struct {
	// Input is a job file, an extract, its URL, a DIMACS graph, or a folder of stored graphs.
	Input string `arg:"" optional:"" name:"INPUT"`

	Preset string `group:"Rules:" placeholder:"NAME" help:"start from the rules for one kind of facility: ${presets} or none" see:"presets.md" more:"It takes the place of the job's own preset, and the job file's keys still apply"`
	// Set is applied last, and in order.
	Set   []string `group:"Rules:" placeholder:"KEY=VALUE" sep:"none" help:"change any key of the job, as in sites.school.setback=800 (repeatable)" see:"#changing-any-key"`
	Sites string   `group:"Rules:" placeholder:"FILE" help:"take the sites from a table or GIS file, in place of homes, schools and hospitals" more:"They have the class 'site' and no setback, unless the file gives one. The exclusions stay. To add sites instead, use '--set sites.well.file=FILE'"`
	// Terrain is a raster, a tile, a folder of them, or "download".
	Terrain string `group:"Rules:" placeholder:"HEIGHTS" help:"measure slope from a raster, a folder of tiles, or with download from public tiles" see:"model.md#slope" more:"It needs a source, not a folder of graphs"`

	// Facilities is a number or "fewest".
	Facilities string `group:"Plans:" placeholder:"N" help:"choose N new facilities together, or with fewest as few as meet the limit" see:"plans.md" more:"It sets 'facilities.new', so N may be 0. The job needs 'haul', which every preset has"`
	Existing   string `group:"Plans:" placeholder:"FILE" help:"plan beside the facilities in this table or GIS file" more:"It replaces 'facilities.existing', and alone it asks for one new facility. It needs a source, not a folder. '--set facilities.existing.name=COLUMN' names the facilities"`

	// Each of Vary is KEY=A,B,C.
	Vary       []string `group:"Scenarios:" placeholder:"KEY=A,B,C" sep:"none" help:"also solve with each of these values of a key (repeatable)" see:"plans.md#scenarios"`
	Robustness bool     `group:"Scenarios:" help:"also solve with each setback and limit a fifth less and more, and say whether the winners hold" see:"plans.md#whether-the-winner-holds"`

	Split   int      `group:"Regions:" placeholder:"LEVEL" help:"make a region of each boundary with this admin level" more:"Only complete boundaries count, and they replace the job's regions"`
	Regions []string `group:"Regions:" name:"region" placeholder:"NAME" sep:"none" help:"work only on this region, and keep the others' results (repeatable)" see:"operations.md#stale-results" more:"Give its subfolder, or its name in any letter case and with or without accents. To pick a district of an extract, give '--split' too"`

	Out        string   `group:"Results:" short:"o" placeholder:"DIR" help:"write to this folder (default out)"`
	Centers    int      `group:"Results:" placeholder:"N" help:"rank the N best points of each region (default 5; for DIMACS 1)"`
	Assess     []string `group:"Results:" placeholder:"PLACE" sep:"none" help:"report how a place scores and which rules it fails; give a file of places, or LON,LAT (repeatable)" see:"assessing.md" more:"They replace the job's own. It needs an extract, not a folder or a DIMACS graph. '--set assess.name=COLUMN' names a file's features"`
	GeoPackage bool     `group:"Results:" name:"geopackage" help:"also write every layer to outskirts.gpkg, styled for QGIS" more:"It works on a folder too, and solves nothing again"`
	Force      bool     `group:"Results:" help:"compute everything again, and accept data that is older or has lost much" see:"operations.md#data-that-has-lost-much" more:"It also drops [districts that have vanished](operations.md#what-is-deleted)"`

	Placement string `group:"Method:" placeholder:"WHERE" help:"where a center may lie: anywhere on a road (default), or vertices for only junctions and road ends"`
	Crossings string `group:"Method:" placeholder:"HOW" help:"how to treat roads that cross on a bridge: keep them separate (default), or join them" see:"model.md#roads"`
	Algorithm string `group:"Method:" placeholder:"NAME" help:"solve with one of ${algorithms} (default planar)" see:"algorithms.md"`
	Tables    string `group:"Method:" placeholder:"HOW" help:"how planar builds its distance tables: auto for the fastest way (default), or paper for Lemma 5.3" see:"algorithms.md#planar"`

	// Queue is a URL or key=value pairs. It is never shown or stored.
	Queue string `group:"Many machines:" placeholder:"URL" help:"have workers do the tasks, through this PostgreSQL database (default: $OUTSKIRTS_QUEUE)" see:"operations.md#many-machines"`

	Jobs int `group:"This machine:" placeholder:"N" help:"work on at most N regions at once (default: one for each core)" more:"It limits the sources that are read at once too. To use fewer cores, set the environment variable 'GOMAXPROCS'"`
	// Memory is in bytes.
	Memory int64 `group:"This machine:" placeholder:"SIZE" type:"size" help:"start work only while it fits in this much memory, such as 8GB (default: 3/4 of the machine's)" see:"operations.md#memory"`

	// Progress may be nil.
	Progress Progress `kong:"-"`
}

// Progress receives reports on how a run is going. Its methods are called from many goroutines.
//
// It may also have a method Warn(line string). That is then called in place of Note for what the user must
// not miss, such as a queue that is held up or a region whose files were deleted.
//
// A solve into a folder that has been solved before ends with lines that say what has changed, and why. They go to the
// method Changes(lines []string, material bool) if there is one, and otherwise to Note. material says that one of the changes
// is material.
//
// An optional method Gap(region string, gap float64) is given the current gap during a long search for a plan, and 0
// when that search ends.
type Progress interface {
	// Start announces a long step. The step calls the returned function with the fraction that is done,
	// and with 1 when it ends, even if it failed.
	Start(title string) func(fraction float64)
	// Note reports an event, such as the end of a region's work.
	Note(line string)
}

// Job returns the job that the flags describe. For a folder of stored graphs it has no regions.
// Every error is an ErrUsage.
func (f Flags) Job() (*Job, error) {
	j, err := f.build()
	if err != nil {
		return nil, usageError{err}
	}
	return j, nil
}

func (f Flags) build() (*Job, error) {
	kind, err := f.kind()
	if err != nil {
		return nil, err
	}
	if kind == storedGraphs {
		b, err := f.overStored(Default().Settings)
		if err != nil {
			return nil, err
		}
		b.job.needless = b.givenRankingKeys() // only the stored folder can say whether there is a plan
		return b.job, nil
	}
	sets, err := parseSets(f.Set)
	if err != nil {
		return nil, err
	}
	file := document{root: &value{kind: mapping}}
	if kind == jobFile {
		if file, err = readDocument(f.Input); err != nil {
			return nil, err
		}
	}
	return f.buildAll(func(b *builder, over ...document) error {
		return f.overSource(b, kind, file, slices.Concat(sets, over))
	}, file.origin)
}

// overSource drafts a job that reads sources, and not stored graphs. Over the defaults it applies the preset, the job
// file, the flags for single keys and the sets, in that order.
func (f Flags) overSource(b *builder, kind inputKind, file document, sets []document) error {
	if kind != jobFile {
		b.job.Regions = []Region{{Source: Source{f.Input}}}
	}
	if kind == dimacsGraph {
		b.job.Centers = 1
	}
	presetFlag := document{root: &value{kind: mapping}}
	if f.Preset != "" {
		presetFlag = document{origin: "--preset", root: nested([]string{presetKey}, &value{kind: scalar, text: f.Preset})}
	}
	sets = b.withOwnKeys(sets...)
	if err := b.applyPreset(slices.Concat(b.withOwnKeys(file, presetFlag), sets)); err != nil {
		return err
	}
	for _, d := range b.withOwnKeys(file) {
		if err := b.apply(d); err != nil {
			return err
		}
	}
	return f.applyTo(b, sets)
}

// applyTo applies the flags that stand for one key each, and then those of --set.
func (f Flags) applyTo(b *builder, sets []document) error {
	j := b.job
	if f.Sites != "" {
		if _, err := stat(f.Sites); err != nil {
			return err
		}
		j.Sites, j.HomesDropped = []rule.Rule{{Name: "site", UserFile: rule.UserFile{File: f.Sites}, Sensitivity: 1}}, true
	}
	if f.Split != 0 {
		if err := b.splitAll(f.Split); err != nil {
			return err
		}
	}
	if len(f.Assess) > 0 {
		var err error
		if j.Assess, err = placesOfFlags(f.Assess); err != nil {
			return err
		}
	}
	j.GeoPackage, j.Robustness = j.GeoPackage || f.GeoPackage, j.Robustness || f.Robustness
	override := func(key string, target *string, flag string) {
		if flag != "" {
			*target, b.given[key] = flag, place{}
		}
	}
	override("output", &j.Output, f.Out)
	override("algorithm", &j.Algorithm, f.Algorithm)
	override("tables", &j.Tables, f.Tables)
	override("placement", &j.Placement, f.Placement)
	override("roads.crossings", &j.Roads.Crossings, f.Crossings)
	if f.Centers != 0 {
		j.Centers, b.given["centers"] = f.Centers, place{}
	}
	facilities, err := f.facilityFlags()
	if err != nil {
		return err
	}
	terrain, err := f.terrainFlag()
	if err != nil {
		return err
	}
	for _, set := range slices.Concat(facilities, terrain, sets) {
		if err := b.apply(set); err != nil {
			return err
		}
	}
	return nil
}

// overStored builds the job that solves stored graphs. Only its output folder and its settings are used.
func (f Flags) overStored(s Settings, over ...document) (*builder, error) {
	sets, err := parseSets(f.Set)
	if err != nil {
		return nil, err
	}
	b := newBuilder()
	b.stored, b.job.Settings = true, s
	// Only the stored graphs can say whether haul and people are on. Turn both on here, so that their limits can be
	// set.
	b.job.Haul, b.job.People = &rule.Haul{Scope: rule.WholeSource}, new(defaultPeople())
	if err := f.applyTo(b, append(sets, over...)); err != nil {
		return nil, err
	}
	return b, b.locate(b.job.Validate(), "")
}

// An inputKind says what Flags.Input is.
type inputKind int

const (
	extract inputKind = iota
	dimacsGraph
	jobFile
	storedGraphs
)

// kind finds out what the input is, and refuses the flags that do not go with it.
func (f Flags) kind() (inputKind, error) {
	if fetch.IsURL(f.Input) {
		return extract, nil
	}
	info, err := stat(f.Input)
	if err != nil {
		return 0, err
	}
	switch format, extension := fetch.DetectFormat(f.Input), strings.ToLower(filepath.Ext(f.Input)); {
	case info.IsDir() && (f.Sites != "" || f.Split != 0):
		return 0, fmt.Errorf("%s: its graphs have their sites and regions already; give --sites and --split with the source instead", f.Input)
	case info.IsDir() && f.Preset != "":
		return 0, fmt.Errorf("%s: its graphs have their rules already; give --preset with the source instead", f.Input)
	case info.IsDir() && len(f.Assess) > 0:
		return 0, fmt.Errorf("%s: places are assessed on the whole source, which its graphs do not hold; give --assess with the source instead", f.Input)
	case info.IsDir() && f.Existing != "":
		return 0, fmt.Errorf("%s: existing facilities join the roads when the graphs are made; give --existing with the source instead", f.Input)
	case info.IsDir():
		return storedGraphs, nil
	case format == fetch.DIMACS && f.Sites == "":
		return 0, fmt.Errorf("%s: a DIMACS graph has no sites; give --sites a CSV file with the columns node,sensitivity", f.Input)
	case format == fetch.DIMACS && f.Split != 0:
		return 0, fmt.Errorf("%s: a DIMACS graph has no boundaries; leave out --split", f.Input)
	case format == fetch.DIMACS:
		return dimacsGraph, nil
	case format != fetch.Unknown:
		return extract, nil
	case extension == ".yaml" || extension == ".yml":
		return jobFile, nil
	}
	return 0, fmt.Errorf("%s: unknown kind of input; give a job file (.yaml), an extract (.osm.pbf, .osm, .osm.gz, .osm.bz2) or a DIMACS graph (.gr)", f.Input)
}

// Hint returns a line that names the presets, if the flags run an extract with neither a preset nor a
// job file. Otherwise it returns "".
func (f Flags) Hint(j *Job) string {
	if kind, err := f.kind(); err != nil || kind != extract || f.Preset != "" || j.Preset != nil {
		return ""
	}
	return "note: the default rules ignore trucks, haul and free land; to site a facility, add --preset with one of " + strings.Join(configs.Presets(), ", ")
}

// checkDIMACS refuses the keys that need a map, if one of the sources is a DIMACS graph.
func (j *Job) checkDIMACS() error {
	var keys []string
	for key, on := range map[string]bool{"presume_homes": j.PresumeHomes, "haul": j.Haul != nil, "terrain": j.Terrain != nil, "people": j.People != nil, "assess": len(j.Assess) > 0} {
		if on {
			keys = append(keys, key)
		}
	}
	for _, m := range j.members(reflect.ValueOf(j.Limits)) {
		if !m.value.IsZero() {
			keys = append(keys, m.key)
		}
	}
	for _, l := range measure.Limits(j.All, &osmgraph.Info{}) {
		if slices.Contains(j.Measured, l.Field.Name) {
			keys = append(keys, l.Key)
		}
	}
	slices.Sort(keys)
	for _, r := range j.Regions {
		if len(keys) > 0 && r.isDIMACS() {
			return fmt.Errorf("%s: a DIMACS graph has no map, so %s cannot apply to it; run it without a preset, and with those keys off", r.Source, strings.Join(keys, ", "))
		}
	}
	return nil
}

func stat(path string) (fs.FileInfo, error) {
	if strings.Contains(path, "://") {
		return nil, fmt.Errorf("%s: only an extract can be a URL, and only http or https; download the file first", fetch.Shown(path))
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, fetch.Unreadable(path, err)
	}
	return info, nil
}

func (r Region) isDIMACS() bool {
	return r.Source.IsDIMACS()
}
