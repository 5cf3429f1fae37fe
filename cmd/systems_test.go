package cmd_test

import (
	"os"
	"testing"

	"golang.org/x/tools/go/packages"
)

// Checking the types from source takes a tenth of the time of a build for another system, since nothing is compiled.
func TestTheCommandsTypeCheckOnOtherSystems(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads the source of every library")
	}
	for _, system := range []string{"darwin", "windows"} {
		config := &packages.Config{
			Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedTypes,
			Env:  append(os.Environ(), "GOOS="+system, "CGO_ENABLED=0"),
		}
		commands, err := packages.Load(config, "./ingest", "./solve", "./worker")
		if err != nil {
			t.Fatal(err)
		}
		for p := range packages.Postorder(commands) {
			for _, fault := range p.Errors {
				t.Errorf("%s: %v", system, fault)
			}
		}
	}
}
