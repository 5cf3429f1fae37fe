//go:build !linux

package task

// addressSpace returns 0, for no known limit.
func addressSpace() (uint64, error) { return 0, nil }
