//go:build linux

package cmd_test

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func runIn(t *testing.T, dir string, env []string, name string, args ...string) string {
	t.Helper()
	c := exec.Command(name, args...)
	c.Dir, c.Env = dir, env
	text, err := c.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, text)
	}
	return string(text)
}

// standsAlone has the binaries in a folder run a job somewhere else, with an empty environment.
func standsAlone(t *testing.T, folder, version string) {
	t.Helper()
	for _, name := range []string{"ingest", "solve", "worker"} {
		if got := runIn(t, "/", []string{}, filepath.Join(folder, name), "--version"); !strings.Contains(got, name+" "+version) {
			t.Errorf("%s is version %q, want %s", name, got, version)
		}
	}
	dir := t.TempDir()
	source := fixture.Town{Districts: []string{"Alder", "Birch"}}.Write(t, dir, "town.osm")
	runIn(t, dir, []string{}, filepath.Join(folder, "solve"), "town.osm", "--split", "8")
	run(t, "solve", source, "--split", "8", "--out", filepath.Join(dir, "want"))
	fixture.SameResults(t, filepath.Join(dir, "out"), fixture.Results(t, filepath.Join(dir, "want")))
	if !strings.Contains(fixture.Read(t, dir, "out", "report.html"), "<svg") {
		t.Error("the report has no map")
	}
}

// copyOfSource copies the checkout without its history, its results and its installed packages.
func copyOfSource(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	archive := filepath.Join(t.TempDir(), "source.tar")
	runIn(t, fixture.Root(t), nil, "tar", "-cf", archive, "--exclude=./.git", "--exclude=./out", "--exclude=./bin", "--exclude=./dist", "--exclude=node_modules", ".")
	runIn(t, dir, nil, "tar", "-xf", archive)
	return dir
}

// checkLinks fails unless an unpacked archive holds every page, picture and example that its pages link to.
// Links into the source code cannot work there.
func checkLinks(t *testing.T, dir string) {
	t.Helper()
	pages, err := filepath.Glob(filepath.Join(dir, "docs", "*.md"))
	if err != nil {
		t.Fatal(err)
	}
	link := regexp.MustCompile(`\]\(([\w./-]+\.(?:md|svg|png)|[./]*configs/[\w./-]+)[)#]`)
	for _, page := range append(pages, filepath.Join(dir, "README.md")) {
		for _, match := range link.FindAllStringSubmatch(fixture.Read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s links to %s, which the archive lacks", filepath.Base(page), match[1])
			}
		}
	}
}

func TestAReleaseArchiveRunsOnItsOwn(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds everything again")
	}
	dist, name := t.TempDir(), "outskirts_9.8.7_linux_"+runtime.GOARCH
	source := copyOfSource(t)
	fixture.Write(t, filepath.Join(source, "configs", "example"), "mine.osm.pbf", "")
	runIn(t, dist, append(os.Environ(), "TARGETS=linux/"+runtime.GOARCH), filepath.Join(source, "scripts", "release.sh"), "v9.8.7", ".")
	runIn(t, dist, nil, "sha256sum", "--check", "--strict", "SHA256SUMS")
	runIn(t, dist, nil, "tar", "-xzf", name+".tar.gz")
	if listed := runIn(t, dist, nil, "tar", "-tzf", name+".tar.gz"); strings.Contains(listed, ".pbf") || !strings.Contains(listed, "configs/example/job.yaml") {
		t.Errorf("the archive must hold the examples, and no file of the user's:\n%s", listed)
	}
	checkLinks(t, filepath.Join(dist, name))
	binary, err := elf.Open(filepath.Join(dist, name, "solve"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = binary.Close() }()
	if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("solve is not static")
	}
	if !strings.Contains(fixture.Read(t, dist, name, "THIRD-PARTY.txt"), "==== github.com/paulmach/osm: LICENSE") {
		t.Error("a licence is missing")
	}
	standsAlone(t, filepath.Join(dist, name), "9.8.7")
}

func TestACloneInstalls(t *testing.T) {
	root := fixture.Root(t)
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil || testing.Short() {
		t.Skip("it clones the repository, and builds everything again")
	}
	clone, installed := filepath.Join(t.TempDir(), "clone"), t.TempDir()
	runIn(t, "", nil, fixture.Tool(t, "git"), "clone", "--quiet", "file://"+root, clone)
	runIn(t, clone, append(os.Environ(), "GOBIN="+installed, "PKG_CONFIG=false"), "go", "install", "./cmd/...")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	if text := runIn(t, t.TempDir(), []string{}, filepath.Join(installed, "solve"), fixture.Town{}.Write(t, t.TempDir(), "town.osm")); !strings.Contains(text, "verified") {
		t.Error(text)
	}
}
