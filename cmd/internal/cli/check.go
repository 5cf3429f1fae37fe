package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"outskirts/pipeline"
)

// checkFiles opens each of the job's inputs, and prints a table of the results.
func checkFiles(ctx context.Context, o pipeline.Options, voice reporter, stdout io.Writer) int {
	inputs, err := pipeline.Check(ctx, o)
	voice.close()
	if ctx.Err() != nil {
		return statusStopped
	} else if err != nil {
		return fail(voice, err)
	}
	rows, faulty := [][]string{{"KEY", "INPUT", "RESULT", "NOT CHECKED"}}, 0
	for _, in := range inputs {
		voice.checked(in)
		if len(in.Errors) > 0 {
			rows, faulty = append(rows, []string{in.Key, in.Name, "error"}), faulty+1
		} else {
			rows = append(rows, []string{in.Key, in.Name, "ok", cmp.Or(in.Unchecked, "-")})
		}
	}
	printTable(stdout, rows, -1, -1)
	fmt.Fprintf(stdout, "\nThe job's keys are valid. Inputs with errors: %d of %d. Only a run shows whether the inputs fit together.\n", faulty, len(inputs))
	if faulty > 0 {
		return statusFailed
	}
	return statusOK
}
