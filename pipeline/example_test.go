package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"outskirts/pipeline"
)

// A road of 4,453 m has a home at each end. Two places on it are held against a setback of 500 m.
func ExampleAssessments() {
	out, err := os.MkdirTemp("", "outskirts")
	if err != nil {
		log.Fatal(err)
	}
	regions, err := pipeline.Solve(context.Background(), pipeline.Options{
		Input:  "testdata/lane.osm",
		Out:    out,
		Set:    []string{"sites.home.setback=500"},
		Assess: []string{"9.01,0", "9.002,0"},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range regions {
		if r.Status == pipeline.Failed {
			log.Fatal(r.Name, ": ", r.Error)
		}
	}
	for _, a := range pipeline.Assessments(regions) {
		fmt.Printf("%s: score %.0f, passes: %v %v\n", a.Name, a.Score, a.Passes(), a.Fails)
	}
	if err := os.RemoveAll(out); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 9.01, 0: score 1113, passes: true []
	// 9.002, 0: score 223, passes: false [setback:home]
}
