package task

import "syscall"

// addressSpace returns how many bytes the heap can use under the limit on address space that ulimit -v sets.
func addressSpace() (uint64, error) {
	const reserved = 1 << 30 // the addresses that the runtime and its threads take, but hardly use
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	return max(limit.Cur, reserved+leastLimit) - reserved, err
}
