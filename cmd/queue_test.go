//go:build linux

package cmd_test

import (
	"encoding/base64"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"outskirts/internal/fixture"
)

// A queueJob is a source of four regions, and the results of a local run on it.
type queueJob struct {
	source string
	want   map[string]string
}

func newQueueJob(t *testing.T, seed uint64) queueJob {
	t.Helper()
	j := queueJob{source: fixture.Town{Districts: []string{"Alder", "Birch", "Cedar", "Süd"}, Seed: seed}.Write(t, t.TempDir(), "town.osm")}
	out := t.TempDir()
	run(t, "solve", j.args(out)...)
	j.want = fixture.Results(t, out)
	return j
}

func (j queueJob) args(out string, more ...string) []string {
	return append([]string{j.source, "--split", "8", "--out", out}, more...)
}

func TestQueue(t *testing.T) {
	t.Parallel()
	c, j := newCluster(t), newQueueJob(t, 1)
	for name, test := range map[string]func(*testing.T, database, queueJob){
		"TwoJobsOnThreeWorkers": queueTwoJobs,
		"LaterNights":           queueLaterNights,
		"EveryKindOfInput":      queueEveryKindOfInput,
		"Preset":                queuePreset,
		"Plan":                  queuePlan,
		"Scenarios":             queueScenarios,
		"RulesByRegion":         queueRulesByRegion,
		"BadInput":              queueBadInput,
		"OtherVersion":          queueOtherVersion,
		"BlindWorkers":          queueBlindWorkers,
		"ForgedTasks":           queueForgedTasks,
		"Addresses":             queueAddresses,
		"SecretURL":             queueSecretURL,
		"BadNights":             queueBadNights,
		"FullDisk":              queueFullDisk,
		"KilledWorker":          queueKilledWorker,
		"UnseenRetry":           queueUnseenRetry,
		"EveryWorkerKilled":     queueEveryWorkerKilled,
		"LongTaskAndDrain":      queueLongTaskAndDrain,
		"PassingFault":          queuePassingFault,
		"StandingFault":         queueStandingFault,
		"RestartedSolve":        queueRestartedSolve,
		"CtrlC":                 queueCtrlC,
		"ForcedRestart":         queueForcedRestart,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, c.database(t), j)
		})
	}
}

func queuePreset(t *testing.T, d database, j queueJob) { queueWithHaul(t, d, j) }

func queuePlan(t *testing.T, d database, j queueJob) {
	queueWithHaul(t, d, j, "--facilities", "2", "--existing", fixture.Write(t, t.TempDir(), "depots.csv", "lon,lat\n10.1,45.02\n"), "--set", "objective=least_haul")
}

// The scenarios need a solve task, the base's ingest task, and one of their own.
func queueScenarios(t *testing.T, d database, j queueJob) {
	queueWithHaul(t, d, j, "--vary", "haul.max_ratio=1.5", "--vary", "sites.home.setback=600", "--vary", "roads.crossings=join")
	d.wantJobs("completed/1:6")
}

// Two sets of rules share the one task that reads their source.
func queueRulesByRegion(t *testing.T, d database, j queueJob) {
	queueWithHaul(t, d, j, "--set", fmt.Sprintf("regions=[{source: %q, name: a}, {source: %[1]q, name: b, centers: 1, sites: {home: {setback: 600}}}]", j.source))
	d.wantJobs("completed/1:3")
}

func queueWithHaul(t *testing.T, d database, j queueJob, more ...string) {
	here, queued := t.TempDir(), t.TempDir()
	demand := fixture.Write(t, t.TempDir(), "towns.csv", "lon,lat\n10.01,45.01\n10.2,45.04\n")
	flags := []string{"--preset", "transfer-station", "--set", "haul.from.file=" + demand, "--set", "haul.scope=source", "--set", "min_score=300"}
	flags = append(flags, more...)
	run(t, "solve", j.args(here, flags...)...)
	d.workers(1)
	d.solve(j.args(queued, flags...)...).wantExit(0)
	if !maps.Equal(fixture.Results(t, queued), fixture.Results(t, here)) || !strings.Contains(fixture.Read(t, queued, "centers.geojson"), "haul_mean_m") {
		t.Error("the queue gives other results than a local run, or none with haul")
	}
}

// All five processes meet an empty database.
func queueTwoJobs(t *testing.T, d database, j queueJob) {
	other, a, b := newQueueJob(t, 2), t.TempDir(), t.TempDir()
	pairs := fmt.Sprintf("host=127.0.0.1 port=%s user=tester password=%s dbname=%s", d.cluster.port, queuePassword, d.name)
	workers := d.workers(3)
	first, second := d.solve(j.args(a)...), launch(t, command("solve", other.args(b, "--queue", pairs)...))
	first.wantExit(0).await("(4 of 4)")
	second.wantExit(0)
	fixture.SameResults(t, a, j.want)
	fixture.SameResults(t, b, other.want)
	d.wantJobs("completed/1:10")
	for _, w := range workers {
		w.await("is ready").signal(syscall.SIGTERM).wantExit(0)
	}
	d.await("SELECT count(*) FROM outskirts_worker", "0")
	for _, out := range []string{a, b} {
		mustDo(t, fs.WalkDir(os.DirFS(out), ".", func(path string, e fs.DirEntry, err error) error {
			if err == nil && !e.IsDir() && strings.Contains(fixture.Read(t, out, path), queuePassword) {
				t.Errorf("%s holds the password", path)
			}
			return err
		}))
	}
}

func queueLaterNights(t *testing.T, d database, j queueJob) {
	out, worker := t.TempDir(), d.workers(1)[0]
	launch(t, d.command("ingest", j.args(out)...)).wantExit(0)
	d.wantJobs("completed/1:1")
	d.solve(j.args(out)...).wantExit(0)
	d.wantJobs("completed/1:5")
	d.solve(j.args(out, "--force")...).wantExit(0)
	d.wantJobs("completed/1:10")
	mustDo(t, os.RemoveAll(out))
	d.solve(j.args(out)...).wantExit(0)
	d.wantJobs("completed/1:15")
	worker.signal(syscall.SIGTERM).wantExit(0)
	if p := d.solve(j.args(out)...).wantExit(0); strings.Count(p.output(), "(reused)") != 4 || p.said("waiting") {
		t.Error("a run with nothing to do should reuse all, and need no worker")
	}
	fixture.SameResults(t, out, j.want)
}

// Whatever a job can say must reach the worker unchanged.
func queueEveryKindOfInput(t *testing.T, d database, j queueJob) {
	const west = `{"type":"Polygon","coordinates":[[[9.9,44.9],[10.1,44.9],[10.1,45.1],[9.9,45.1],[9.9,44.9]]]}`
	dir := folderOf(t, map[string]string{
		"town.osm": fixture.Read(t, j.source), "wells.csv": "lon,lat\n10.03,45.03\n", "west.geojson": west,
		"g.gr": "p sp 2 1\na 1 2 5\n", "g.co": "p aux sp co 2\nv 1 0 0\nv 2 10 0\n", "nodes.csv": "node,sensitivity\n1,1\n",
		"job.yaml": `
centers: 2
spacing: 700
roads_layer: true
roads: {crossings: join, except: {name: Avenue 1}}
sites:
- {name: home, tags: {building: "*"}, except: {building: [shed]}, sensitivity: 0.3}
- {name: well, file: wells.csv, sensitivity: 2, setback: 150}
exclude: []
regions:
- {name: West, source: town.osm, boundary: {file: west.geojson}}
- {source: town.osm, boundary: {name: Süd}}
`,
	})
	d.workers(1)
	for _, args := range [][]string{
		{filepath.Join(dir, "job.yaml")},
		{filepath.Join(dir, "g.gr"), "--sites", filepath.Join(dir, "nodes.csv")},
	} {
		local, queued := t.TempDir(), t.TempDir()
		run(t, "solve", append(args, "--out", local)...)
		d.solve(append(args, "--out", queued)...).wantExit(0)
		fixture.SameResults(t, queued, fixture.Results(t, local))
	}
}

func queueBadInput(t *testing.T, d database, _ queueJob) {
	dir := folderOf(t, map[string]string{
		"good.osm": formsTown.XML(), "cut.osm": formsTown.XML()[:900], "junk.osm.pbf": "\x00\x00\x00\x04\xff\x00\xfe\x00",
		"job.yaml": "regions:\n- {source: good.osm}\n- {source: cut.osm}\n- {source: junk.osm.pbf}\n- {source: good.osm, boundary: {name: Nowhere}}\n",
	})
	args := []string{filepath.Join(dir, "job.yaml"), "--quiet", "--out", filepath.Join(dir, "out")}
	local := launch(t, command("solve", args...)).wantExit(1).await("cut short").await("Nowhere")
	want := fixture.Results(t, filepath.Join(dir, "out"))
	mustDo(t, os.RemoveAll(filepath.Join(dir, "out")))
	d.workers(1)[0].await("is ready")
	if got := d.solve(args...).wantExit(1).output(); got != local.output() {
		t.Error("the messages differ from a local run's")
	}
	fixture.SameResults(t, filepath.Join(dir, "out"), want)
	d.wantJobs("cancelled/1:2 completed/1:2")
	// Yesterday's failure is not today's answer.
	d.solve(args...).wantExit(1)
	d.wantJobs("cancelled/1:4 completed/1:3")
}

func queueOtherVersion(t *testing.T, d database, j queueJob) {
	out, other := t.TempDir(), d.command("worker", "--quiet")
	other.Path = filepath.Join(t.TempDir(), "worker")
	mustDo(t, build("-o", other.Path, "-ldflags", "-s -w -X outskirts/pipeline.release=9.9.9", "./worker"))
	solve := d.solve(j.args(out, "--quiet")...)
	launch(t, other).await("refusing the tasks of version 0.")
	solve.await("is version 9.9.9").await("waiting for a worker")
	d.wantJobs("available/0:1")
	d.workers(1)
	solve.wantExit(0)
	fixture.SameResults(t, out, j.want)
	d.wantJobs("completed/1:5")
}

// A path through /proc/self/cwd leads each process to a folder of its own, as one that is not shared does.
func queueBlindWorkers(t *testing.T, d database, j queueJob) {
	in := func(dir, name string, args ...string) *process {
		c := d.command(name, args...)
		c.Dir = dir
		return launch(t, c)
	}
	home := folderOf(t, map[string]string{"town.osm": fixture.Read(t, j.source)})
	bare, twin, half := t.TempDir(), t.TempDir(), t.TempDir()
	mustDo(t, os.MkdirAll(filepath.Join(twin, "out", ".outskirts", "work"), 0o777))
	mustDo(t, os.Symlink(filepath.Join(home, "out"), filepath.Join(half, "out")))
	solve := in(home, "solve", "/proc/self/cwd/town.osm", "--split", "8", "--out", "/proc/self/cwd/out", "--quiet")
	for dir, complaint := range map[string]string{
		bare: "cannot see the output folder /proc/self/cwd/out (no such file",
		twin: "another folder of that name",
		half: "cannot see /proc/self/cwd/town.osm (no such file",
	} {
		worker := in(dir, "worker", "--jobs", "1", "--quiet")
		worker.await(complaint)
		solve.await(complaint)
	}
	in(home, "worker", "--jobs", "1")
	solve.wantExit(0)
	fixture.SameResults(t, filepath.Join(home, "out"), j.want)
	if present(bare, "*") || present(twin, "out", ".outskirts", "work", "*") {
		t.Error("a worker wrote to a folder of its own")
	}
}

func queueForgedTasks(t *testing.T, d database, j queueJob) {
	worker, dir := d.workers(1)[0], t.TempDir()
	d.solve(j.args(t.TempDir())...).wantExit(0)
	work := filepath.Join(dir, ".outskirts", "work")
	mustDo(t, os.MkdirAll(work, 0o777))
	fixture.Write(t, work, "mark", "")
	fixture.Write(t, dir, "mark", "")
	for _, c := range []struct{ work, key, rest, want string }{
		{work, "../../escape", `,"Ingest":{}`, `key "../../escape" is not a plain name`},
		{work, "", `,"Solve":{}`, `key "" is not a plain name`},
		{work, "k", `,"Ingest":{"Entries":[{"Key":"../../../../x"}]}`, `key "../../../../x" is not a plain name`},
		{dir, "k", `,"Ingest":{}`, fmt.Sprintf("folder %q is not the .outskirts/work", dir)},
		{work + "/../..", "k", `,"Ingest":{}`, `/../.." is not the .outskirts/work`},
		{".outskirts/work", "k", `,"Ingest":{}`, `folder ".outskirts/work" is not`},
		{work, "k", "", "neither an ingest nor a solve"},
	} {
		task := base64.StdEncoding.EncodeToString(fmt.Appendf(nil, `{"Work":%q,"Key":%q%s}`, c.work, c.key, c.rest))
		d.sql(fmt.Sprintf(`INSERT INTO river_job (kind, queue, max_attempts, args) SELECT kind, queue, 4, '{"mark":"mark","task":%q}' FROM river_job LIMIT 1`, task))
		defer worker.await(c.want)
	}
	d.wantJobs("cancelled/1:7 completed/1:5")
	if left, _ := filepath.Glob(filepath.Join(dir, "*")); !slices.Equal(left, []string{filepath.Join(dir, ".outskirts"), filepath.Join(dir, "mark")}) {
		t.Errorf("the folder holds %v", left)
	}
}

// Every process is checked for the password as it ends.
func queueAddresses(t *testing.T, d database, j queueJob) {
	at, pairs := "@127.0.0.1:"+d.cluster.port+"/"+d.name, "host=127.0.0.1 port="+d.cluster.port+" dbname="+d.name
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"--queue", "postgres://tester:x" + queuePassword + at}, 1, "refuses the user or the password"},
		{[]string{"--queue", d.url() + "x"}, 1, "does not exist"},
		{[]string{"--queue", pairs + " user=tester password=" + queuePassword + " " + queuePassword + "=x"}, 1, "refuses the connection"},
		{[]string{"--queue", "postgres://tester:%zz" + queuePassword + at}, 2, "address cannot be read"},
		{[]string{"--queue", d.url() + "?sslmode=" + queuePassword}, 2, "address cannot be read"},
		{[]string{"--queue", "postgres://127.0.0.1:" + d.cluster.port + "/" + queuePassword + at}, 2, "address cannot be read"},
		{[]string{"--queue", pairs + " password='" + queuePassword}, 2, "address cannot be read"},
		{[]string{"--queue", pairs + " password=two " + queuePassword}, 2, "address cannot be read"},
		{[]string{"--queue", pairs + " user= password=" + queuePassword}, 2, "address cannot be read"},
		{[]string{"--queue", pairs, "password=" + queuePassword}, 2, "INPUT"},
		{[]string{d.url()}, 2, "INPUT"},
		{[]string{"-queu=" + d.url()}, 2, "write --queue URL"},
		{[]string{"--jobs", d.url()}, 2, "write --queue URL"},
	} {
		for name, args := range map[string][]string{"worker": nil, "solve": j.args(t.TempDir())} {
			p := launch(t, command(name, slices.Concat(args, c.args)...)).wantExit(c.status)
			if !p.said(c.want) || strings.Count(p.output(), "\n") != 1 {
				t.Errorf("%s %q: want one line with %q", name, c.args, c.want)
			}
		}
	}
	launch(t, d.command("worker", "--help")).wantExit(0).await("OUTSKIRTS_QUEUE")
	launch(t, d.command("worker", "--version")).wantExit(0).await("outskirts worker 0.")
	launch(t, d.command("worker", "--lease", "5ms")).wantExit(2).await("must be 1s or more")
	launch(t, command("worker")).wantExit(2).await("no queue")
}

func queueFullDisk(t *testing.T, d database, j queueJob) {
	out := t.TempDir()
	run(t, "solve", j.args(out)...)
	limited := exec.Command("sh", "-c", `ulimit -f 2 && exec "$@"`, "sh", filepath.Join(bin, "worker"), "--queue", d.url())
	launch(t, limited)
	d.solve(j.args(out, "--centers", "2")...).wantExit(1).await("free space")
	fixture.SameResults(t, out, j.want)
	d.await("SELECT count(*) FROM river_job WHERE state = 'discarded' OR finalized_at IS NULL", "0")
}
