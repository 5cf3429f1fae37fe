//go:build !linux

package budget

// addressSpace returns 0, for no known limit.
func addressSpace() (uint64, error) { return 0, nil }
