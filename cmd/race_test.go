//go:build race

package cmd_test

// Under the race detector, the commands run under it too. It needs cgo.
func init() { buildFlags, cgo = []string{"-race"}, "1" }
