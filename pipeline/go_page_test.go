package pipeline_test

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

func TestTheGoPageShowsTheTestedExamples(t *testing.T) {
	root := fixture.Root(t)
	blocks := regexp.MustCompile("(?ms)^```go\n(.*?)^```$").FindAllStringSubmatch(fixture.Read(t, root, "docs", "go.md"), -1)
	folders := []string{"pipeline", "solver", "solver/locate"}
	if len(blocks) != len(folders) {
		t.Fatalf("the page has %d blocks of Go, want one for each of %q", len(blocks), folders)
	}
	for i, folder := range folders {
		_, want, _ := strings.Cut(fixture.Read(t, root, folder, "example_test.go"), "_test\n\n")
		if blocks[i][1] != want {
			t.Errorf("block %d of docs/go.md differs from %s/example_test.go, and should be\n%s", i+1, folder, want)
		}
	}
}

// go doc cannot show the fields of Options, which are declared in an internal package.
func TestTheGoPageNamesEveryField(t *testing.T) {
	page := fixture.Read(t, fixture.Root(t), "docs", "go.md")
	for _, kind := range []reflect.Type{reflect.TypeFor[pipeline.Options](), reflect.TypeFor[pipeline.Assessment]()} {
		for field := range kind.Fields() {
			if !strings.Contains(page, "`"+field.Name+"`") {
				t.Errorf("docs/go.md does not name %s.%s", kind.Name(), field.Name)
			}
		}
	}
}
