//go:build linux

package cmd_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"outskirts/internal/fixture"
)

type actionStep struct {
	ID, If, Uses, Run string
	With, Env         map[string]string
}

type actionFile struct {
	Inputs  map[string]struct{ Default string }
	Outputs map[string]struct{ Value string }
	Runs    struct{ Steps []actionStep }
}

func readYAML[T actionFile | workflowFile](t *testing.T, path string) (file T) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(fixture.Read(t, fixture.Root(t), path)), &file); err != nil {
		t.Fatal(err)
	}
	return file
}

// A runner stands in for GitHub's. It runs the steps of action.yml, and keeps caches as GitHub documents
// them: a key is written once, and a prefix finds the latest.
type runner struct {
	t         *testing.T
	dir       string
	caches    []savedCache
	runs      int
	builds    int
	variables []string
}

type savedCache struct{ key, path, archive string }

// An actionRun is what a workflow sees of one use of the action.
type actionRun struct {
	status       int
	log, summary string
	outputs      map[string]string
}

// use runs the action in a clean workspace that holds only the files.
func (r *runner) use(files, inputs map[string]string) actionRun {
	t := r.t
	t.Helper()
	workspace, temp := filepath.Join(r.dir, "work space"), filepath.Join(r.dir, "runner temp")
	runIn(t, "", nil, "rm", "-rf", workspace, temp)
	runIn(t, "", nil, "mkdir", workspace, temp)
	for name, content := range files {
		fixture.Write(t, workspace, name, content)
	}
	r.runs++
	action, values := readYAML[actionFile](t, "action.yml"), map[string]string{}
	for name, input := range action.Inputs {
		values["inputs."+name] = input.Default
	}
	for name, value := range inputs {
		values["inputs."+name] = value
	}
	expand := func(text string) string {
		expression := regexp.MustCompile(`\$\{\{ (\S+)(?: \|\| '(\w+)')? }}`)
		return expression.ReplaceAllStringFunc(text, func(match string) string {
			parts := expression.FindStringSubmatch(match)
			if value := values[parts[1]]; value != "" {
				return value
			}
			return parts[2]
		})
	}
	got := actionRun{outputs: map[string]string{}}
	for _, step := range action.Runs.Steps {
		condition := regexp.MustCompile(`^(\$\{\{ !cancelled\(\) && )?(\S+) != '(\w*)'( }})?$`).FindStringSubmatch(step.If)
		if step.If != "" && condition == nil || strings.Contains(step.Run, "${{") {
			t.Fatalf("an unknown condition, or an expression in a script: %+v", step)
		}
		afterFailure := condition != nil && condition[1] != ""
		if got.status != 0 && !afterFailure || condition != nil && values[condition[2]] == condition[3] {
			continue
		}
		key, path, prefix := expand(step.With["key"]), expand(step.With["path"]), expand(step.With["restore-keys"])
		switch name, _, _ := strings.Cut(step.Uses, "@"); name {
		case "actions/setup-go":
			r.builds++
		case "actions/cache/save":
			if !slices.ContainsFunc(r.caches, func(c savedCache) bool { return c.key == key }) {
				r.caches = append(r.caches, savedCache{key, path, filepath.Join(t.TempDir(), "cache.tar")})
				runIn(t, workspace, nil, "tar", "-cPf", r.caches[len(r.caches)-1].archive, path)
			}
		case "actions/cache/restore":
			for _, c := range slices.Backward(r.caches) {
				if c.path == path && (c.key == key || prefix != "" && strings.HasPrefix(c.key, prefix)) {
					runIn(t, workspace, nil, "tar", "-xPf", c.archive)
					values["steps."+step.ID+".outputs.cache-hit"] = fmt.Sprint(c.key == key)
					break
				}
			}
		case "":
			outputs, summary := fixture.Write(t, temp, "outputs", ""), fixture.Write(t, temp, "summary", "")
			c := exec.Command("bash", "-eo", "pipefail", "-c", step.Run)
			c.Dir, c.Env = workspace, slices.Concat(os.Environ(), r.variables, []string{
				"GITHUB_ACTION_PATH=" + fixture.Root(t), "GITHUB_OUTPUT=" + outputs, "GITHUB_STEP_SUMMARY=" + summary,
				"GITHUB_WORKFLOW_REF=OWNER/REPOSITORY/.github/workflows/night.yml@refs/heads/main", "GITHUB_JOB=solve",
				fmt.Sprint("GITHUB_RUN_ID=", r.runs), "GITHUB_RUN_ATTEMPT=1", "RUNNER_TEMP=" + temp, "RUNNER_OS=Linux", "RUNNER_ARCH=X64",
			})
			for name, value := range step.Env {
				c.Env = append(c.Env, name+"="+expand(value))
			}
			log, _ := c.CombinedOutput()
			got.status, got.log, got.summary = c.ProcessState.ExitCode(), got.log+string(log), got.summary+fixture.Read(t, summary)
			for line := range strings.Lines(fixture.Read(t, outputs)) {
				name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "=")
				values["steps."+step.ID+".outputs."+name] = value
			}
		default:
			t.Fatalf("no stand-in for %s", step.Uses)
		}
	}
	for name, output := range action.Outputs {
		got.outputs[name] = expand(output.Value)
	}
	return got
}

// checkPublished fails unless the folder holds the report and the top-level results, and nothing else.
func checkPublished(t *testing.T, dir, secret string) {
	t.Helper()
	names := strings.Fields(runIn(t, dir, []string{"LC_ALL=C"}, "ls", "-A"))
	if want := strings.Fields("centers.csv centers.geojson history.csv index.html report.html run.json summary.md"); !slices.Equal(names, want) {
		t.Errorf("published %q, want %q", names, want)
	}
	for _, name := range names {
		if strings.Contains(fixture.Read(t, dir, name), secret) {
			t.Errorf("%s holds the secret", name)
		}
	}
}

func TestTheActionThroughSeveralNights(t *testing.T) {
	fixture.Tool(t, "jq")
	const secret, job = "s3cr3t", `-my "job" $(exit 9).yaml`
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if req.URL.Path != "/"+secret+"/far.osm" {
			http.NotFound(w, req)
			return
		}
		fmt.Fprint(w, fixture.Town{}.XML())
	}))
	defer server.Close()
	jobText := "regions:\n  - source: near.osm\n  - source: \"" + server.URL + "/${TOKEN}/far.osm\"\n"

	r := runner{t: t, dir: t.TempDir()}
	for _, night := range []struct {
		name, token, job string
		seed             uint64
		inputs           map[string]string
		status           int
		changed, first   bool
		summary          string
	}{
		{name: "first", first: true, summary: "2 solved"},
		{name: "unchanged", summary: "2 solved"},
		{name: "changed", seed: 1, changed: true, summary: "2 solved"},
		{name: "a mistake in the job", seed: 1, job: "centres: 2\n", status: 2, summary: "wrote no results"},
		{name: "a mistake in an input", inputs: map[string]string{"force": "yes"}, status: 2, summary: "true or false"},
		{name: "another name", seed: 3, inputs: map[string]string{"name": "b"}, first: true, summary: "2 solved"},
		{name: "a failure beside a change", seed: 2, token: "-expired", status: 1, changed: true, summary: "1 failed"},
		{name: "recovery, forced", seed: 2, inputs: map[string]string{"force": "true"}, summary: "2 solved"},
	} {
		r.variables = []string{"TOKEN=" + secret + night.token}
		inputs := map[string]string{"job": job}
		maps.Copy(inputs, night.inputs)
		got := r.use(map[string]string{job: jobText + night.job, "near.osm": fixture.Town{Seed: night.seed}.XML()}, inputs)
		results := got.outputs["results"]
		if got.status != night.status || got.outputs["changed"] != fmt.Sprint(night.changed) || (results == "") != (night.status == 2) ||
			!strings.Contains(got.summary, night.summary) || strings.Contains(got.summary, "No earlier run") != night.first ||
			strings.Contains(got.log+got.summary, secret) {
			t.Fatalf("%s: status %d, outputs %q\n%s\n%s", night.name, got.status, got.outputs, got.log, got.summary)
		}
		if results == "" {
			if strings.Contains(got.summary, "solved") {
				t.Errorf("%s shows an earlier summary:\n%s", night.name, got.summary)
			}
			continue
		}
		checkPublished(t, results, secret)
		if !regexp.MustCompile(`"version": "[\d.]+\+[0-9a-f]{12}"`).MatchString(fixture.Read(t, results, "run.json")) {
			t.Errorf("%s: the version does not identify the source", night.name)
		}
		if reused := strings.Contains(got.log, "reused"); night.name == "unchanged" && !reused || inputs["force"] == "true" && reused {
			t.Errorf("%s:\n%s", night.name, got.log)
		}
	}
	if r.builds != 1 {
		t.Errorf("the program was built %d times", r.builds)
	}
}

func TestTheActionCutsALongSummary(t *testing.T) {
	fixture.Tool(t, "jq")
	dir := t.TempDir()
	env := append(standIns(t, map[string]string{"program": `mkdir out; cd out; echo '{"material": true}' >run.json; touch report.html; seq 300000 >summary.md`}),
		"OUTSKIRTS_PROGRAM=program", "OUTSKIRTS_FOLDER=out", "OUTSKIRTS_JOB=job.yaml", "OUTSKIRTS_FORCE=", "RUNNER_TEMP=.", "GITHUB_OUTPUT=outputs", "GITHUB_STEP_SUMMARY=shown")
	runIn(t, dir, env, filepath.Join(fixture.Root(t), "scripts", "action.sh"), "solve")
	if got := fixture.Read(t, dir, "shown"); len(got) > 1<<20 || len(got) < 1<<19 || !strings.HasSuffix(got, "\n\nThe rest is in summary.md.\n") {
		t.Errorf("the summary has %d bytes", len(got))
	}
}
