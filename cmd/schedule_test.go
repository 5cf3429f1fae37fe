//go:build linux

package cmd_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"outskirts/internal/fixture"
)

const exampleWorkflow = "configs/schedule/github-actions.yml"

type workflowFile struct {
	Jobs map[string]struct{ Steps []actionStep }
}

// lintWorkflows returns what actionlint finds in a repository with the action and a workflow that uses it.
// actionlint does not look into an action's steps, so they are also made into a workflow of their own.
func lintWorkflows(t *testing.T, action, workflow string) string {
	t.Helper()
	dir := t.TempDir()
	runIn(t, dir, nil, "mkdir", "-p", ".git", ".github/workflows")
	fixture.Write(t, dir, "action.yml", action)
	fixture.Write(t, dir, ".github/workflows/example.yml", strings.ReplaceAll(workflow, "uses: OWNER/REPOSITORY@COMMIT", "uses: ./"))

	file := readYAML[actionFile](t, "action.yml")
	wrapped := "on:\n  workflow_call:\n    inputs:\n"
	for name := range file.Inputs {
		wrapped += "      " + name + ": {type: string}\n"
	}
	wrapped += "jobs:\n action:\n  runs-on: ubuntu-latest\n  outputs:\n"
	for name, output := range file.Outputs {
		wrapped += "    " + name + ": " + output.Value + "\n"
	}
	_, steps, _ := strings.Cut(action, "  using: composite\n")
	fixture.Write(t, dir, ".github/workflows/steps.yml", wrapped+steps)

	c := exec.Command(fixture.Tool(t, "actionlint"), "-shellcheck", fixture.Tool(t, "shellcheck"))
	c.Dir = dir
	text, err := c.CombinedOutput()
	if err != nil {
		return string(text) + err.Error()
	}
	return ""
}

func TestTheActionAndItsWorkflowPassTheLinters(t *testing.T) {
	root := fixture.Root(t)
	action, workflow := fixture.Read(t, root, "action.yml"), fixture.Read(t, root, exampleWorkflow)
	if found := lintWorkflows(t, action, workflow); found != "" {
		t.Error(found)
	}
	runIn(t, root, nil, fixture.Tool(t, "shellcheck"), "scripts/action.sh")

	spoil := strings.NewReplacer("restore-keys:", "restore-key:", "steps.program.", "steps.programme.",
		"job: job.yaml", "jobs: job.yaml", "outskirts.outputs.changed", "outskirts.outputs.change", `"$RUN_URL"`, "$RUN_URL")
	found := lintWorkflows(t, spoil.Replace(action), spoil.Replace(workflow))
	for _, want := range []string{`input "restore-key"`, `property "programme"`, `input "jobs"`, `property "change"`, "SC2086"} {
		if !strings.Contains(found, want) {
			t.Errorf("actionlint missed %s:\n%s", want, found)
		}
	}
}

// standIns writes shell scripts, by name, and returns an environment that finds them first.
func standIns(t *testing.T, scripts map[string]string) []string {
	t.Helper()
	dir := t.TempDir()
	for name, script := range scripts {
		if err := os.Chmod(fixture.Write(t, dir, name, "#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	return []string{"PATH=" + dir + ":" + os.Getenv("PATH")}
}

func TestTheWorkflowOpensAnIssue(t *testing.T) {
	steps := readYAML[workflowFile](t, exampleWorkflow).Jobs["alert"].Steps
	env := append(standIns(t, map[string]string{"gh": `printf '%s|' "$@"; cat "$6"`}), "RUN_URL=http://127.0.0.1/7", "GITHUB_WORKFLOW=Siting report")
	start := regexp.MustCompile(`^issue\|create\|--title\|Siting report: material change on [\d-]{10}\|--body-file\|issue.md\|\[This run]\(http://127.0.0.1/7\)`)
	for summary, end := range map[string]string{
		"":                                "found a material change.\n\n",
		"Kent moved to $(exit 1) @Home\n": "Kent moved to $(exit 1) @\u200bHome\n",
		strings.Repeat("Żółć @ łąka\n", 1e4): "łąka\n\nThe rest is in the summary of the run.\n",
	} {
		dir := t.TempDir()
		if summary != "" {
			runIn(t, dir, nil, "mkdir", "results")
			fixture.Write(t, dir, "results/summary.md", summary)
		}
		got := runIn(t, dir, env, "bash", "-eo", "pipefail", "-c", steps[len(steps)-1].Run)
		if !start.MatchString(got) || !strings.HasSuffix(got, end) || len(got) > 65536 || !utf8.ValidString(got) {
			t.Errorf("gh got %d bytes, which should end in %q:\n%.400s", len(got), end, got)
		}
	}
}

func TestTheSystemdUnits(t *testing.T) {
	dir, units := t.TempDir(), []string{"outskirts.timer", "outskirts.service", "outskirts-alert.service"}
	for _, name := range units {
		fixture.Write(t, dir, name, strings.ReplaceAll(fixture.Read(t, fixture.Root(t), "configs/schedule", name), "/usr/local/bin", bin))
	}
	setting := func(unit, key string) string {
		_, rest, _ := strings.Cut(strings.ReplaceAll(fixture.Read(t, dir, unit), "\\\n", " "), "\n"+key+"=")
		value, _, _ := strings.Cut(rest, "\n")
		return value
	}

	folder := folderOf(t, map[string]string{"job.yaml": "regions:\n  - source: town.osm\n", "town.osm": fixture.Town{}.XML()})
	runIn(t, folder, nil, "sh", "-c", strings.NewReplacer("/etc/outskirts/", "", "/var/lib/outskirts", "out").Replace(setting("outskirts.service", "ExecStart")))

	alert := strings.ReplaceAll(setting(setting("outskirts.service", "OnFailure"), "ExecStart"), "$$", "$")
	env := append(standIns(t, map[string]string{"journalctl": `echo "$2"`, "mail": `printf '%s|' "$@"; cat`}),
		"MAILTO=root", "MONITOR_SERVICE_RESULT=exit-code", "MONITOR_INVOCATION_ID=7")
	for status, subject := range map[string]string{"1": "failed (exit-code, status 1)", "3": "material change"} {
		if got := runIn(t, dir, append(env, "MONITOR_EXIT_STATUS="+status), "sh", "-c", alert); got != "-s|Outskirts: "+subject+"|root|_SYSTEMD_INVOCATION_ID=7\n" {
			t.Errorf("after status %s, mail got %q", status, got)
		}
	}

	// An unknown key is only a warning, so there must be no output.
	for i, name := range units {
		units[i] = filepath.Join(dir, name)
	}
	if found := runIn(t, dir, nil, fixture.Tool(t, "systemd-analyze"), append([]string{"verify", "--recursive-errors=no"}, units...)...); found != "" {
		t.Error(found)
	}
}
